#include "http/cors.h"

#include "http/reply.h"

#include <strings.h>

enum { LONGEST_HEADER_LIST = 1000 };

/* The value for Access-Control-Allow-Origin, or NULL. */
static const char *allowed_origin(const request *r) {
    const origin_list *allowed = &r->server->settings->cors;
    const char *origin = allowed->count ? request_header(r, "Origin") : NULL;
    for (size_t i = 0; origin && i < allowed->count; i++) {
        api_bytes known = allowed->origins[i];
        if (known.size == 1)
            return "*";
        if (strlen(origin) == known.size && strncasecmp(origin, known.data, known.size) == 0)
            return origin;
    }
    return NULL;
}

void cors_add_headers(request *r) {
    if (r->server->settings->cors.count)
        reply_header(r, MHD_HTTP_HEADER_VARY, "Origin");
    const char *origin = allowed_origin(r);
    if (!origin)
        return;
    reply_header(r, "Access-Control-Allow-Origin", origin);
    reply_header(r, "Access-Control-Expose-Headers",
                 "Location, Retry-After, Server-Timing, X-Elastica-Items, X-Elastica-Warnings, X-Request-Id");
    reply_header(r, "Timing-Allow-Origin", origin);
}

void cors_add_preflight_headers(request *r, const char *methods) {
    if (!allowed_origin(r))
        return;
    const char *asked = request_header(r, "Access-Control-Request-Headers"); /* tracers add their own */
    reply_header(r, "Access-Control-Allow-Methods", methods);
    reply_header(r, "Access-Control-Allow-Headers",
                 asked && is_plain_text(asked, LONGEST_HEADER_LIST)
                     ? asked
                     : "Authorization, Content-Encoding, Content-Type, Idempotency-Key, X-Request-Id");
    reply_header(r, "Access-Control-Max-Age", "7200");
    if (request_header(r,
                       "Access-Control-Request-Private-Network")) /* a public page, and a daemon on a desk */
        reply_header(r, "Access-Control-Allow-Private-Network", "true");
}
