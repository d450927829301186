/* The stage before the routes. A file may come wrapped in a form, or in the `file` member of a JSON request
 * or an item. Both are turned here into the plain request whose body is that file, so no route knows of
 * either. */
#ifndef API_ROUTES_UNWRAP_H
#define API_ROUTES_UNWRAP_H

#include "routes/exchange.h"

/* The plain request and its memory. Starts zeroed. */
typedef struct {
    api_request request;
    byte_buffer file, query, layers;

    /* The exchange's id may point into either: JSON that came in a form, and JSON that was not UTF-8. */
    byte_buffer wrapper;
    char *wrapper_text;
} unwrapped_request;

/* Each leaves any other request as it is, and otherwise points the exchange at `plain->request`. The first
 * comes before the query is parsed, and the second after. An item gets the route that its file needs. */
bool unwrap_form(api_exchange *exchange, unwrapped_request *plain);
bool unwrap_file(api_exchange *exchange, unwrapped_request *plain);

/* For a request that has failed: adds a hint where the way that it was sent is the likely cause. */
void unwrap_explain_failure(api_exchange *exchange);

void unwrapped_release(unwrapped_request *plain);

#endif
