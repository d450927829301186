/* Worker processes that call api_handle(), and the queues in front of them. A task always ends in one answer,
 * whatever becomes of its worker. Drive it with
 *
 *     for (;;) loop_wait(loop, pool_step(pool));
 *
 * Workers are this program again, so main() must begin with worker_main_if_asked(). */
#ifndef SERVER_POOL_H
#define SERVER_POOL_H

#include "api.h"
#include "base/list.h"
#include "base/loop.h"

#include <sys/types.h>

typedef struct {
    size_t workers;
    size_t queue;         /* single requests that may wait */
    size_t worker_memory; /* bytes of address space each; 0 for no cap */

    /* Told why a worker was lost. May be NULL. */
    void (*on_worker_lost)(pid_t pid, const char *reason);
} pool_config;

typedef struct pool pool;

enum { POOL_LARGE_ANSWER = 256 << 10 };

/* A queue of tasks. Single requests have one, which goes first; those of batches take turns. */
typedef struct {
    list tasks, link;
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
    list link;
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

typedef struct {
    size_t workers, busy, waiting;
    uint64_t restarts;
    bool ready; /* false while no worker can be started */
} pool_stats;

/* Returns once the workers have started; NULL with errno set where they cannot. */
pool *pool_open(loop *l, const pool_config *config);

/* Cores that have no worker, to be lent like those of idle workers. */
void pool_add_cores(pool *p, size_t count);

/* Kills the workers. No task or lane may be left. */
void pool_close(pool *p);

/* Hands out work and watches the workers. Returns when, by now_ms(), it must be called again at the latest.
 */
double pool_step(pool *p);

/* Whether the queue of single requests has room. */
bool pool_has_room(const pool *p);

/* `lane` is NULL for a single request. The answer never comes during this call. */
void pool_submit(pool *p, pool_lane *lane, pool_task *task);

/* The task will not be answered. A worker that stays busy with it is killed. */
void pool_cancel(pool_task *task);

void pool_lane_open(pool *p, pool_lane *lane, const void *group);
void pool_lane_close(pool *p, pool_lane *lane);
size_t pool_lane_count(const pool *p);
size_t pool_worker_count(const pool *p);

/* From now on each task, running or yet to come, is answered `shutting_down`. */
void pool_give_up(pool *p);

pool_stats pool_statistics(const pool *p);
bool pool_owns(const pool *p, pid_t pid);

#endif
