#include "answer/problem.h"

#include "answer/space.h"
#include "json/write.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *code;
    int status;
    const char *title;
} problem_kind;

/* The first also stands for any code that is not listed. */
static const problem_kind kinds[] = {
    {"worker_failed", 500, "The request could not be worked out"},
    {"malformed", 400, "The body cannot be read"},
    {"unauthorized", 401, "A valid token is needed"},
    {"forbidden", 403, "This web origin may not call"},
    {"not_found", 404, "Not found"},
    {"method_not_allowed", 405, "Method not allowed"},
    {"conflict", 409, "The request conflicts with an earlier one"},
    {"too_large", 413, "A size limit is exceeded"},
    {"unsupported_media_type", 415, "The format is not supported"},
    {"invalid", 422, "The request is not valid"},
    {"tolerance_not_met", 422, "The tolerance cannot be met"},
    {"limits_not_met", 422, "The limits cannot be met"},
    {"not_converged", 422, "The solver did not converge"},
    {"busy", 503, "The service is busy"},
    {"shutting_down", 503, "The service is shutting down"},
    {"timeout", 504, "The time ran out"},
    {"storage_full", 507, "There is no room to store the job"},
};

static const problem_kind *kind_of(const char *code) {
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(kinds[i].code, code) == 0)
            return &kinds[i];
    return &kinds[0];
}

bool refuse(problem_details *problem, const char *code, const char *format, ...) {
    problem->code = code;
    problem->line = 0;
    problem->located = false;
    problem->pointer[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->detail, sizeof problem->detail, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_for_memory(problem_details *problem) {
    return refuse(problem, "too_large",
                  "there is not enough memory for this request; send less, or ask for less");
}

bool refuse_as_reader(problem_details *problem, const read_error *error) {
    refuse(problem, error->code, "%s", error->detail);
    problem->line = error->line;
    return false;
}

bool refuse_as_library(problem_details *problem, const elastica_error *error, const char *parent) {
    static const char *const codes[] = {
        [ELASTICA_OK] = "worker_failed",
        [ELASTICA_INVALID] = "invalid",
        [ELASTICA_TOLERANCE_NOT_MET] = "tolerance_not_met",
        [ELASTICA_LIMITS_NOT_MET] = "limits_not_met",
        [ELASTICA_NOT_CONVERGED] = "not_converged",
        [ELASTICA_TIMEOUT] = "timeout",
        [ELASTICA_TOO_LARGE] = "too_large",
        [ELASTICA_NO_MEMORY] = "too_large",
    };
    refuse(problem, codes[error->status], "%s", error->message);
    snprintf(problem->pointer, sizeof problem->pointer, "%s%s%s", parent, *error->field ? "/" : "",
             error->field);
    return false;
}

bool point_at(problem_details *problem, const char *pointer) {
    snprintf(problem->pointer, sizeof problem->pointer, "%s", pointer);
    return false;
}

void problem_open(byte_buffer *out, const problem_details *problem, api_bytes id) {
    const problem_kind *kind = kind_of(problem->code);
    buffer_printf(out, "{\"type\":\"urn:elastica:problem:%s\",\"title\":\"%s\",\"status\":%d,\"code\":\"%s\"",
                  kind->code, kind->title, kind->status, kind->code);
    json_write_string(out, ",\"detail\":", problem->detail);
    if (*problem->pointer)
        json_write_string(out, ",\"pointer\":", problem->pointer);
    if (problem->line)
        json_write_count(out, ",\"line\":", problem->line);
    if (problem->located)
        json_write_triple(out, ",\"location\":", problem->location);
    if (id.size) {
        buffer_text(out, ",\"id\":");
        buffer_append(out, id.data, id.size);
    }
}

api_response response_of(byte_buffer *body, const char *content_type, const problem_details *problem) {
    api_response response = {.status = 200, .content_type = content_type, .max_deviation = NAN};
    if (!buffer_string(body)) {
        buffer_release(body);
        response.status = kinds[0].status;
        response.code = kinds[0].code;
        return response;
    }
    if (problem) {
        response.status = kind_of(problem->code)->status;
        response.code = kind_of(problem->code)->code;
    }
    response.body = body->data;
    response.size = body->size;
    *body = (byte_buffer){0};
    return response;
}

api_response problem_response(const problem_details *problem) {
    byte_buffer out = {0};
    problem_open(&out, problem, (api_bytes){0});
    buffer_text(&out, "}\n");
    return response_of(&out, "application/problem+json", problem);
}

api_response api_problem(const char *code, const char *detail) {
    problem_details problem;
    refuse(&problem, code, "%s", detail);
    return problem_response(&problem);
}

void api_response_free(api_response *response) {
    free(response->body);
    response->body = NULL;
    response->size = 0;
}
