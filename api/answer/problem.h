/* What went wrong, on its way to an RFC 9457 problem. */
#ifndef API_ANSWER_PROBLEM_H
#define API_ANSWER_PROBLEM_H

#include "api_types.h"
#include "formats/drawing.h"
#include "surface.h"
#include "text/buffer.h"

/* `code` is NULL while nothing has gone wrong, and the other fields are then unset. */
typedef struct {
    const char *code; /* static */
    size_t line;      /* from 1; 0 for none */
    char pointer[320];
    char detail[640];
    bool located;
    surface_point location; /* on a surface */
} problem_details;

/* Each of these fills in the problem and returns false. */
bool refuse(problem_details *problem, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool refuse_for_memory(problem_details *problem);
bool refuse_as_reader(problem_details *problem, const read_error *error);

/* The library's field is taken to lie under the pointer `parent`. */
bool refuse_as_library(problem_details *problem, const elastica_error *error, const char *parent);

/* Sets the pointer of a problem, and returns false. */
bool point_at(problem_details *problem, const char *pointer);

/* Writes the problem's object but for its closing brace. `id` is JSON text, or empty. */
void problem_open(byte_buffer *out, const problem_details *problem, api_bytes id);

/* A response with that body, which it takes. `problem` is the problem that the body tells of, or NULL. */
api_response response_of(byte_buffer *body, const char *content_type, const problem_details *problem);

api_response problem_response(const problem_details *problem);

#endif
