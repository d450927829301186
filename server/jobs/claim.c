#include "jobs/claim.h"

#include "base/clock.h"
#include "base/metrics.h"
#include "store/chunk_items.h"

#include <stdlib.h>

enum { BYTES_A_SAVE = 2 << 20 };

static bool read_item(void *context, uint64_t index, batch_item *item) {
    (void)index;
    return chunk_items_take(&((claim *)context)->unread, item);
}

claim *claim_start(job_chunk chunk, pool *p, api_limits limits, const void *group) {
    claim *c = malloc(sizeof *c);
    if (!c) {
        job_chunk_release(&chunk);
        return NULL;
    }
    *c = (claim){.chunk = chunk, .unread = {chunk.items.data, chunk.items.size}, .renewed_ms = now_ms()};
    list_init(&c->link);
    batch_item done;
    for (uint64_t index = chunk.first; index < chunk.next; index++)
        read_item(c, index, &done);
    c->run = batch_run_start(p, &(batch_run_config){.first = chunk.next,
                                                    .end = chunk.end,
                                                    .defaults = {chunk.defaults.data, chunk.defaults.size},
                                                    .limits = limits,
                                                    .group = group,
                                                    .read = read_item,
                                                    .source = c});
    return c;
}

bool claim_gather(claim *c) {
    chunk_results *unsaved = &c->unsaved;
    api_response result;
    while (c->run && unsaved->lines.size < BYTES_A_SAVE && batch_run_take(c->run, &result)) {
        buffer_append(&unsaved->lines, result.body, result.size);
        buffer_char(&unsaved->lines, '\n');
        unsaved->count++;
        unsaved->failed += result.status != 200;
        metrics_count_item(&result);
        api_response_free(&result);
    }
    if (unsaved->lines.failed) { /* they will be worked out again */
        claim_halt(c);
        buffer_release(&unsaved->lines);
        *unsaved = (chunk_results){0};
    }
    return unsaved->lines.size >= BYTES_A_SAVE;
}

void claim_saved(claim *c) {
    c->chunk.next += c->unsaved.count;
    buffer_release(&c->unsaved.lines);
    c->unsaved = (chunk_results){0};
    c->renewed_ms = now_ms();
}

void claim_halt(claim *c) {
    batch_run_free(c->run);
    c->run = NULL;
}

void claim_free(claim *c) {
    list_remove(&c->link);
    batch_run_free(c->run);
    job_chunk_release(&c->chunk);
    buffer_release(&c->unsaved.lines);
    free(c);
}
