/* The routes that the daemon answers by itself, at once. */
#include "base/metrics.h"
#include "base/problem.h"
#include "http/reply.h"
#include "jobs/jobs.h"
#include "playground/playground.h"
#include "routes/handlers.h"

void handle_health(request *r) {
    reply_bytes(r, MHD_HTTP_OK, "application/json", bytes_of("{\"status\":\"ok\"}\n"));
}

void handle_ready(request *r) {
    if (r->server->phase != PHASE_SERVING)
        reply_problem(r, "shutting_down", "This daemon is stopping.");
    else if (!pool_statistics(r->server->pool).ready)
        reply_problem(r, "busy", "No worker can be started. The log says why.");
    else
        reply_bytes(r, MHD_HTTP_OK, "application/json", bytes_of("{\"status\":\"ready\"}\n"));
}

void handle_metrics(request *r) {
    const http_server *s = r->server;
    pool_stats workers = pool_statistics(s->pool);
    buffer text = {0};
    metrics_write(&text, &(metrics_readings){.queue_depth = (double)workers.waiting,
                                             .queue_capacity = (double)s->settings->queue,
                                             .workers = (double)workers.workers,
                                             .workers_busy = (double)workers.busy,
                                             .worker_restarts = (double)workers.restarts,
                                             .batches = (double)s->batches,
                                             .connections = (double)s->connection_count,
                                             .database_up = s->jobs->runner.health == STORE_OK});
    reply_bytes(r, MHD_HTTP_OK, METRICS_CONTENT_TYPE, (api_bytes){text.data, text.size});
    buffer_release(&text);
}

void handle_openapi(request *r) {
    reply_bytes(r, MHD_HTTP_OK, "application/yaml", api_openapi());
}

void handle_playground(request *r) {
    playground_asset asset;
    if (!playground_find(r->path, &asset)) {
        reply_problem(r, "not_found", "The playground has no such file.");
        return;
    }
    reply_header(r, "Content-Security-Policy", PLAYGROUND_CONTENT_SECURITY_POLICY);
    reply_header(r, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    reply_bytes(r, MHD_HTTP_OK, asset.content_type, (api_bytes){asset.data, asset.size});
}
