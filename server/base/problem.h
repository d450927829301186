/* Shorthands for the refusals that the server words itself. */
#ifndef SERVER_BASE_PROBLEM_H
#define SERVER_BASE_PROBLEM_H

#include "api.h"

#include <string.h>

/* api_problem() with a formatted detail, which is cut at 500 bytes. */
api_response problem_of(const char *code, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `text` may be NULL. */
static inline api_bytes bytes_of(const char *text) {
    return (api_bytes){text, text ? strlen(text) : 0};
}

#endif
