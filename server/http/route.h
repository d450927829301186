/* A row of the table of routes: what the HTTP side must know to take a request in for it. */
#ifndef SERVER_HTTP_ROUTE_H
#define SERVER_HTTP_ROUTE_H

#include "api.h"

struct http_request;

typedef enum { BODY_NONE, BODY_WHOLE, BODY_ITEMS } body_kind;

typedef struct route {
    const char *method;

    /* {id} stands for one segment, and a last * for anything. It is also the metrics' label. */
    const char *path;

    /* Called once the body is in. It replies, or starts work that will. */
    void (*handle)(struct http_request *asked);
    body_kind body;
    api_route api; /* for handle_single() */
} route;

#endif
