/* The routes that the daemon answers by itself, at once. */
#include "base/metrics.h"
#include "base/problem.h"
#include "http/reply.h"
#include "jobs/jobs.h"
#include "playground/playground.h"
#include "routes/handlers.h"

void handle_health(http_request *request) {
    reply_bytes(request, MHD_HTTP_OK, "application/json", bytes_of("{\"status\":\"ok\"}\n"));
}

void handle_ready(http_request *request) {
    if (request->server->phase != PHASE_SERVING)
        reply_problem(request, "shutting_down", "This daemon is stopping.");
    else if (!pool_statistics(request->server->pool).ready)
        reply_problem(request, "busy", "No worker can be started. The log says why.");
    else
        reply_bytes(request, MHD_HTTP_OK, "application/json", bytes_of("{\"status\":\"ready\"}\n"));
}

void handle_metrics(http_request *request) {
    const http_server *server = request->server;
    pool_stats workers = pool_statistics(server->pool);
    byte_buffer text = {0};
    metrics_write(&text, &(metrics_readings){.queue_depth = (double)workers.waiting,
                                             .queue_capacity = (double)server->settings->queue,
                                             .workers = (double)workers.workers,
                                             .workers_busy = (double)workers.busy,
                                             .worker_restarts = (double)workers.restarts,
                                             .batches = (double)server->batches,
                                             .connections = (double)server->connection_count,
                                             .database_up = server->jobs->runner.health == STORE_OK});
    reply_bytes(request, MHD_HTTP_OK, METRICS_CONTENT_TYPE, (api_bytes){text.data, text.size});
    buffer_release(&text);
}

void handle_openapi(http_request *request) {
    reply_bytes(request, MHD_HTTP_OK, "application/yaml", api_openapi());
}

void handle_playground(http_request *request) {
    playground_asset asset;
    if (!playground_find(request->path, &asset)) {
        reply_problem(request, "not_found", "The playground has no such file.");
        return;
    }
    reply_header(request, "Content-Security-Policy", PLAYGROUND_CONTENT_SECURITY_POLICY);
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    reply_bytes(request, MHD_HTTP_OK, asset.content_type, (api_bytes){asset.data, asset.size});
}
