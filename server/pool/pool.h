/* Worker processes that call api_handle(), and the queues in front of them. A task always ends in one answer,
 * whatever becomes of its worker. Drive it with
 *
 *     for (;;) loop_wait(loop, pool_step(pool));
 *
 * Workers are this program again, so main() must begin with worker_main_if_asked(). */
#ifndef SERVER_POOL_H
#define SERVER_POOL_H

#include "base/loop.h"
#include "pool/config.h"
#include "pool/task.h"

#include <sys/types.h>

typedef struct worker_pool worker_pool;

typedef struct {
    size_t workers, busy, waiting;
    uint64_t restarts;
    bool ready; /* false while no worker can be started */
} pool_stats;

/* Returns once the workers have started; NULL with errno set where they cannot. */
worker_pool *pool_open(event_loop *loop, const pool_config *config);

/* Cores that have no worker, to be lent like those of idle workers. */
void pool_add_cores(worker_pool *pool, size_t count);

/* Kills the workers. No task or lane may be left. */
void pool_close(worker_pool *pool);

/* Hands out work and watches the workers. Returns when, by now_ms(), it must be called again at the latest.
 */
double pool_step(worker_pool *pool);

/* Whether the queue of single requests has room. */
bool pool_has_room(const worker_pool *pool);

/* `lane` is NULL for a single request. The answer never comes during this call. */
void pool_submit(worker_pool *pool, pool_lane *lane, pool_task *task);

/* The task will not be answered. A worker that stays busy with it is killed. */
void pool_cancel(pool_task *task);

void pool_lane_open(worker_pool *pool, pool_lane *lane, const void *group);
void pool_lane_close(worker_pool *pool, pool_lane *lane);
size_t pool_lane_count(const worker_pool *pool);
size_t pool_worker_count(const worker_pool *pool);

/* From now on each task, running or yet to come, is answered `shutting_down`. */
void pool_give_up(worker_pool *pool);

pool_stats pool_statistics(const worker_pool *pool);
bool pool_owns(const worker_pool *pool, pid_t pid);

#endif
