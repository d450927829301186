/* POST /v1/batch: the results of a spooled batch, streamed as they come. */
#include "batch.h"

#include "base/metrics.h"
#include "batch/run.h"
#include "http/reply.h"
#include "routes/handlers.h"

#include <stdlib.h>

/* Of a spooled result. It bounds the memory that sending one takes. */
enum { PART_SIZE = 64 << 10 };

typedef struct {
    batch_run *run;
    spool_place place;
    body_spool large; /* the result that is being sent in parts; else empty */
    uint64_t large_sent;
} batch;

static void end_batch(http_request *request) {
    batch *work = request->work;
    batch_run_free(work->run);
    spool_release(&work->large);
    free(work);
}

static void on_result(void *r) {
    request_wake(r);
}

static stream_state produce_large_part(batch *work, bool envelope, byte_buffer *out) {
    uint64_t left = spool_size(&work->large) - work->large_sent;
    size_t size = left < PART_SIZE ? left : PART_SIZE;
    const char *part = spool_read(&work->large, work->large_sent, size);
    if (!part)
        return STREAM_BROKEN;
    buffer_append(out, part, size);
    work->large_sent += size;
    if (size == left) {
        buffer_text(out, batch_after_result(envelope));
        spool_release(&work->large);
        work->large_sent = 0;
    }
    return STREAM_MORE;
}

static stream_state produce_results(http_request *request, byte_buffer *out) {
    batch *work = request->work;
    bool envelope = item_list_is_envelope(request->body.items);
    if (spool_size(&work->large))
        return produce_large_part(work, envelope, out);
    uint64_t written = batch_run_taken(work->run);
    if (batch_run_finished(work->run)) {
        buffer_text(out, batch_after_results(envelope, written));
        return STREAM_END;
    }
    api_response result;
    if (!batch_run_take_spooled(work->run, &result, &work->large))
        return STREAM_WAIT;
    buffer_text(out, batch_before_result(envelope, written));
    if (!spool_size(&work->large)) {
        buffer_append(out, result.body, result.size);
        buffer_text(out, batch_after_result(envelope));
    }
    metrics_count_item(&result);
    api_response_free(&result);
    return STREAM_MORE;
}

void handle_batch(http_request *request) {
    batch *work = malloc(sizeof *work);
    if (work) {
        spool_place place = {request->server->settings->spool_dir, &request->server->memory};
        *work = (batch){.place = place, .large = spool_new(place)};
        batch_run_config config =
            batch_run_config_for(request->body.items, request->server->settings->limits);
        config.result_place = &work->place;
        config.on_result = on_result;
        config.context = request;
        work->run = batch_run_start(request->server->pool, &config);
        request->work = work;
        request->end_work = end_batch;
    }
    if (!work || !work->run) {
        reply_out_of_memory(request);
        return;
    }
    /* Over HTTP/1.0, as from nginx, a stream that is cut off ends just as a whole one does. */
    reply_count_header(request, "X-Elastica-Items", item_list_count(request->body.items));
    reply_stream(request,
                 item_list_is_envelope(request->body.items) ? "application/json" : "application/x-ndjson",
                 produce_results);
}
