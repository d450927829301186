/* One place in the pool: the process that fills it, the chunk that it works on, and the watch kept over it.
 */
#ifndef SERVER_POOL_WORKER_H
#define SERVER_POOL_WORKER_H

#include "base/loop.h"
#include "pool/channel.h"
#include "pool/config.h"
#include "pool/task.h"

typedef enum { WORKER_ABSENT, WORKER_STARTING, WORKER_FREE, WORKER_BUSY, WORKER_DYING } worker_state;

typedef struct {
    event_loop *loop;
    const pool_config *config;
    worker_state state;
    pid_t pid;
    loop_watch bell;
    worker_channel shared;
    int journal_fd;
    core_account cores; /* the pool's, with this worker's place */

    pool_task *seats[CHANNEL_SEATS]; /* NULL once answered or cancelled */
    size_t seated, collected;
    bool has_items; /* the chunk is of a batch */
    bool on_trial;

    double since_ms;                /* the last change of state, or the last answer */
    double check_ms;                /* the next look at a busy worker, or the next start of an absent one */
    double unwanted_ms, stopped_ms; /* since when its request has been cancelled, or it suspended; else 0 */
    bool failed_to_start;
    uint64_t losses;
} pool_worker;

void worker_init(pool_worker *worker, event_loop *loop, const pool_config *config, core_account cores);

/* Sets errno on failure. */
bool worker_start(pool_worker *worker);

/* Gives a free worker up to `most` tasks from the front of a lane. */
void worker_assign(pool_worker *worker, pool_lane *lane, size_t most);

/* Gives a free worker one task on trial. If that is not soon answered, it goes back to its lane. */
void worker_assign_on_trial(pool_worker *worker, pool_task *task);

/* Since when it has been inside its current request; NEVER if it is in none. */
double worker_held_since(const pool_worker *worker);

/* Collects the answers so far, and returns to their lane the tasks that the worker has not begun. */
void worker_call_back(pool_worker *worker);

/* Ends a chunk that has had its slice of time, and kills a worker that is stuck. */
void worker_check(pool_worker *worker, double now);
double worker_next_check(const pool_worker *worker);

/* Returns all of its tasks to their lane, and kills it without waiting. A NULL reason is not a loss. */
void worker_dismiss(pool_worker *worker, const char *reason);

/* Ends the process, and waits for that. */
void worker_end(pool_worker *worker);

#endif
