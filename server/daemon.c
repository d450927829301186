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
    const daemon_settings *settings;
    event_loop loop;
    loop_watch signals;
    http_server http;
    job_service jobs;
    double drain_ms, give_up_ms; /* NEVER until a signal sets them */
    bool given_up, has_orphans;
} daemon_state;

static void on_stop_signal(daemon_state *state) {
    if (state->http.phase != PHASE_SERVING) { /* a second one */
        state->drain_ms = fmin(state->drain_ms, now_ms());
        state->give_up_ms = fmin(state->give_up_ms, now_ms());
        return;
    }
    runner_stop(&state->jobs.runner); /* jobs are stored, and go on elsewhere or later */
    state->http.phase = PHASE_LEAVING;
    state->drain_ms = now_ms() + state->settings->drain_delay_ms;
    state->give_up_ms = state->drain_ms + state->settings->grace_period_ms;
    log_message(LOG_INFO, "stopping", "finishing %zu accepted requests", state->http.accepted);
}

static void on_signal(loop_watch *watch) {
    daemon_state *state = CONTAINER_OF(watch, daemon_state, signals);
    struct signalfd_siginfo caught;
    while (read(watch->fd, &caught, sizeof caught) == sizeof caught) {
        if (caught.ssi_signo == SIGCHLD)
            state->has_orphans = true;
        else
            on_stop_signal(state);
    }
}

static pthread_t loop_thread;

static void pass_to_loop(int number) {
    pthread_kill(loop_thread, number);
}

/* Our own threads start later, and inherit the mask. A library's, such as OpenBLAS's, may have started before
 * main(): the kernel then gives the signal to one of those, where the handler passes it on. */
static bool catch_signals(daemon_state *state) {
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
    state->signals = (loop_watch){signalfd(-1, &caught, SFD_CLOEXEC | SFD_NONBLOCK), on_signal};
    return state->signals.fd >= 0 && loop_add(&state->loop, &state->signals);
}

/* As PID 1 we inherit every orphan in the container. A dead worker is the pool's to reap, and hides the
 * others until it has. */
static void reap_orphans(daemon_state *state) {
    while (state->has_orphans) {
        siginfo_t dead = {0};
        state->has_orphans = waitid(P_ALL, 0, &dead, WEXITED | WNOHANG | WNOWAIT) == 0 && dead.si_pid;
        if (!state->has_orphans || pool_owns(state->http.pool, dead.si_pid))
            return;
        waitpid(dead.si_pid, NULL, 0);
    }
}

/* Takes the shutdown a step on. Returns when to look again, or a negative time once it is over. */
static double advance_shutdown(daemon_state *state) {
    if (state->http.phase == PHASE_SERVING)
        return NEVER;
    double now = now_ms();
    if (now < state->drain_ms)
        return state->drain_ms;
    state->http.phase = PHASE_DRAINING;
    if (!state->http.accepted) {
        double end = state->drain_ms + (state->jobs.runner.stopped ? LAST_CALL_MS : LAST_WORDS_MS);
        return now < end ? end : -1;
    }
    if (now < state->give_up_ms)
        return state->give_up_ms;
    if (!state->given_up) {
        log_message(LOG_WARNING, "grace_period_over", "giving up on %zu requests", state->http.accepted);
        pool_give_up(state->http.pool);
        state->given_up = true;
        return now;
    }
    return now < state->give_up_ms + LAST_WORDS_MS ? state->give_up_ms + LAST_WORDS_MS : -1;
}

static void serve(daemon_state *state) {
    for (;;) {
        pool_step(state->http.pool); /* first, so that a worker is not idle while its answers are sent */
        http_server_step(&state->http);
        reap_orphans(state);
        double due = pool_step(state->http.pool);
        due = fmin(due, runner_step(&state->jobs.runner));
        double shutdown_due = advance_shutdown(state);
        if (shutdown_due < 0)
            return;
        loop_wait(&state->loop, fmin(fmin(due, shutdown_due), http_server_due_ms(&state->http)));
    }
}

static void announce(const daemon_state *state, socket_address at) {
    char bound[ADDRESS_TEXT_SIZE], reached[ADDRESS_TEXT_SIZE];
    socket_address inside = address_from_inside(at);
    address_text(&at, bound);
    printf("elasticad is listening on http://%s\n"
           "Open that for the playground, or try:\n"
           "  curl http://%s/v1/fit%s -d "
           "'{\"curve\":{\"type\":\"bezier\",\"points\":[[0,0],[1,2],[3,2],[4,0]]}}'\n",
           bound, address_text(&inside, reached),
           state->http.token.required ? " -H \"Authorization: Bearer $TOKEN\"" : "");
    fflush(stdout);
    log_message(LOG_INFO, "listening", "elasticad " ELASTICAD_VERSION " at http://%s with %zu workers", bound,
                state->settings->workers);
    if (!address_is_loopback(&at) && !state->http.token.required)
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

static bool start(daemon_state *state, socket_address *at) {
    const daemon_settings *settings = state->settings;
    const char *fault = settings->token_file ? token_load(&state->http.token, settings->token_file) : NULL;
    if (fault)
        return complain("use --token-file ", settings->token_file, fault);
    fault = settings->database ? location_fault(settings->database) : NULL;
    if (fault)
        return complain("use --database", "", fault);
    if (settings->spool_dir && access(settings->spool_dir, W_OK | X_OK) != 0)
        log_message(LOG_WARNING, "no_spool", "%s: %s. Batches are kept in memory", settings->spool_dir,
                    strerror(errno));
    int listener = address_listen(at);
    if (listener < 0)
        return complain("listen on ", settings->listen, strerror(errno));
    state->http.pool = pool_open(&state->loop, &(pool_config){settings->workers, settings->queue,
                                                              settings->worker_memory, log_lost_worker});
    if (!state->http.pool)
        return complain("start workers", "", errno == ECHILD ? "they exit at once" : strerror(errno));
    if (!jobs_open(&state->jobs, &state->loop, state->http.pool, &state->http.memory, settings))
        return complain("start the job threads", "", strerror(errno));
    return http_server_start(&state->http, listener) ||
           complain("start the HTTP server", "", strerror(errno));
}

int daemon_run(const daemon_settings *settings, socket_address at) {
    /* Fixed, or malloc raises them after the first large body, and then keeps such memory for good. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);

    daemon_state state = {.settings = settings, .drain_ms = NEVER, .give_up_ms = NEVER};
    state.http = (http_server){.settings = settings,
                               .loop = &state.loop,
                               .jobs = &state.jobs,
                               .admit = routes_admit,
                               .on_loopback = address_is_loopback(&at)};
    if (!loop_open(&state.loop) || !catch_signals(&state) || !log_open(settings->log_level)) {
        complain("start", "", strerror(errno));
        return EXIT_FAILURE;
    }
    bool started = start(&state, &at);
    if (started) {
        announce(&state, at);
        serve(&state);
    }
    http_server_stop(&state.http);
    bool threads_ended = jobs_close(&state.jobs);
    pool_close(state.http.pool);
    loop_drop(&state.loop, &state.signals);
    loop_close(&state.loop);
    log_close();
    int status = started ? EXIT_SUCCESS : EXIT_FAILURE;
    if (!threads_ended)
        _exit(status);
    return status;
}
