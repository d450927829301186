#include "jobs/jobs.h"

#include <stdlib.h>

/* By the XDG Base Directory Specification, which ignores a relative path. Empty where there is no home. */
static void find_default_path(char *path, size_t size) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    *path = '\0';
    if (state && *state == '/')
        snprintf(path, size, "%s/elastica/jobs.db", state);
    else if (home && *home)
        snprintf(path, size, "%s/.local/state/elastica/jobs.db", home);
}

const char *jobs_database(const daemon_settings *chosen, char default_path[PATH_MAX]) {
    find_default_path(default_path, PATH_MAX);
    return chosen->database ? chosen->database : default_path;
}

bool jobs_open(job_service *jobs, event_loop *loop, worker_pool *pool, memory_budget *memory,
               const daemon_settings *settings) {
    jobs->config = (store_config){.location = jobs_database(settings, jobs->default_path),
                                  .quota = settings->job_quota,
                                  .ttl_ms = (uint64_t)settings->job_ttl_ms,
                                  .lease_ms = (uint64_t)settings->job_lease_ms};
    jobs->runner = (job_runner){.setup = {pool, settings->limits, {settings->spool_dir, memory}},
                                .lease_ms = settings->job_lease_ms};
    runner_init(&jobs->runner);
    if (!store_id_draw(&jobs->config.owner))
        return false;
    jobs->reader = store_thread_open(loop, &jobs->config);
    jobs->writer = store_thread_open(loop, &jobs->config);
    jobs->runner.thread = store_thread_open(loop, &jobs->config);
    return jobs->reader && jobs->writer && jobs->runner.thread;
}

bool jobs_close(job_service *jobs) {
    if (!jobs->runner.setup.pool)
        return true;
    runner_stop(&jobs->runner);
    if (!store_thread_close(jobs->reader) || !store_thread_close(jobs->writer) ||
        !store_thread_close(jobs->runner.thread))
        return false;
    runner_release(&jobs->runner);
    return true;
}
