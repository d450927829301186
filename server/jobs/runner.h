/* Works on stored jobs: it keeps enough chunks claimed to feed the pool, and saves their results. */
#ifndef SERVER_JOBS_RUNNER_H
#define SERVER_JOBS_RUNNER_H

#include "jobs/claim.h"
#include "jobs/round.h"

typedef struct {
    /* Set before runner_init(). */
    claim_setup setup;
    store_thread *thread;
    double lease_ms;

    list_node claims;
    struct {
        store_id job;
        size_t claims;
        double items_a_ms;
    } places[STORE_MOST_OPEN_JOBS]; /* the jobs being worked on. Each has one turn in the pool, as a batch
                                       does */

    job_round round;
    bool in_round, hurry, stopping, stopped;
    double round_ms, tidied_ms;
    store_status health; /* of the last round */
} job_runner;

void runner_init(job_runner *runner);

/* Returns when, by now_ms(), it must be called again at the latest. */
double runner_step(job_runner *runner);

/* There may be new work. */
void runner_notice(job_runner *runner);

/* The job has been deleted. */
void runner_forget(job_runner *runner, const store_id *job);

/* Ends its work in the pool now. One more round saves what is done and frees the leases; then it is
 * `stopped`. */
void runner_stop(job_runner *runner);

/* Once its thread is closed. */
void runner_release(job_runner *runner);

#endif
