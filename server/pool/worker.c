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

static void enter(pool_worker *worker, worker_state state) {
    worker->state = state;
    worker->since_ms = now_ms();
    worker->unwanted_ms = 0;
    worker->stopped_ms = 0;
}

static bool pass_answer_in_parts(const pool_worker *worker, pool_task *task, size_t size) {
    /* All that the daemon holds of the answer at a time. */
    enum { PART_SIZE = 64 << 10 };
    bool passed = true;
    for (size_t from = 0; passed && from < size; from += PART_SIZE) {
        const size_t part_size = size - from < PART_SIZE ? size - from : PART_SIZE;
        char *part = channel_answer_body(&worker->shared, worker->collected, from, part_size);
        passed = part && task->take_answer_part(task, (api_bytes){part, part_size});
        free(part);
    }
    return passed;
}

/* Whether the answer is a time-out of the trial, and not of the request's own time. */
static bool outlasted_trial(const pool_worker *worker, const pool_task *task, const api_response *response) {
    return worker->on_trial && response->code && strcmp(response->code, "timeout") == 0 &&
           now_ms() < task->arrived_ms + channel_timeout_ms(&worker->shared, worker->collected);
}

/* A shortage of the daemon's is `busy`, so that a client or a job tries again. */
static void collect_answer(const pool_worker *worker, pool_task *task) {
    api_response response = channel_answer(&worker->shared, worker->collected);
    if (outlasted_trial(worker, task, &response)) {
        task->proved_slow = true;
        task_detach(task);
        task_enqueue(task);
        return;
    }
    const bool in_parts = task->take_answer_part && response.size > POOL_LARGE_ANSWER;
    if (!in_parts)
        response.body = channel_answer_body(&worker->shared, worker->collected, 0, response.size);
    if (in_parts ? pass_answer_in_parts(worker, task, response.size) : response.body != NULL)
        task_answer(task, response);
    else
        task_fail(task, "busy",
                  "The daemon had no room for the answer, in memory (--max-buffered-bytes) or in a temporary "
                  "folder (--spool-dir). Send it again, or ask for fewer samples.");
}

static void collect(pool_worker *worker) {
    size_t answered = channel_answered(&worker->shared);
    if (worker->collected >= answered)
        return;
    for (; worker->collected < answered && worker->collected < worker->seated; worker->collected++) {
        pool_task *task = worker->seats[worker->collected];
        if (task)
            collect_answer(worker, task);
    }
    enter(worker, worker->state);
}

/* Last first, since each then goes to the very front of its lane. */
static void requeue_from(pool_worker *worker, size_t first) {
    for (size_t i = worker->seated; i-- > first;) {
        pool_task *task = worker->seats[i];
        if (task) {
            task_detach(task);
            task_enqueue(task);
        }
    }
}

static bool has_begun_next(const pool_worker *worker) {
    return worker->collected < worker->seated && channel_begun(&worker->shared) > worker->collected;
}

static void note_loss(pool_worker *worker, const char *reason) {
    worker->losses++;
    if (worker->config->on_worker_lost)
        worker->config->on_worker_lost(worker->pid, reason);
}

static void blame_current_task(pool_worker *worker, int death_signal) {
    pool_task *task = has_begun_next(worker) ? worker->seats[worker->collected] : NULL;
    if (!task)
        return;
    task->death_signal = death_signal;
    if (++task->workers_killed >= KILLS_ALLOWED)
        task_fail(task, "worker_failed",
                  "Two workers in turn died on this request. It may need more memory than a worker has "
                  "(--worker-memory): send fewer points, or ask for fewer samples.");
}

/* The next worker on the dead one's task need not work the shares that are done. */
static void bequeath_journal(pool_worker *worker) {
    pool_task *task = has_begun_next(worker) ? worker->seats[worker->collected] : NULL;
    if (!task)
        return;
    task_drop_journal(task);
    task->has_journal = true;
    task->journal_fd = worker->journal_fd;
    worker->journal_fd = -1;
}

static void forget_process(pool_worker *worker) {
    if (worker->journal_fd >= 0)
        close(worker->journal_fd);
    worker->journal_fd = -1;
    cores_settle(&worker->cores);
    loop_drop(worker->loop, &worker->bell);
    channel_close(&worker->shared);
    worker->pid = 0;
    worker->seated = 0;
    worker->collected = 0;
    enter(worker, WORKER_ABSENT);
    worker->check_ms = worker->since_ms + (worker->failed_to_start ? RETRY_START_MS : 0);
}

static void on_death(pool_worker *worker) {
    int status = process_end(worker->pid, 0);
    bool signalled = WIFSIGNALED(status);
    if (worker->state == WORKER_BUSY) {
        collect(worker);
        if (!signalled || WTERMSIG(status) != SIGTERM) /* which a supervisor sends to a whole group */
            blame_current_task(worker, signalled ? WTERMSIG(status) : 0);
        bequeath_journal(worker);
        requeue_from(worker, worker->collected);
    }
    if (worker->state != WORKER_DYING) {
        char reason[40];
        snprintf(reason, sizeof reason, signalled ? "killed by signal %d" : "exited with status %d",
                 signalled ? WTERMSIG(status) : WEXITSTATUS(status));
        note_loss(worker, reason);
    }
    if (worker->state == WORKER_STARTING)
        worker->failed_to_start = !signalled || (WTERMSIG(status) != SIGKILL && WTERMSIG(status) != SIGTERM);
    forget_process(worker);
}

static void on_bell(loop_watch *bell) {
    pool_worker *worker = CONTAINER_OF(bell, pool_worker, bell);
    char byte;
    ssize_t got = recv(bell->fd, &byte, 1, MSG_DONTWAIT);
    if (got < 0 && errno == EAGAIN)
        return;
    if (got != 1) {
        on_death(worker);
    } else if (worker->state != WORKER_DYING) {
        collect(worker);
        requeue_from(worker, worker->collected);
        channel_clear(&worker->shared);
        worker->seated = 0;
        worker->collected = 0;
        worker->failed_to_start = false;
        enter(worker, WORKER_FREE);
    }
}

void worker_init(pool_worker *worker, event_loop *loop, const pool_config *config, core_account cores) {
    *worker = (pool_worker){.loop = loop,
                            .config = config,
                            .bell = {-1, on_bell},
                            .shared = {.fd = -1},
                            .journal_fd = -1,
                            .cores = cores};
}

bool worker_start(pool_worker *worker) {
    worker->journal_fd = journal_create_file();
    worker->pid = -1;
    if (worker->journal_fd >= 0 && channel_create(&worker->shared)) {
        const process_setup setup = {.channel_fd = worker->shared.fd,
                                     .journal_fd = worker->journal_fd,
                                     .cores_fd = worker->cores.fd,
                                     .memory_cap = worker->config->worker_memory,
                                     .place = worker->cores.place};
        worker->pid = process_start(&setup, &worker->bell.fd);
    }
    if (worker->pid > 0 && loop_add(worker->loop, &worker->bell)) {
        enter(worker, WORKER_STARTING);
        return true;
    }
    int error = errno;
    if (worker->pid > 0)
        process_end(worker->pid, 0);
    worker->failed_to_start = true;
    forget_process(worker);
    errno = error;
    return false;
}

static bool seat_task(pool_worker *worker, pool_task *task) {
    worker->has_items = task_is_item(task);
    const seat_terms terms = {.arrived_ms = worker->has_items ? 0 : task->arrived_ms,
                              .allowance_ms = worker->on_trial ? TRIAL_MS : 0,
                              .resumes = task->has_journal &&
                                         journal_copy_file(task->journal_fd, worker->journal_fd)};
    task_drop_journal(task);
    const bool added = task_lend_body(task, true) && channel_add(&worker->shared, &task->request, terms);
    task_lend_body(task, false);
    if (!added) {
        task_fail(task, "busy", "The daemon had no memory to pass this request to a worker. Send it again.");
        return false;
    }
    task_detach(task);
    task->seat = &worker->seats[worker->seated++];
    *task->seat = task;
    return true;
}

static void open_chunk(pool_worker *worker) {
    cores_occupy(&worker->cores); /* before it wakes, or it could borrow its own core */
    channel_open(&worker->shared);
    send(worker->bell.fd, "", 1,
         MSG_NOSIGNAL | MSG_DONTWAIT); /* a worker that has died shows as the bell's end */
    enter(worker, WORKER_BUSY);
    worker->check_ms = worker->since_ms + (worker->seated == 1 ? CHECK_EVERY_MS
                                           : worker->has_items ? ITEMS_SLICE_MS
                                                               : SINGLES_SLICE_MS);
}

void worker_assign(pool_worker *worker, pool_lane *lane, size_t most) {
    worker->on_trial = false;
    while (worker->seated < most && lane->count && channel_has_room(&worker->shared)) {
        pool_task *task = CONTAINER_OF(lane->tasks.next, pool_task, link);
        const bool must_go_first = task->has_journal; /* a request before it would clear the journal */
        if (task->request.index > lane->last_index || (must_go_first && worker->seated) ||
            !seat_task(worker, task))
            break;
    }
    open_chunk(worker);
}

void worker_assign_on_trial(pool_worker *worker, pool_task *task) {
    worker->on_trial = true;
    seat_task(worker, task);
    open_chunk(worker);
}

double worker_held_since(const pool_worker *worker) {
    return worker->state == WORKER_BUSY && has_begun_next(worker) ? worker->since_ms : NEVER;
}

static void close_seats(pool_worker *worker, size_t keep) {
    size_t open = channel_call_back(&worker->shared, keep);
    if (open < worker->seated) {
        requeue_from(worker, open);
        worker->seated = open;
    }
    collect(worker);
}

void worker_call_back(pool_worker *worker) {
    close_seats(worker, 1); /* or a worker that is slow to wake would never get anything done */
}

void worker_dismiss(pool_worker *worker, const char *reason) {
    kill(worker->pid, SIGKILL);
    collect(worker);
    requeue_from(worker, worker->collected);
    if (reason)
        note_loss(worker, reason);
    enter(worker, WORKER_DYING);
}

/* Whether a condition has held for `duration_ms`, where `*since_ms` remembers its start. */
static bool has_lasted(bool holds, double *since_ms, double now, double duration_ms) {
    if (!holds || *since_ms == 0)
        *since_ms = holds ? now : 0;
    return holds && now - *since_ms >= duration_ms;
}

static bool is_overdue(pool_worker *worker, pool_task *task, double now) {
    double parsed_ms = channel_timeout_ms(&worker->shared, worker->collected);
    if (parsed_ms > 0)
        task->timeout_ms = parsed_ms;
    return now - worker->since_ms > OVERRUN_MS && now > task_deadline_ms(task, worker->since_ms) + OVERRUN_MS;
}

static void check_busy(pool_worker *worker, double now) {
    worker_call_back(worker);
    bool stopped = now - worker->since_ms >= CHECK_EVERY_MS && process_is_stopped(worker->pid);
    if (stopped) {
        close_seats(worker, 0);
        requeue_from(worker, worker->collected);
    }
    bool begun = has_begun_next(worker);
    pool_task *task = begun ? worker->seats[worker->collected] : NULL;

    if (has_lasted(stopped, &worker->stopped_ms, now, SUSPENDED_MS)) {
        worker_dismiss(worker, "suspended");
    } else if (has_lasted(begun && !task && !stopped, &worker->unwanted_ms, now, UNWANTED_MS)) {
        worker_dismiss(worker, NULL);
    } else if (task && is_overdue(worker, task, now)) {
        task_fail(task, "timeout", "The work did not end within timeout_ms. Raise it, or ask for less.");
        worker_dismiss(worker, "stuck past timeout_ms");
    } else if (!begun && now - worker->since_ms > SILENT_MS) {
        worker_dismiss(worker, "silent");
    }
}

void worker_check(pool_worker *worker, double now) {
    if (now < worker_next_check(worker))
        return;
    worker->check_ms = now + CHECK_EVERY_MS;
    if (worker->state == WORKER_BUSY)
        check_busy(worker, now);
    else if (now - worker->since_ms > SILENT_MS || process_is_stopped(worker->pid))
        worker_dismiss(worker, "did not start");
}

double worker_next_check(const pool_worker *worker) {
    return worker->state == WORKER_BUSY || worker->state == WORKER_STARTING ? worker->check_ms : NEVER;
}

void worker_end(pool_worker *worker) {
    if (worker->state == WORKER_ABSENT)
        return;
    loop_drop(worker->loop, &worker->bell); /* at which a free worker exits by itself */
    process_end(worker->pid, worker->state == WORKER_FREE ? EXIT_MS : 0);
    forget_process(worker);
}
