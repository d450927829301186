/* POST /v1/batch: the results of a spooled batch, streamed as they come. */
#include "batch.h"

#include "base/metrics.h"
#include "batch/run.h"
#include "http/reply.h"
#include "routes/routes.h"

static void end_batch(request *r) {
    batch_run_free(r->work);
}

static void on_result(void *r) {
    request_wake(r);
}

static stream_state produce_results(request *r, buffer *out) {
    bool envelope = item_list_is_envelope(r->body.items);
    uint64_t written = batch_run_taken(r->work);
    if (batch_run_finished(r->work)) {
        buffer_text(out, batch_after_results(envelope, written));
        return STREAM_END;
    }
    api_response result;
    if (!batch_run_take(r->work, &result))
        return STREAM_WAIT;
    buffer_text(out, batch_before_result(envelope, written));
    buffer_append(out, result.body, result.size);
    buffer_text(out, batch_after_result(envelope));
    metrics_count_item(&result);
    api_response_free(&result);
    return STREAM_MORE;
}

void handle_batch(request *r) {
    batch_run_config config = batch_run_config_for(r->body.items, r->server->settings->limits);
    config.on_result = on_result;
    config.context = r;
    r->work = batch_run_start(r->server->pool, &config);
    if (!r->work) {
        reply_out_of_memory(r);
        return;
    }
    r->end_work = end_batch;
    reply_stream(r, item_list_is_envelope(r->body.items) ? "application/json" : "application/x-ndjson",
                 produce_results);
}
