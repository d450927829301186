#include "routes/routes.h"

#include "base/problem.h"
#include "http/origin.h"
#include "http/reply.h"
#include "routes/handlers.h"

static const route routes[] = {
    {"POST", "/v1/fit", handle_single, BODY_WHOLE, API_FIT},
    {"POST", "/v1/evaluate", handle_single, BODY_WHOLE, API_EVALUATE},
    {"POST", "/v1/solve", handle_single, BODY_WHOLE, API_SOLVE},
    {"POST", "/v1/spline", handle_single, BODY_WHOLE, API_SPLINE},
    {"POST", "/v1/surface", handle_single, BODY_WHOLE, API_SURFACE},
    {"POST", "/v1/cut", handle_single, BODY_WHOLE, API_CUT},
    {"POST", "/v1/batch", handle_batch, .body = BODY_ITEMS},
    {"POST", "/v1/jobs", handle_job_submit, .body = BODY_ITEMS},
    {"GET", "/v1/jobs/{id}", handle_job_progress, .body = BODY_NONE},
    {"DELETE", "/v1/jobs/{id}", handle_job_delete, .body = BODY_NONE},
    {"GET", "/v1/jobs/{id}/results", handle_job_results, .body = BODY_NONE},
    {"GET", "/health", handle_health, .body = BODY_NONE},
    {"GET", "/ready", handle_ready, .body = BODY_NONE},
    {"GET", "/metrics", handle_metrics, .body = BODY_NONE},
    {"GET", "/openapi.yaml", handle_openapi, .body = BODY_NONE},
    {"GET", "/openapi.json", handle_playground, .body = BODY_NONE},
    {"GET", "/docs", handle_playground, .body = BODY_NONE},
    {"GET", "/", handle_playground, .body = BODY_NONE},
    {"GET", "/playground/*", handle_playground, .body = BODY_NONE},
};

enum { ROUTE_COUNT = sizeof routes / sizeof *routes };

static bool path_matches(const char *pattern, const char *path, api_bytes *parameter) {
    while (*pattern && *pattern != '*') {
        if (*pattern == '{') {
            *parameter = (api_bytes){path, strcspn(path, "/")};
            if (parameter->size == 0)
                return false;
            path += parameter->size;
            pattern = strchr(pattern, '}') + 1;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return *pattern == '*' || *path == '\0';
}

/* With no route for the method, r->route is still one for the path. */
static bool find_route(request *r) {
    const char *method = strcmp(r->method, "HEAD") == 0 ? "GET" : r->method;
    for (const route *candidate = routes; candidate < routes + ROUTE_COUNT; candidate++) {
        if (!path_matches(candidate->path, r->path, &r->parameter))
            continue;
        r->route = candidate;
        if (strcmp(candidate->method, method) == 0)
            return true;
    }
    return false;
}

/* For OPTIONS, or for a method that the path does not have. */
static void reply_with_methods(request *r) {
    char methods[64];
    char *end = methods;
    for (const route *other = routes; other < routes + ROUTE_COUNT; other++)
        if (strcmp(other->path, r->route->path) == 0)
            end = stpcpy(stpcpy(end, other->method), strcmp(other->method, "GET") == 0 ? ", HEAD, " : ", ");
    stpcpy(end, "OPTIONS");
    reply_header(r, MHD_HTTP_HEADER_ALLOW, methods);
    if (strcmp(r->method, "OPTIONS") == 0) {
        cors_add_preflight_headers(r, methods);
        reply_bytes(r, MHD_HTTP_NO_CONTENT, NULL, (api_bytes){0});
    } else {
        reply_with(r, problem_of("method_not_allowed", "%s takes %s.", r->route->path, methods));
    }
}

static bool admit_token(request *r) {
    const token *wanted = &r->server->token;
    if (!wanted->required || token_admits(wanted, request_header(r, MHD_HTTP_HEADER_AUTHORIZATION)))
        return true;
    reply_header(r, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"elasticad\"");
    reply_problem(r, "unauthorized",
                  "Send this daemon's token as the header \"Authorization: Bearer TOKEN\".");
    return false;
}

static bool admit_work(request *r) {
    http_server *s = r->server;
    if (s->phase == PHASE_DRAINING) {
        reply_problem(r, "shutting_down", "This daemon is stopping. Send the request again, or to another.");
        return false;
    }
    if (r->route->body != BODY_ITEMS)
        return r->route->body == BODY_NONE || admit_to_queue(r);
    r->has_batch_place = s->batches < s->settings->max_batches;
    if (r->has_batch_place)
        s->batches++;
    else
        reply_problem(r, "busy", "Too many batches are in progress (--max-batches). Try again shortly.");
    return r->has_batch_place;
}

bool routes_admit(request *r) {
    bool found = find_route(r);
    bool is_api = strncmp(r->path, "/v1/", 4) == 0;
    bool is_preflight =
        r->route && strcmp(r->method, "OPTIONS") == 0; /* which a browser sends with no token */
    /* The page itself loads under any name, so that it can show why its calls are refused. */
    const bool is_page = found && r->route->handle == handle_playground;
    if (!is_page && !origin_admit(r))
        return false;
    if (is_api && !is_preflight && !admit_token(r))
        return false;
    if (r->route && found)
        return !is_api || admit_work(r);
    if (r->route)
        reply_with_methods(r);
    else
        reply_problem(r, "not_found", "There is no such route. /docs lists them; a fit is POST /v1/fit.");
    return false;
}
