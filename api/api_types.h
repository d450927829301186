/* A request and its response, as plain data. All of api/ builds on these, and only its callers on api.h. */
#ifndef API_API_TYPES_H
#define API_API_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    const char *data; /* need not end in NUL; NULL where not given */
    size_t size;
} api_bytes;

typedef enum {
    API_FIT,
    API_EVALUATE,
    API_SOLVE,
    API_SURFACE,
    API_CUT,
    API_SPLINE,
    API_ITEM /* of a batch or job: the answer is one line of JSON with `index`, and no line end */
} api_route;

typedef struct {
    size_t max_points;        /* in a request */
    size_t max_pieces;        /* in an answer */
    size_t max_answer_points; /* sampled and control points in an answer */
    size_t max_triangles;     /* in a model */
    size_t max_body_bytes;    /* of a file once it is unpacked */
    bool untimed;             /* a request with no timeout_ms has no time limit */
} api_limits;

static inline api_limits api_default_limits(void) {
    return (api_limits){.max_points = 200000,
                        .max_pieces = 50000,
                        .max_answer_points = 2000000,
                        .max_triangles = 10000000,
                        .max_body_bytes = 16 << 20};
}

typedef enum { API_WARNING, API_FAILURE } api_notice;

typedef struct {
    api_route route;
    api_bytes body;
    api_bytes content_type, accept;
    api_bytes query;    /* percent-encoded, without the "?"; not read for API_ITEM */
    api_bytes defaults; /* API_ITEM: as batch_defaults() gives them */
    uint64_t index;     /* API_ITEM */
    double waited_ms;   /* since arrival; it counts against timeout_ms */
    double
        allowance_ms; /* the work times out after this long, whatever timeout_ms says; 0 for no such limit */
    api_limits limits;

    /* Told the request's timeout_ms once it is parsed, so that a stuck worker can be stopped. May be NULL. */
    void (*on_timeout_known)(void *context, double timeout_ms);
    /* Told each warning and the cause of a failure, which not every format has a place for. May be NULL. */
    void (*on_notice)(void *context, api_notice kind, const char *text);
    void *context;
} api_request;

typedef struct {
    int status;               /* HTTP; an item has the status that it would have had alone */
    const char *code;         /* static: the error's code, or NULL */
    const char *content_type; /* static */
    char *body;
    size_t size;
    size_t paths, pieces, warnings, iterations; /* for logs and summaries; a surface's paths are strips */
    double max_deviation;                       /* NaN where nothing was fitted */
    double parse_ms, solve_ms, print_ms;
} api_response;

/* An RFC 9457 problem for one of the contract's codes, which sets the status. `detail` may be any bytes. */
api_response api_problem(const char *code, const char *detail);

void api_response_free(api_response *response);

#endif
