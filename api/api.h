/* Bytes in, bytes out. A fit over HTTP, a batch item, a job item and the command line all come through
 * api_handle(). */
#ifndef API_API_H
#define API_API_H

#include "api_types.h"

/* Always gives a response, to release with api_response_free(). */
api_response api_handle(const api_request *request);

/* The same as a batch item's result, for an item that no worker could answer. `item` is searched for an id.
 */
api_response api_item_problem(uint64_t index, api_bytes item, const char *code, const char *detail);

/* An option of a route's query, for a command line to offer. */
typedef struct {
    const char *name; /* as in the query: "limits.stable" */
    const char *help;
    char value[40]; /* "NUMBER" or "g1|g2"; empty for a flag */
} api_option;

/* False once `index` is past the last. */
bool api_option_at(api_route route, size_t index, api_option *described);

/* Whether a request's route takes its query, and its options suit the format that it names; if not,
 * `on_notice` is told why. The body is not read. */
bool api_check_query(const api_request *request);

/* The text of openapi.yaml. */
api_bytes api_openapi(void);

#endif
