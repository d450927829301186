#include "pool/worker.h"

#include "base/clock.h"
#include "pool/process.h"
#include "pool/task.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    /* How long a chunk may run before the rest of it goes back to the queue, for other workers and lanes. */
    SINGLES_SLICE_MS = 1,
    ITEMS_SLICE_MS = 8,

    /* Ample for one curve on a machine whose cores are all busy, and with the solver's code not yet loaded.
     */
    TRIAL_MS = 100,

    CHECK_EVERY_MS = 10,  /* how late a stuck or suspended worker may be noticed */
    OVERRUN_MS = 500,     /* past timeout_ms, for the solver to notice by itself */
    UNWANTED_MS = 100,    /* to finish a cancelled request; a new worker costs about that much */
    SUSPENDED_MS = 2000,  /* until it is replaced; its work has gone to the others long before */
    SILENT_MS = 30000,    /* to start, or to begin a chunk */
    RETRY_START_MS = 500, /* so that a program that cannot start is not run in a tight loop */
    EXIT_MS = 5000,       /* for a free worker to exit by itself */
    KILLS_ALLOWED = 2,    /* one death may be chance, and a second is taken for the request's doing */
};

static void enter(worker *w, worker_state state) {
    w->state = state;
    w->since_ms = now_ms();
    w->unwanted_ms = 0;
    w->stopped_ms = 0;
}

static bool pass_answer_in_parts(const worker *w, pool_task *task, size_t size) {
    /* All that the daemon holds of the answer at a time. */
    enum { PART_SIZE = 64 << 10 };
    bool passed = true;
    for (size_t from = 0; passed && from < size; from += PART_SIZE) {
        const size_t part_size = size - from < PART_SIZE ? size - from : PART_SIZE;
        char *part = channel_answer_body(&w->shared, w->collected, from, part_size);
        passed = part && task->take_answer_part(task, (api_bytes){part, part_size});
        free(part);
    }
    return passed;
}

/* Whether the answer is a time-out of the trial, and not of the request's own time. */
static bool outlasted_trial(const worker *w, const pool_task *task, const api_response *response) {
    return w->on_trial && response->code && strcmp(response->code, "timeout") == 0 &&
           now_ms() < task->arrived_ms + channel_timeout_ms(&w->shared, w->collected);
}

/* A shortage of the daemon's is `busy`, so that a client or a job tries again. */
static void collect_answer(const worker *w, pool_task *task) {
    api_response response = channel_answer(&w->shared, w->collected);
    if (outlasted_trial(w, task, &response)) {
        task->proved_slow = true;
        task_detach(task);
        task_enqueue(task);
        return;
    }
    const bool in_parts = task->take_answer_part && response.size > POOL_LARGE_ANSWER;
    if (!in_parts)
        response.body = channel_answer_body(&w->shared, w->collected, 0, response.size);
    if (in_parts ? pass_answer_in_parts(w, task, response.size) : response.body != NULL)
        task_answer(task, response);
    else
        task_fail(task, "busy",
                  "The daemon had no room for the answer, in memory (--max-buffered-bytes) or in a temporary "
                  "folder (--spool-dir). Send it again, or ask for fewer samples.");
}

static void collect(worker *w) {
    size_t answered = channel_answered(&w->shared);
    if (w->collected >= answered)
        return;
    for (; w->collected < answered && w->collected < w->seated; w->collected++) {
        pool_task *task = w->seats[w->collected];
        if (task)
            collect_answer(w, task);
    }
    enter(w, w->state);
}

/* Last first, since each then goes to the very front of its lane. */
static void requeue_from(worker *w, size_t first) {
    for (size_t i = w->seated; i-- > first;) {
        pool_task *task = w->seats[i];
        if (task) {
            task_detach(task);
            task_enqueue(task);
        }
    }
}

static bool has_begun_next(const worker *w) {
    return w->collected < w->seated && channel_begun(&w->shared) > w->collected;
}

static void note_loss(worker *w, const char *reason) {
    w->losses++;
    if (w->config->on_worker_lost)
        w->config->on_worker_lost(w->pid, reason);
}

static void blame_current_task(worker *w, int death_signal) {
    pool_task *task = has_begun_next(w) ? w->seats[w->collected] : NULL;
    if (!task)
        return;
    task->death_signal = death_signal;
    if (++task->workers_killed >= KILLS_ALLOWED)
        task_fail(task, "worker_failed",
                  "Two workers in turn died on this request. It may need more memory than a worker has "
                  "(--worker-memory): send fewer points, or ask for fewer samples.");
}

/* The next worker on the dead one's task need not work the shares that are done. */
static void bequeath_journal(worker *w) {
    pool_task *task = has_begun_next(w) ? w->seats[w->collected] : NULL;
    if (!task)
        return;
    task_drop_journal(task);
    task->has_journal = true;
    task->journal_fd = w->journal_fd;
    w->journal_fd = -1;
}

static void forget_process(worker *w) {
    if (w->journal_fd >= 0)
        close(w->journal_fd);
    w->journal_fd = -1;
    cores_settle(&w->cores);
    loop_drop(w->loop, &w->bell);
    channel_close(&w->shared);
    w->pid = 0;
    w->seated = 0;
    w->collected = 0;
    enter(w, WORKER_ABSENT);
    w->check_ms = w->since_ms + (w->failed_to_start ? RETRY_START_MS : 0);
}

static void on_death(worker *w) {
    int status = process_end(w->pid, 0);
    bool signalled = WIFSIGNALED(status);
    if (w->state == WORKER_BUSY) {
        collect(w);
        if (!signalled || WTERMSIG(status) != SIGTERM) /* which a supervisor sends to a whole group */
            blame_current_task(w, signalled ? WTERMSIG(status) : 0);
        bequeath_journal(w);
        requeue_from(w, w->collected);
    }
    if (w->state != WORKER_DYING) {
        char reason[40];
        snprintf(reason, sizeof reason, signalled ? "killed by signal %d" : "exited with status %d",
                 signalled ? WTERMSIG(status) : WEXITSTATUS(status));
        note_loss(w, reason);
    }
    if (w->state == WORKER_STARTING)
        w->failed_to_start = !signalled || (WTERMSIG(status) != SIGKILL && WTERMSIG(status) != SIGTERM);
    forget_process(w);
}

static void on_bell(loop_watch *bell) {
    worker *w = CONTAINER_OF(bell, worker, bell);
    char byte;
    ssize_t got = recv(bell->fd, &byte, 1, MSG_DONTWAIT);
    if (got < 0 && errno == EAGAIN)
        return;
    if (got != 1) {
        on_death(w);
    } else if (w->state != WORKER_DYING) {
        collect(w);
        requeue_from(w, w->collected);
        channel_clear(&w->shared);
        w->seated = 0;
        w->collected = 0;
        w->failed_to_start = false;
        enter(w, WORKER_FREE);
    }
}

void worker_init(worker *w, loop *l, const pool_config *config, core_account cores) {
    *w = (worker){.loop = l,
                  .config = config,
                  .bell = {-1, on_bell},
                  .shared = {.fd = -1},
                  .journal_fd = -1,
                  .cores = cores};
}

bool worker_start(worker *w) {
    w->journal_fd = journal_create_file();
    w->pid = -1;
    if (w->journal_fd >= 0 && channel_create(&w->shared)) {
        const process_setup setup = {.channel_fd = w->shared.fd,
                                     .journal_fd = w->journal_fd,
                                     .cores_fd = w->cores.fd,
                                     .memory_cap = w->config->worker_memory,
                                     .place = w->cores.place};
        w->pid = process_start(&setup, &w->bell.fd);
    }
    if (w->pid > 0 && loop_add(w->loop, &w->bell)) {
        enter(w, WORKER_STARTING);
        return true;
    }
    int error = errno;
    if (w->pid > 0)
        process_end(w->pid, 0);
    w->failed_to_start = true;
    forget_process(w);
    errno = error;
    return false;
}

static bool seat_task(worker *w, pool_task *task) {
    w->has_items = task_is_item(task);
    const seat_terms terms = {.arrived_ms = w->has_items ? 0 : task->arrived_ms,
                              .allowance_ms = w->on_trial ? TRIAL_MS : 0,
                              .resumes =
                                  task->has_journal && journal_copy_file(task->journal_fd, w->journal_fd)};
    task_drop_journal(task);
    const bool added = task_lend_body(task, true) && channel_add(&w->shared, &task->request, terms);
    task_lend_body(task, false);
    if (!added) {
        task_fail(task, "busy", "The daemon had no memory to pass this request to a worker. Send it again.");
        return false;
    }
    task_detach(task);
    task->seat = &w->seats[w->seated++];
    *task->seat = task;
    return true;
}

static void open_chunk(worker *w) {
    cores_occupy(&w->cores); /* before it wakes, or it could borrow its own core */
    channel_open(&w->shared);
    send(w->bell.fd, "", 1, MSG_NOSIGNAL | MSG_DONTWAIT); /* a worker that has died shows as the bell's end */
    enter(w, WORKER_BUSY);
    w->check_ms = w->since_ms + (w->seated == 1 ? CHECK_EVERY_MS
                                 : w->has_items ? ITEMS_SLICE_MS
                                                : SINGLES_SLICE_MS);
}

void worker_assign(worker *w, pool_lane *lane, size_t most) {
    w->on_trial = false;
    while (w->seated < most && lane->count && channel_has_room(&w->shared)) {
        pool_task *task = CONTAINER_OF(lane->tasks.next, pool_task, link);
        const bool must_go_first = task->has_journal; /* a request before it would clear the journal */
        if (task->request.index > lane->last_index || (must_go_first && w->seated) || !seat_task(w, task))
            break;
    }
    open_chunk(w);
}

void worker_assign_on_trial(worker *w, pool_task *task) {
    w->on_trial = true;
    seat_task(w, task);
    open_chunk(w);
}

double worker_held_since(const worker *w) {
    return w->state == WORKER_BUSY && has_begun_next(w) ? w->since_ms : NEVER;
}

static void close_seats(worker *w, size_t keep) {
    size_t open = channel_call_back(&w->shared, keep);
    if (open < w->seated) {
        requeue_from(w, open);
        w->seated = open;
    }
    collect(w);
}

void worker_call_back(worker *w) {
    close_seats(w, 1); /* or a worker that is slow to wake would never get anything done */
}

void worker_dismiss(worker *w, const char *reason) {
    kill(w->pid, SIGKILL);
    collect(w);
    requeue_from(w, w->collected);
    if (reason)
        note_loss(w, reason);
    enter(w, WORKER_DYING);
}

/* Whether a condition has held for `duration_ms`, where `*since_ms` remembers its start. */
static bool has_lasted(bool holds, double *since_ms, double now, double duration_ms) {
    if (!holds || *since_ms == 0)
        *since_ms = holds ? now : 0;
    return holds && now - *since_ms >= duration_ms;
}

static bool is_overdue(worker *w, pool_task *task, double now) {
    double parsed_ms = channel_timeout_ms(&w->shared, w->collected);
    if (parsed_ms > 0)
        task->timeout_ms = parsed_ms;
    return now - w->since_ms > OVERRUN_MS && now > task_deadline_ms(task, w->since_ms) + OVERRUN_MS;
}

static void check_busy(worker *w, double now) {
    worker_call_back(w);
    bool stopped = now - w->since_ms >= CHECK_EVERY_MS && process_is_stopped(w->pid);
    if (stopped) {
        close_seats(w, 0);
        requeue_from(w, w->collected);
    }
    bool begun = has_begun_next(w);
    pool_task *task = begun ? w->seats[w->collected] : NULL;

    if (has_lasted(stopped, &w->stopped_ms, now, SUSPENDED_MS)) {
        worker_dismiss(w, "suspended");
    } else if (has_lasted(begun && !task && !stopped, &w->unwanted_ms, now, UNWANTED_MS)) {
        worker_dismiss(w, NULL);
    } else if (task && is_overdue(w, task, now)) {
        task_fail(task, "timeout", "The work did not end within timeout_ms. Raise it, or ask for less.");
        worker_dismiss(w, "stuck past timeout_ms");
    } else if (!begun && now - w->since_ms > SILENT_MS) {
        worker_dismiss(w, "silent");
    }
}

void worker_check(worker *w, double now) {
    if (now < worker_next_check(w))
        return;
    w->check_ms = now + CHECK_EVERY_MS;
    if (w->state == WORKER_BUSY)
        check_busy(w, now);
    else if (now - w->since_ms > SILENT_MS || process_is_stopped(w->pid))
        worker_dismiss(w, "did not start");
}

double worker_next_check(const worker *w) {
    return w->state == WORKER_BUSY || w->state == WORKER_STARTING ? w->check_ms : NEVER;
}

void worker_end(worker *w) {
    if (w->state == WORKER_ABSENT)
        return;
    loop_drop(w->loop, &w->bell); /* at which a free worker exits by itself */
    process_end(w->pid, w->state == WORKER_FREE ? EXIT_MS : 0);
    forget_process(w);
}
