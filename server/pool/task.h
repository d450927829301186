/* A task is one request or batch item in the pool's hands. It waits in a lane, and then has a seat with a
 * worker. The functions here are the pool's own. */
#ifndef SERVER_POOL_TASK_H
#define SERVER_POOL_TASK_H

#include "api.h"
#include "base/list.h"

/* Bounds the memory of one result that waits. A larger one is passed on in parts, where its task allows. */
enum { POOL_LARGE_ANSWER = 256 << 10 };

/* A queue of tasks. Single requests have one, which goes first; those of batches take turns. */
typedef struct {
    list_node tasks, link;
    size_t count;
    uint64_t last_index; /* tasks with a higher request.index are held back */
    const void *group;   /* lanes of one group share a turn, and the oldest uses it */
} pool_lane;

typedef struct pool_task {
    api_request request; /* its bytes must last until the task is answered or cancelled */
    double arrived_ms;   /* of a single request, whose timeout counts from then */

    /* Takes over the response. It may submit tasks, but not cancel any. */
    void (*on_answer)(struct pool_task *task, api_response response);

    /* For a body too large to keep while it waits, or NULL. The pool calls it with true before it reads
     * request.body, which false says could not be fetched; and with false when it has done. */
    bool (*lend_body)(struct pool_task *task, bool wanted);

    /* For an answer too large to hold, or NULL. A body over POOL_LARGE_ANSWER comes to this a part at a time,
     * and the response then has its size alone. After false, or a failure to read, the answer is `busy`. */
    bool (*take_answer_part)(struct pool_task *task, api_bytes part);

    int death_signal; /* set by the pool: what ended the last worker that died on it; 0 for no signal */

    /* The pool's own. */
    list_node link;
    pool_lane *lane;
    struct pool_task **seat; /* its place in a worker's chunk */
    uint64_t order;
    double
        timeout_ms; /* 0 until it is known, or the task has waited long enough for a guess to be worth it */
    int workers_killed;
    bool proved_slow; /* on the express worker */
    bool has_journal; /* of the shares that were done when its worker died */
    int journal_fd;
} pool_task;

static inline bool task_is_item(const pool_task *task) {
    return task->request.route == API_ITEM;
}

/* Whether it looks like a matter of milliseconds, as one curve is. */
bool task_seems_quick(const pool_task *task);

static inline bool task_lend_body(pool_task *task, bool wanted) {
    return !task->lend_body || task->lend_body(task, wanted);
}

/* Puts it in its lane, in the order in which the lane's tasks were submitted. */
void task_enqueue(pool_task *task);

/* Takes it out of its lane or its seat. */
void task_detach(pool_task *task);

/* Closes the journal that it has from a dead worker, if any. */
void task_drop_journal(pool_task *task);

void task_answer(pool_task *task, api_response response);
void task_fail(pool_task *task, const char *code, const char *detail);

/* When it times out, by what can be seen without parsing it. An item's time counts from `started_ms`. */
double task_deadline_ms(pool_task *task, double started_ms);

#endif
