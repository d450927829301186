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

/* With no route for the method, request->route is still one for the path. */
static bool find_route(http_request *request) {
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    for (const route *candidate = routes; candidate < routes + ROUTE_COUNT; candidate++) {
        if (!path_matches(candidate->path, request->path, &request->parameter))
            continue;
        request->route = candidate;
        if (strcmp(candidate->method, method) == 0)
            return true;
    }
    return false;
}

/* For OPTIONS, or for a method that the path does not have. */
static void reply_with_methods(http_request *request) {
    char methods[64];
    char *end = methods;
    for (const route *other = routes; other < routes + ROUTE_COUNT; other++)
        if (strcmp(other->path, request->route->path) == 0)
            end = stpcpy(stpcpy(end, other->method), strcmp(other->method, "GET") == 0 ? ", HEAD, " : ", ");
    stpcpy(end, "OPTIONS");
    reply_header(request, MHD_HTTP_HEADER_ALLOW, methods);
    if (strcmp(request->method, "OPTIONS") == 0) {
        cors_add_preflight_headers(request, methods);
        reply_bytes(request, MHD_HTTP_NO_CONTENT, NULL, (api_bytes){0});
    } else {
        reply_with(request, problem_of("method_not_allowed", "%s takes %s.", request->route->path, methods));
    }
}

static bool admit_token(http_request *request) {
    const access_token *wanted = &request->server->token;
    if (!wanted->required || token_admits(wanted, request_header(request, MHD_HTTP_HEADER_AUTHORIZATION)))
        return true;
    reply_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"elasticad\"");
    reply_problem(request, "unauthorized",
                  "Send this daemon's token as the header \"Authorization: Bearer TOKEN\".");
    return false;
}

static bool admit_work(http_request *request) {
    http_server *server = request->server;
    if (server->phase == PHASE_DRAINING) {
        reply_problem(request, "shutting_down",
                      "This daemon is stopping. Send the request again, or to another.");
        return false;
    }
    if (request->route->body != BODY_ITEMS)
        return request->route->body == BODY_NONE || admit_to_queue(request);
    request->has_batch_place = server->batches < server->settings->max_batches;
    if (request->has_batch_place)
        server->batches++;
    else
        reply_problem(request, "busy",
                      "Too many batches are in progress (--max-batches). Try again shortly.");
    return request->has_batch_place;
}

bool routes_admit(http_request *request) {
    bool found = find_route(request);
    bool is_api = strncmp(request->path, "/v1/", 4) == 0;
    bool is_preflight =
        request->route && strcmp(request->method, "OPTIONS") == 0; /* which a browser sends with no token */
    /* The page itself loads under any name, so that it can show why its calls are refused. */
    const bool is_page = found && request->route->handle == handle_playground;
    if (!is_page && !origin_admit(request))
        return false;
    if (is_api && !is_preflight && !admit_token(request))
        return false;
    if (request->route && found)
        return !is_api || admit_work(request);
    if (request->route)
        reply_with_methods(request);
    else
        reply_problem(request, "not_found",
                      "There is no such route. /docs lists them; a fit is POST /v1/fit.");
    return false;
}
