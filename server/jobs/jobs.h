/* Stored jobs: the runner, and the threads through which requests reach the database. Nothing here waits for
 * the database, so fits and batches go on whatever state it is in. */
#ifndef SERVER_JOBS_H
#define SERVER_JOBS_H

#include "config/settings.h"
#include "jobs/runner.h"

#include <limits.h>

typedef struct job_service {
    store_config config;
    char default_path[PATH_MAX];
    store_thread *reader, *writer; /* apart, so that storing a large job does not hold up questions */
    job_runner runner;
} job_service;

/* Where the settings put the database. `default_path` is room for the text of one that they do not name. */
const char *jobs_database(const daemon_settings *chosen, char default_path[PATH_MAX]);

/* `memory` is for spools that no folder takes. */
bool jobs_open(job_service *jobs, event_loop *loop, worker_pool *pool, memory_budget *memory,
               const daemon_settings *settings);

/* False where a thread is stuck in the database. The process must then end without running exit handlers. */
bool jobs_close(job_service *jobs);

#endif
