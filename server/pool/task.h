/* What the pool does with one task. */
#ifndef SERVER_POOL_TASK_H
#define SERVER_POOL_TASK_H

#include "pool/pool.h"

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
