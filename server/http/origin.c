#include "http/origin.h"

#include "base/problem.h"
#include "http/reply.h"

#include <arpa/inet.h>
#include <strings.h>

/* Bounds what a preflight can have us repeat. A longer list gets the usual one. */
enum { LONGEST_HEADER_LIST = 1000 };

static bool same_text(api_bytes first, api_bytes second) {
    return first.size == second.size && strncasecmp(first.data, second.data, first.size) == 0;
}

static bool take_suffix(api_bytes *text, const char *suffix) {
    const size_t size = strlen(suffix);
    if (text->size < size || strncasecmp(text->data + text->size - size, suffix, size) != 0)
        return false;
    text->size -= size;
    return true;
}

/* The value for Access-Control-Allow-Origin, or NULL. */
static const char *allowed_origin(const http_request *asked) {
    const origin_list *allowed = &asked->server->settings->cors;
    const char *origin = allowed->count ? request_header(asked, "Origin") : NULL;
    for (size_t i = 0; origin && i < allowed->count; i++) {
        api_bytes known = allowed->origins[i];
        if (known.size == 1)
            return "*";
        if (same_text(bytes_of(origin), known))
            return origin;
    }
    return NULL;
}

/* Names that no DNS server can point at another machine. `authority` is HOST or HOST:PORT. */
static bool is_loopback_name(const char *authority) {
    if (strncmp(authority, "[::1]", strlen("[::1]")) == 0)
        return true;
    api_bytes host = {authority, strcspn(authority, ":")};
    char text[INET_ADDRSTRLEN + 1];
    snprintf(text, sizeof text, "%.*s", (int)host.size, host.data);
    socket_address numeric = {.v4.sin_family = AF_INET};
    if (inet_pton(AF_INET, text, &numeric.v4.sin_addr) == 1)
        return address_is_loopback(&numeric);
    return same_text(host, bytes_of("localhost")) || take_suffix(&host, ".localhost");
}

/* The scheme cannot be compared, since a proxy may have ended TLS. An origin leaves out its scheme's own
 * port. */
static bool names_origin(api_bytes host, const char *origin, const char *authority) {
    take_suffix(&host, strncasecmp(origin, "https:", strlen("https:")) == 0 ? ":443" : ":80");
    return host.size && same_text(host, bytes_of(authority));
}

/* A page can set none of these headers without a preflight. */
static bool is_own_origin(const http_request *asked, const char *origin) {
    const char *scheme_end = strstr(origin, "://");
    if (!scheme_end || request_header(asked, "Access-Control-Request-Method"))
        return false; /* "null"; or a preflight, which no page sends to its own origin */
    const char *authority = scheme_end + strlen("://");
    const http_server *server = asked->server;
    if (server->on_loopback && !server->token.required && !is_loopback_name(authority))
        return false; /* whoever owns a name can point it at 127.0.0.1, and so become "the same origin" */

    /* The browser's own verdict holds through any proxy. It gives one only to HTTPS and to loopback. */
    const char *site = request_header(asked, "Sec-Fetch-Site");
    if (site)
        return strcmp(site, "same-origin") == 0;

    /* A proxy may have replaced Host, and left no trace. The token then decides: a foreign page cannot send
     * it without a preflight. */
    if (server->token.required)
        return true;
    const api_bytes host =
        asked->authority.size ? asked->authority : bytes_of(request_header(asked, MHD_HTTP_HEADER_HOST));
    return names_origin(host, origin, authority) ||
           names_origin(bytes_of(request_header(asked, "X-Forwarded-Host")), origin, authority);
}

bool origin_admit(http_request *asked) {
    const char *origin = request_header(asked, "Origin");
    if (!origin || allowed_origin(asked) || is_own_origin(asked, origin))
        return true;
    reply_with(asked,
               problem_of("forbidden",
                          "Pages of the origin %.200s may not call this daemon. To allow them, start it "
                          "with that origin as --cors-origin.",
                          origin));
    return false;
}

void cors_add_headers(http_request *asked) {
    if (asked->server->settings->cors.count)
        reply_header(asked, MHD_HTTP_HEADER_VARY, "Origin");
    const char *origin = allowed_origin(asked);
    if (!origin)
        return;
    reply_header(asked, "Access-Control-Allow-Origin", origin);
    reply_header(asked, "Access-Control-Expose-Headers",
                 "Location, Retry-After, Server-Timing, X-Elastica-Items, X-Elastica-Warnings, X-Request-Id");
    reply_header(asked, "Timing-Allow-Origin", origin);
}

void cors_add_preflight_headers(http_request *asked, const char *methods) {
    if (!allowed_origin(asked))
        return;
    /* Tracers add headers of their own. */
    const char *wanted = request_header(asked, "Access-Control-Request-Headers");
    reply_header(asked, "Access-Control-Allow-Methods", methods);
    reply_header(asked, "Access-Control-Allow-Headers",
                 wanted && is_plain_text(wanted, LONGEST_HEADER_LIST)
                     ? wanted
                     : "Authorization, Content-Encoding, Content-Type, Idempotency-Key, X-Request-Id");
    reply_header(asked, "Access-Control-Max-Age", "7200");
    if (request_header(asked,
                       "Access-Control-Request-Private-Network")) /* a public page, and a daemon on a desk */
        reply_header(asked, "Access-Control-Allow-Private-Network", "true");
}
