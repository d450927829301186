#include "batch/run.h"

#include "pool/channel.h"
#include "pool/task.h"

#include <signal.h>
#include <stdlib.h>

/* Bytes that all runs share for items that wait, and again for results that wait. */
enum { SHARED_BYTES = 16 << 20, MOST_BYTES_A_RUN = 8 << 20, LEAST_BYTES_A_RUN = 32 << 10 };

/* A run may always hold one item and its workers' results, whatever its share. So large ones go to disk. */
enum { LARGE_BYTES = POOL_LARGE_ANSWER };

typedef struct item_slot {
    pool_task task;
    batch_run *run;
    struct item_slot *next;
    bool answered;
    api_response result;
    body_spool *large; /* the result's body, or NULL */
    char *text;        /* until it is answered; NULL for one that waits in the list */
    size_t item_size;
} item_slot;

struct batch_run {
    worker_pool *pool;
    batch_run_config config;
    pool_lane lane;
    item_slot *head, **tail; /* in order, from the next to be taken */
    uint64_t taken, fed;     /* the next index of each */
    size_t unanswered, item_bytes, result_bytes;
};

static bool read_from_list(void *items, uint64_t index, batch_item *item) {
    return item_list_read(items, index, item);
}

batch_run_config batch_run_config_for(item_list *items, api_limits limits) {
    return (batch_run_config){.end = item_list_count(items),
                              .defaults = item_list_defaults(items),
                              .limits = limits,
                              .read = read_from_list,
                              .source = items,
                              .list = items};
}

static size_t allowance(const batch_run *run) {
    size_t share = SHARED_BYTES / pool_lane_count(run->pool);
    if (share > MOST_BYTES_A_RUN)
        return MOST_BYTES_A_RUN;
    return share < LEAST_BYTES_A_RUN ? LEAST_BYTES_A_RUN : share;
}

static void keep_result(item_slot *slot, api_response result) {
    slot->answered = true;
    slot->result = result;
    slot->run->result_bytes += sizeof *slot + result.size;
}

static bool lend_from_list(pool_task *task, bool wanted) {
    item_list *items = CONTAINER_OF(task, item_slot, task)->run->config.list;
    batch_item item;
    bool read = wanted && item_list_read(items, task->request.index, &item);
    task->request.body = read ? item.text : (api_bytes){0};
    if (!read)
        item_list_rest(items);
    return read;
}

static void drop_spool(item_slot *slot) {
    if (slot->large)
        spool_release(slot->large);
    free(slot->large);
    slot->large = NULL;
}

static bool spool_result_part(pool_task *task, api_bytes part) {
    item_slot *slot = CONTAINER_OF(task, item_slot, task);
    if (!slot->large) {
        slot->large = malloc(sizeof *slot->large);
        if (!slot->large)
            return false;
        *slot->large = spool_new(*slot->run->config.result_place);
    }
    return spool_append(slot->large, part.data, part.size);
}

static void keep_up(batch_run *run);

static void on_answer(pool_task *task, api_response result) {
    item_slot *slot = CONTAINER_OF(task, item_slot, task);
    batch_run *run = slot->run;
    run->unanswered--;
    run->item_bytes -= sizeof *slot + slot->item_size;
    if (result.body || result.size == 0)
        drop_spool(slot); /* of an answer that found no room half way */
    free(slot->text);
    slot->text = NULL;
    keep_result(slot, result);
    keep_up(run);
    if (slot == run->head && run->config.on_result)
        run->config.on_result(run->config.context);
}

/* False where the item has failed already. */
static bool copy_item(batch_run *run, item_slot *slot, uint64_t index) {
    batch_item item = {0};
    bool read = run->config.read(run->config.source, index, &item);
    if (read && item.too_large) {
        keep_result(slot, api_item_problem(index, item.text, "too_large",
                                           "This item is larger than one fit may be (--max-body-bytes)."));
        return false;
    }
    slot->text = read ? malloc(item.text.size + 1) : NULL;
    if (!slot->text) {
        keep_result(slot, api_item_problem(index, (api_bytes){0}, "busy",
                                           "The daemon could not read this item back. Send it again."));
        return false;
    }
    slot->item_size = item.text.size;
    slot->task.request.body = (api_bytes){memcpy(slot->text, item.text.data, item.text.size), item.text.size};
    return true;
}

static void start_item(batch_run *run, item_slot *slot, uint64_t index) {
    slot->task.request = (api_request){
        .route = API_ITEM, .defaults = run->config.defaults, .index = index, .limits = run->config.limits};
    slot->task.on_answer = on_answer;
    if (run->config.result_place)
        slot->task.take_answer_part = spool_result_part;
    slot->item_size = run->config.list ? item_list_size_at(run->config.list, index) : 0;
    if (slot->item_size > LARGE_BYTES)
        slot->task.lend_body = lend_from_list;
    else if (!copy_item(run, slot, index))
        return;
    run->unanswered++;
    run->item_bytes += sizeof *slot + slot->item_size;
    pool_submit(run->pool, &run->lane, &slot->task);
}

static bool wants_item(const batch_run *run, size_t allowed) {
    if (run->fed == run->config.end || !run->head)
        return run->fed < run->config.end;
    size_t most_waiting = 2 * (size_t)CHANNEL_SEATS;
    bool one_a_worker = run->unanswered < pool_worker_count(run->pool) && run->item_bytes < SHARED_BYTES;
    return run->result_bytes < allowed && run->lane.count < most_waiting &&
           (run->item_bytes < allowed || one_a_worker);
}

/* Feeds the lane. With too many results waiting, only the item that the others wait for may still start. */
static void keep_up(batch_run *run) {
    size_t allowed = allowance(run);
    for (item_slot *slot; wants_item(run, allowed) && (slot = calloc(1, sizeof *slot));) {
        slot->run = run;
        *run->tail = slot;
        run->tail = &slot->next;
        start_item(run, slot, run->fed++);
    }
    run->lane.last_index = run->result_bytes < allowed ? UINT64_MAX : run->taken;
}

batch_run *batch_run_start(worker_pool *pool, const batch_run_config *config) {
    batch_run *run = malloc(sizeof *run);
    if (!run)
        return NULL;
    *run = (batch_run){
        .pool = pool, .config = *config, .tail = &run->head, .taken = config->first, .fed = config->first};
    pool_lane_open(pool, &run->lane, config->group);
    keep_up(run);
    return run;
}

void batch_run_free(batch_run *run) {
    if (!run)
        return;
    for (item_slot *slot = run->head, *next; slot; slot = next) {
        next = slot->next;
        if (!slot->answered)
            pool_cancel(&slot->task);
        api_response_free(&slot->result);
        drop_spool(slot);
        free(slot->text);
        free(slot);
    }
    pool_lane_close(run->pool, &run->lane);
    free(run);
}

bool batch_run_take(batch_run *run, api_response *result) {
    return batch_run_take_spooled(run, result, NULL);
}

bool batch_run_take_spooled(batch_run *run, api_response *result, body_spool *large) {
    item_slot *slot = run->head;
    if (!slot || !slot->answered)
        return false;
    *result = slot->result;
    if (slot->large && large) {
        *large = *slot->large;
        *slot->large = spool_new(large->place);
    }
    drop_spool(slot);
    run->result_bytes -= sizeof *slot + result->size;
    run->taken++;
    run->head = slot->next;
    if (!run->head)
        run->tail = &run->head;
    free(slot);
    keep_up(run);
    return true;
}

batch_setback batch_run_next_setback(const batch_run *run) {
    const item_slot *next = run->head;
    if (!next || !next->answered || !next->result.code)
        return SETBACK_NONE;
    const bool is_empty = next->result.size == 0; /* there was no memory even for the problem's text */
    if (is_empty || strcmp(next->result.code, "busy") == 0)
        return SETBACK_SHORTAGE;
    const bool was_killed =
        next->task.death_signal == SIGKILL && strcmp(next->result.code, "worker_failed") == 0;
    return was_killed ? SETBACK_KILLED : SETBACK_NONE;
}

bool batch_run_finished(const batch_run *run) {
    return run->taken == run->config.end;
}

uint64_t batch_run_unanswered(const batch_run *run) {
    return run->config.end - run->fed + run->unanswered;
}

uint64_t batch_run_taken(const batch_run *run) {
    return run->taken - run->config.first;
}
