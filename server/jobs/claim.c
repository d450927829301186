#include "jobs/claim.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/metrics.h"
#include "store/chunk_items.h"

#include <inttypes.h>
#include <stdlib.h>

/* Soon at first, for a shortage of a moment, and then seldom enough that the work thrown away is little. A
 * shortage is waited out for ever. An item that has its workers killed after each of these pauses is itself
 * what the machine has no memory for, and fails. */
static const double pauses_ms[] = {500, 2000, 8000, 30000};

enum { PAUSE_COUNT = sizeof pauses_ms / sizeof *pauses_ms };

static uint64_t next_to_gather(const chunk_claim *held) {
    return held->chunk.next + held->unsaved.count;
}

static void stop_run(chunk_claim *held) {
    batch_run_free(held->run);
    held->run = NULL;
}

/* The results after the item go too, since they may hold the room that it needs. */
static void pause_for(chunk_claim *held, const char *cause) {
    const double pause_ms = pauses_ms[held->pauses < PAUSE_COUNT ? held->pauses : PAUSE_COUNT - 1];
    log_message(LOG_WARNING, "job_delayed", "job %s, item %" PRIu64 ": %s. It is tried again in %g s",
                held->chunk.job.text, next_to_gather(held), cause, pause_ms / 1e3);
    stop_run(held);
    held->pauses++;
    held->resume_ms = now_ms() + pause_ms;
}

/* An item that a damaged chunk lacks becomes an empty one, which fails alone. */
static bool spool_items(chunk_claim *held) {
    job_chunk *chunk = &held->chunk;
    item_list *items = item_list_new_empty(held->setup->spools, chunk->next);
    api_bytes rest = {chunk->items.data, chunk->items.size};
    bool ok = items != NULL;
    for (uint64_t index = chunk->first; ok && index < chunk->end; index++) {
        batch_item item = {0};
        chunk_items_take(&rest, &item);
        ok = index < chunk->next || item_list_add(items, item);
    }
    if (!ok) {
        item_list_free(items);
        return false;
    }
    held->items = items;
    buffer_release(&chunk->items);
    return true;
}

static void start_run(chunk_claim *held) {
    if (held->items || spool_items(held)) {
        batch_run_config config = batch_run_config_for(held->items, held->setup->limits);
        config.first = next_to_gather(held);
        config.end = held->chunk.end;
        config.defaults = (api_bytes){held->chunk.defaults.data, held->chunk.defaults.size};
        config.group = held->group;
        config.result_place = &held->setup->spools;
        held->run = batch_run_start(held->setup->pool, &config);
    }
    if (!held->run)
        pause_for(held, "the daemon has no room for it, in memory or in --spool-dir");
}

chunk_claim *claim_start(job_chunk chunk, const claim_setup *setup, const void *group) {
    chunk_claim *held = malloc(sizeof *held);
    if (!held) {
        job_chunk_release(&chunk);
        return NULL;
    }
    *held = (chunk_claim){.setup = setup,
                          .group = group,
                          .chunk = chunk,
                          .long_line = spool_new(setup->spools),
                          .renewed_ms = now_ms()};
    list_init(&held->link);
    start_run(held);
    return held;
}

/* Pauses, and returns true, where the next result is not the item's own. */
static bool pause_at_setback(chunk_claim *held) {
    const batch_setback setback = batch_run_next_setback(held->run);
    if (setback == SETBACK_SHORTAGE) {
        pause_for(held, "the daemon had no room for it or its result, in memory or in --spool-dir");
    } else if (setback == SETBACK_KILLED && held->pauses_for_kills < PAUSE_COUNT) {
        held->pauses_for_kills++;
        pause_for(held, "its workers were killed, as the kernel does when memory runs out");
    }
    return !held->run;
}

/* False without memory, with `unsaved` as it was. */
static bool add_result(chunk_claim *held, const api_response *result) {
    chunk_results *unsaved = &held->unsaved;
    if (spool_size(&held->long_line)) {
        unsaved->long_line = &held->long_line;
    } else if (buffer_reserve(&unsaved->lines, result->size + 1)) {
        buffer_append(&unsaved->lines, result->body, result->size);
        buffer_char(&unsaved->lines, '\n');
    } else {
        unsaved->lines.failed = false;
        return false;
    }
    if (result->code && strcmp(result->code, "worker_failed") == 0)
        log_message(LOG_WARNING, "job_item_failed", "job %s, item %" PRIu64 " is stored as worker_failed",
                    held->chunk.job.text, next_to_gather(held));
    unsaved->count++;
    if (result->status != 200)
        unsaved->failed++;
    held->pauses = 0;
    held->pauses_for_kills = 0;
    metrics_count_item(result);
    return true;
}

static bool is_full(const chunk_claim *held, size_t most_bytes) {
    return held->unsaved.long_line || held->unsaved.lines.size >= most_bytes;
}

bool claim_gather(chunk_claim *held, size_t most_bytes) {
    if (!held->run && !held->halted && now_ms() >= held->resume_ms)
        start_run(held);
    api_response result;
    while (held->run && !is_full(held, most_bytes) && !pause_at_setback(held) &&
           batch_run_take_spooled(held->run, &result, &held->long_line)) {
        if (!add_result(held, &result))
            pause_for(held, "the daemon had no memory for its result");
        api_response_free(&result);
    }
    return is_full(held, most_bytes);
}

/* During a shortage, more chunks would only meet it too. */
uint64_t claim_backlog(const chunk_claim *held) {
    if (held->run)
        return batch_run_unanswered(held->run);
    return held->halted || held->pauses_for_kills ? 0 : held->chunk.end - next_to_gather(held);
}

static void drop_unsaved(chunk_claim *held) {
    buffer_release(&held->unsaved.lines);
    spool_release(&held->long_line);
    held->unsaved = (chunk_results){0};
}

void claim_saved(chunk_claim *held) {
    held->chunk.next += held->unsaved.count;
    drop_unsaved(held);
    held->renewed_ms = now_ms();
}

void claim_halt(chunk_claim *held) {
    stop_run(held);
    held->halted = true;
}

void claim_free(chunk_claim *held) {
    list_remove(&held->link);
    stop_run(held);
    item_list_free(held->items);
    job_chunk_release(&held->chunk);
    drop_unsaved(held);
    free(held);
}
