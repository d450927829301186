/* The daemon's life: starting its parts, turning the loop, and shutting down. */
#include "daemon.h"

#include "base/clock.h"
#include "http/driver.h"
#include "jobs/jobs.h"
#include "routes/routes.h"
#include "store/location.h"

#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LAST_CALL_MS = 100,   /* of refusing, so that a request already on its way gets a 503 and not a reset */
    LAST_WORDS_MS = 2000, /* to tell clients what was not done in time, or to save the last of a job */
};

typedef struct {
    const settings *settings;
    loop loop;
    loop_watch signals;
    http_server http;
    jobs jobs;
    double drain_ms, give_up_ms; /* NEVER until a signal sets them */
    bool given_up, has_orphans;
} daemon_state;

static void on_stop_signal(daemon_state *d) {
    if (d->http.phase != PHASE_SERVING) { /* a second one */
        d->drain_ms = fmin(d->drain_ms, now_ms());
        d->give_up_ms = fmin(d->give_up_ms, now_ms());
        return;
    }
    runner_stop(&d->jobs.runner); /* jobs are stored, and go on elsewhere or later */
    d->http.phase = PHASE_LEAVING;
    d->drain_ms = now_ms() + d->settings->drain_delay_ms;
    d->give_up_ms = d->drain_ms + d->settings->grace_period_ms;
    log_message(LOG_INFO, "stopping", "finishing %zu accepted requests", d->http.accepted);
}

static void on_signal(loop_watch *watch) {
    daemon_state *d = CONTAINER_OF(watch, daemon_state, signals);
    struct signalfd_siginfo caught;
    while (read(watch->fd, &caught, sizeof caught) == sizeof caught) {
        if (caught.ssi_signo == SIGCHLD)
            d->has_orphans = true;
        else
            on_stop_signal(d);
    }
}

static pthread_t loop_thread;

static void pass_to_loop(int number) {
    pthread_kill(loop_thread, number);
}

/* Our own threads start later, and inherit the mask. A library's, such as OpenBLAS's, may have started before
 * main(): the kernel then gives the signal to one of those, where the handler passes it on. */
static bool catch_signals(daemon_state *d) {
    static const int numbers[] = {SIGTERM, SIGINT, SIGCHLD};
    enum { COUNT = sizeof numbers / sizeof *numbers };
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sigset_t caught;
    sigemptyset(&caught);
    for (size_t i = 0; i < COUNT; i++)
        sigaddset(&caught, numbers[i]);
    pthread_sigmask(SIG_BLOCK, &caught, NULL);

    loop_thread = pthread_self();
    const struct sigaction passing = {.sa_handler = pass_to_loop, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT; i++)
        sigaction(numbers[i], &passing, NULL);
    d->signals = (loop_watch){signalfd(-1, &caught, SFD_CLOEXEC | SFD_NONBLOCK), on_signal};
    return d->signals.fd >= 0 && loop_add(&d->loop, &d->signals);
}

/* As PID 1 we inherit every orphan in the container. A dead worker is the pool's to reap, and hides the
 * others until it has. */
static void reap_orphans(daemon_state *d) {
    while (d->has_orphans) {
        siginfo_t dead = {0};
        d->has_orphans = waitid(P_ALL, 0, &dead, WEXITED | WNOHANG | WNOWAIT) == 0 && dead.si_pid;
        if (!d->has_orphans || pool_owns(d->http.pool, dead.si_pid))
            return;
        waitpid(dead.si_pid, NULL, 0);
    }
}

/* Takes the shutdown a step on. Returns when to look again, or a negative time once it is over. */
static double advance_shutdown(daemon_state *d) {
    if (d->http.phase == PHASE_SERVING)
        return NEVER;
    double now = now_ms();
    if (now < d->drain_ms)
        return d->drain_ms;
    d->http.phase = PHASE_DRAINING;
    if (!d->http.accepted) {
        double end = d->drain_ms + (d->jobs.runner.stopped ? LAST_CALL_MS : LAST_WORDS_MS);
        return now < end ? end : -1;
    }
    if (now < d->give_up_ms)
        return d->give_up_ms;
    if (!d->given_up) {
        log_message(LOG_WARNING, "grace_period_over", "giving up on %zu requests", d->http.accepted);
        pool_give_up(d->http.pool);
        d->given_up = true;
        return now;
    }
    return now < d->give_up_ms + LAST_WORDS_MS ? d->give_up_ms + LAST_WORDS_MS : -1;
}

static void serve(daemon_state *d) {
    for (;;) {
        pool_step(d->http.pool); /* first, so that a worker is not idle while its answers are sent */
        http_server_step(&d->http);
        reap_orphans(d);
        double due = pool_step(d->http.pool);
        due = fmin(due, runner_step(&d->jobs.runner));
        double shutdown_due = advance_shutdown(d);
        if (shutdown_due < 0)
            return;
        loop_wait(&d->loop, fmin(fmin(due, shutdown_due), http_server_due_ms(&d->http)));
    }
}

static void announce(const daemon_state *d, address at) {
    char bound[ADDRESS_TEXT_SIZE], reached[ADDRESS_TEXT_SIZE];
    address inside = address_from_inside(at);
    address_text(&at, bound);
    printf("elasticad is listening on http://%s\n"
           "Open that for the playground, or try:\n"
           "  curl http://%s/v1/fit%s -d "
           "'{\"curve\":{\"type\":\"bezier\",\"points\":[[0,0],[1,2],[3,2],[4,0]]}}'\n",
           bound, address_text(&inside, reached),
           d->http.token.required ? " -H \"Authorization: Bearer $TOKEN\"" : "");
    fflush(stdout);
    log_message(LOG_INFO, "listening", "elasticad " ELASTICAD_VERSION " at http://%s with %zu workers", bound,
                d->settings->workers);
    if (!address_is_loopback(&at) && !d->http.token.required)
        log_message(
            LOG_WARNING, "no_token",
            "listening beyond loopback with no token: anyone who can reach %s can use it. Set --token-file",
            bound);
}

static void log_lost_worker(pid_t pid, const char *reason) {
    log_message(LOG_WARNING, "worker_lost", "worker %d: %s", pid, reason);
}

static bool complain(const char *action, const char *object, const char *fault) {
    fprintf(stderr, "elasticad: cannot %s%s: %s\n", action, object, fault);
    return false;
}

static bool start(daemon_state *d, address *at) {
    const settings *s = d->settings;
    const char *fault = s->token_file ? token_load(&d->http.token, s->token_file) : NULL;
    if (fault)
        return complain("use --token-file ", s->token_file, fault);
    fault = s->database ? location_fault(s->database) : NULL;
    if (fault)
        return complain("use --database", "", fault);
    if (s->spool_dir && access(s->spool_dir, W_OK | X_OK) != 0)
        log_message(LOG_WARNING, "no_spool", "%s: %s. Batches are kept in memory", s->spool_dir,
                    strerror(errno));
    int listener = address_listen(at);
    if (listener < 0)
        return complain("listen on ", s->listen, strerror(errno));
    d->http.pool =
        pool_open(&d->loop, &(pool_config){s->workers, s->queue, s->worker_memory, log_lost_worker});
    if (!d->http.pool)
        return complain("start workers", "", errno == ECHILD ? "they exit at once" : strerror(errno));
    if (!jobs_open(&d->jobs, &d->loop, d->http.pool, &d->http.memory, s))
        return complain("start the job threads", "", strerror(errno));
    return http_server_start(&d->http, listener) || complain("start the HTTP server", "", strerror(errno));
}

int daemon_run(const settings *s, address at) {
    /* Fixed, or malloc raises them after the first large body, and then keeps such memory for good. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);

    daemon_state d = {.settings = s, .drain_ms = NEVER, .give_up_ms = NEVER};
    d.http = (http_server){.settings = s,
                           .loop = &d.loop,
                           .jobs = &d.jobs,
                           .admit = routes_admit,
                           .on_loopback = address_is_loopback(&at)};
    if (!loop_open(&d.loop) || !catch_signals(&d) || !log_open(s->log_level)) {
        complain("start", "", strerror(errno));
        return EXIT_FAILURE;
    }
    bool started = start(&d, &at);
    if (started) {
        announce(&d, at);
        serve(&d);
    }
    http_server_stop(&d.http);
    bool threads_ended = jobs_close(&d.jobs);
    pool_close(d.http.pool);
    loop_drop(&d.loop, &d.signals);
    loop_close(&d.loop);
    log_close();
    int status = started ? EXIT_SUCCESS : EXIT_FAILURE;
    if (!threads_ended)
        _exit(status);
    return status;
}
