#include "batch/run.h"

#include "pool/channel.h"
#include "pool/task.h"

#include <signal.h>
#include <stdlib.h>

/* Bytes that all runs share for items that wait, and again for results that wait. */
enum { SHARED_BYTES = 16 << 20, MOST_BYTES_A_RUN = 8 << 20, LEAST_BYTES_A_RUN = 32 << 10 };

/* A run may always hold one item and its workers' results, whatever its share. So large ones go to disk. */
enum { LARGE_BYTES = POOL_LARGE_ANSWER };

typedef struct slot {
    pool_task task;
    batch_run *run;
    struct slot *next;
    bool answered;
    api_response result;
    spool *large; /* the result's body, or NULL */
    char *text;   /* until it is answered; NULL for one that waits in the list */
    size_t item_size;
} slot;

struct batch_run {
    pool *pool;
    batch_run_config config;
    pool_lane lane;
    slot *head, **tail;  /* in order, from the next to be taken */
    uint64_t taken, fed; /* the next index of each */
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

static void keep_result(slot *s, api_response result) {
    s->answered = true;
    s->result = result;
    s->run->result_bytes += sizeof *s + result.size;
}

static bool lend_from_list(pool_task *task, bool wanted) {
    item_list *items = CONTAINER_OF(task, slot, task)->run->config.list;
    batch_item item;
    bool read = wanted && item_list_read(items, task->request.index, &item);
    task->request.body = read ? item.text : (api_bytes){0};
    if (!read)
        item_list_rest(items);
    return read;
}

static void drop_spool(slot *s) {
    if (s->large)
        spool_release(s->large);
    free(s->large);
    s->large = NULL;
}

static bool spool_result_part(pool_task *task, api_bytes part) {
    slot *s = CONTAINER_OF(task, slot, task);
    if (!s->large) {
        s->large = malloc(sizeof *s->large);
        if (!s->large)
            return false;
        *s->large = spool_new(*s->run->config.result_place);
    }
    return spool_append(s->large, part.data, part.size);
}

static void keep_up(batch_run *run);

static void on_answer(pool_task *task, api_response result) {
    slot *s = CONTAINER_OF(task, slot, task);
    batch_run *run = s->run;
    run->unanswered--;
    run->item_bytes -= sizeof *s + s->item_size;
    if (result.body || result.size == 0)
        drop_spool(s); /* of an answer that found no room half way */
    free(s->text);
    s->text = NULL;
    keep_result(s, result);
    keep_up(run);
    if (s == run->head && run->config.on_result)
        run->config.on_result(run->config.context);
}

/* False where the item has failed already. */
static bool copy_item(batch_run *run, slot *s, uint64_t index) {
    batch_item item = {0};
    bool read = run->config.read(run->config.source, index, &item);
    if (read && item.too_large) {
        keep_result(s, api_item_problem(index, item.text, "too_large",
                                        "This item is larger than one fit may be (--max-body-bytes)."));
        return false;
    }
    s->text = read ? malloc(item.text.size + 1) : NULL;
    if (!s->text) {
        keep_result(s, api_item_problem(index, (api_bytes){0}, "busy",
                                        "The daemon could not read this item back. Send it again."));
        return false;
    }
    s->item_size = item.text.size;
    s->task.request.body = (api_bytes){memcpy(s->text, item.text.data, item.text.size), item.text.size};
    return true;
}

static void start_item(batch_run *run, slot *s, uint64_t index) {
    s->task.request = (api_request){
        .route = API_ITEM, .defaults = run->config.defaults, .index = index, .limits = run->config.limits};
    s->task.on_answer = on_answer;
    if (run->config.result_place)
        s->task.take_answer_part = spool_result_part;
    s->item_size = run->config.list ? item_list_size_at(run->config.list, index) : 0;
    if (s->item_size > LARGE_BYTES)
        s->task.lend_body = lend_from_list;
    else if (!copy_item(run, s, index))
        return;
    run->unanswered++;
    run->item_bytes += sizeof *s + s->item_size;
    pool_submit(run->pool, &run->lane, &s->task);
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
    for (slot *s; wants_item(run, allowed) && (s = calloc(1, sizeof *s));) {
        s->run = run;
        *run->tail = s;
        run->tail = &s->next;
        start_item(run, s, run->fed++);
    }
    run->lane.last_index = run->result_bytes < allowed ? UINT64_MAX : run->taken;
}

batch_run *batch_run_start(pool *p, const batch_run_config *config) {
    batch_run *run = malloc(sizeof *run);
    if (!run)
        return NULL;
    *run = (batch_run){
        .pool = p, .config = *config, .tail = &run->head, .taken = config->first, .fed = config->first};
    pool_lane_open(p, &run->lane, config->group);
    keep_up(run);
    return run;
}

void batch_run_free(batch_run *run) {
    if (!run)
        return;
    for (slot *s = run->head, *next; s; s = next) {
        next = s->next;
        if (!s->answered)
            pool_cancel(&s->task);
        api_response_free(&s->result);
        drop_spool(s);
        free(s->text);
        free(s);
    }
    pool_lane_close(run->pool, &run->lane);
    free(run);
}

bool batch_run_take(batch_run *run, api_response *result) {
    return batch_run_take_spooled(run, result, NULL);
}

bool batch_run_take_spooled(batch_run *run, api_response *result, spool *large) {
    slot *s = run->head;
    if (!s || !s->answered)
        return false;
    *result = s->result;
    if (s->large && large) {
        *large = *s->large;
        *s->large = spool_new(large->place);
    }
    drop_spool(s);
    run->result_bytes -= sizeof *s + result->size;
    run->taken++;
    run->head = s->next;
    if (!run->head)
        run->tail = &run->head;
    free(s);
    keep_up(run);
    return true;
}

batch_setback batch_run_next_setback(const batch_run *run) {
    const slot *next = run->head;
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
