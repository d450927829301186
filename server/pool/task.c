#include "pool/task.h"

#include "pool/peek.h"

#include <unistd.h>

/* A cubic with every option takes 500 bytes, and this holds a spline of 40 points at full precision. */
enum { QUICK_BODY_BYTES = 2048 };

bool task_seems_quick(const pool_task *task) {
    const api_request *request = &task->request;
    const bool is_sweep = request->route == API_SURFACE || request->route == API_CUT;
    return request->body.size <= QUICK_BODY_BYTES && !is_sweep && !task->proved_slow;
}

static uint64_t order_at(const list_node *link) {
    return CONTAINER_OF(link, pool_task, link)->order;
}

void task_enqueue(pool_task *task) {
    list_node *head = &task->lane->tasks;
    list_node *place = head;
    if (!list_empty(head) && order_at(head->previous) > task->order) /* it comes back from a worker */
        for (place = head->next; order_at(place) < task->order;)
            place = place->next;
    list_insert_before(place, &task->link);
    task->lane->count++;
}

void task_detach(pool_task *task) {
    if (task->seat)
        *task->seat = NULL;
    else if (!list_empty(&task->link))
        task->lane->count--;
    task->seat = NULL;
    list_remove(&task->link);
}

void task_drop_journal(pool_task *task) {
    if (task->has_journal)
        close(task->journal_fd);
    task->has_journal = false;
}

void task_answer(pool_task *task, api_response response) {
    task_drop_journal(task);
    task_detach(task);
    task->on_answer(task, response);
}

void task_fail(pool_task *task, const char *code, const char *detail) {
    const api_request *request = &task->request;
    task_lend_body(task, true);
    api_response problem = task_is_item(task) ? api_item_problem(request->index, request->body, code, detail)
                                              : api_problem(code, detail);
    task_lend_body(task, false);
    task_answer(task, problem);
}

double task_deadline_ms(pool_task *task, double started_ms) {
    if (task->timeout_ms == 0) {
        task_lend_body(task, true);
        task->timeout_ms = timeout_hint_ms(&task->request);
        task_lend_body(task, false);
    }
    return (task_is_item(task) ? started_ms : task->arrived_ms) + task->timeout_ms;
}
