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

const char *jobs_database(const settings *chosen, char default_path[PATH_MAX]) {
    find_default_path(default_path, PATH_MAX);
    return chosen->database ? chosen->database : default_path;
}

bool jobs_open(jobs *j, loop *l, pool *p, budget *memory, const settings *s) {
    j->config = (store_config){.location = jobs_database(s, j->default_path),
                               .quota = s->job_quota,
                               .ttl_ms = (uint64_t)s->job_ttl_ms,
                               .lease_ms = (uint64_t)s->job_lease_ms};
    j->runner = (runner){.setup = {p, s->limits, {s->spool_dir, memory}}, .lease_ms = s->job_lease_ms};
    runner_init(&j->runner);
    if (!store_id_draw(&j->config.owner))
        return false;
    j->reader = store_thread_open(l, &j->config);
    j->writer = store_thread_open(l, &j->config);
    j->runner.thread = store_thread_open(l, &j->config);
    return j->reader && j->writer && j->runner.thread;
}

bool jobs_close(jobs *j) {
    if (!j->runner.setup.pool)
        return true;
    runner_stop(&j->runner);
    if (!store_thread_close(j->reader) || !store_thread_close(j->writer) ||
        !store_thread_close(j->runner.thread))
        return false;
    runner_release(&j->runner);
    return true;
}
