/* Decides which tasks go to which worker, and when. */
#include "pool/pool.h"

#include "base/clock.h"
#include "pool/task.h"
#include "pool/worker.h"

#include <errno.h>
#include <stdlib.h>

enum {
    /* More save wakings under load, and make the first answer wait for the last. */
    SINGLES_A_CHUNK = 32,
    STARVED_MS = 50,       /* of single requests alone, after which batches get one chunk */
    RESERVE_AFTER_MS = 10, /* that a single request has waited behind slow batch items */
    EXPRESS_AFTER_MS = 3,  /* that every worker has been inside one request; a default cubic takes 2 */
    EXPRESS_START_MS = 20, /* the same, for starting the express worker, which takes about as long */
    SPARE_IDLE_MS = 60000, /* after which the reserve or the express worker ends */
    /* How late a request may time out in the queue; each look walks all of it. */
    EXPIRE_EVERY_MS = 10,
};

struct pool {
    pool_config config;
    pool_lane singles;
    list lanes; /* of batches, the next to be served first */
    size_t lane_count;
    uint64_t submitted;
    double passed_over_ms; /* since when single requests have had every worker; else 0 */
    double expire_ms;
    const worker *favoured; /* its chunk of items is not called back for single requests */
    bool given_up;
    core_account cores;
    size_t extra_cores;

    /* config.workers of them, and then two that run only when they are needed. The reserve takes single
     * requests while batch items are too slow to give way. The express worker takes quick requests while all
     * others are held by slow ones. */
    worker workers[];
};

enum { RESERVE_PLACE, EXPRESS_PLACE, SPARE_PLACES };

static size_t places(const pool *p) {
    return p->config.workers + SPARE_PLACES;
}

static worker *spare_worker(pool *p, size_t place) {
    return &p->workers[p->config.workers + place];
}

static size_t count_in_state(const pool *p, worker_state state) {
    size_t count = 0;
    for (size_t i = 0; i < p->config.workers; i++)
        if (p->workers[i].state == state)
            count++;
    return count;
}

static bool runs_items(const worker *w) {
    return w->state == WORKER_BUSY && w->has_items;
}

static bool any_runs_items(const pool *p) {
    for (size_t i = 0; i < p->config.workers; i++)
        if (runs_items(&p->workers[i]))
            return true;
    return false;
}

static pool_task *first_task(const pool_lane *lane) {
    return lane->count ? CONTAINER_OF(lane->tasks.next, pool_task, link) : NULL;
}

/* The first lane with a task that may start. Its group then goes to the back, in its own order. */
static pool_lane *take_turn(pool *p) {
    pool_lane *chosen = NULL;
    for (list *link = p->lanes.next; link != &p->lanes && !chosen; link = link->next) {
        pool_lane *lane = CONTAINER_OF(link, pool_lane, link);
        if (lane->count && first_task(lane)->request.index <= lane->last_index)
            chosen = lane;
    }
    list *link = p->lanes.next;
    for (size_t i = 0; chosen && i < p->lane_count; i++) {
        list *next = link->next;
        if (CONTAINER_OF(link, pool_lane, link)->group == chosen->group) {
            list_remove(link);
            list_append(&p->lanes, link);
        }
        link = next;
    }
    return chosen;
}

static void employ(pool *p, worker *w, bool takes_items, double now) {
    bool starved = p->passed_over_ms > 0 && now - p->passed_over_ms > STARVED_MS;
    pool_lane *lane = takes_items && (!p->singles.count || starved) ? take_turn(p) : NULL;
    if (p->favoured == w)
        p->favoured = NULL;
    if (lane && p->singles.count) {
        p->favoured = w;
        p->passed_over_ms = 0;
    }
    if (!lane && !p->singles.count)
        return;
    size_t takers = count_in_state(p, WORKER_FREE);
    if (!takes_items)
        takers++; /* the reserve, which that count leaves out */
    size_t share = ((lane ? lane : &p->singles)->count + takers - 1) / takers;
    worker_assign(w, lane ? lane : &p->singles, lane || share < SINGLES_A_CHUNK ? share : SINGLES_A_CHUNK);
}

static void hand_out(pool *p, double now) {
    for (size_t i = 0; i <= p->config.workers + RESERVE_PLACE && (p->singles.count || p->lane_count); i++)
        if (p->workers[i].state == WORKER_FREE)
            employ(p, &p->workers[i], i < p->config.workers, now);
    for (size_t i = 0; i < p->config.workers && p->singles.count; i++)
        if (runs_items(&p->workers[i]) && &p->workers[i] != p->favoured)
            worker_call_back(&p->workers[i]);
    bool passed_over = p->lane_count && !any_runs_items(p) && !count_in_state(p, WORKER_FREE);
    if (!passed_over || p->passed_over_ms == 0)
        p->passed_over_ms = passed_over ? now : 0;
}

/* Busy workers may borrow the cores of those that have nothing to do. */
static void lend_cores(pool *p) {
    int idle = (int)(p->config.workers + p->extra_cores);
    for (size_t i = 0; i < places(p); i++)
        if (p->workers[i].state == WORKER_BUSY)
            idle--;
    cores_set_idle(&p->cores, idle);
}

static double staff_reserve(pool *p, double now) {
    worker *reserve = spare_worker(p, RESERVE_PLACE);
    if (reserve->state == WORKER_FREE && (!p->lane_count || now - reserve->since_ms > SPARE_IDLE_MS))
        worker_dismiss(reserve, NULL);
    if (reserve->state != WORKER_ABSENT || !p->singles.count || !any_runs_items(p))
        return NEVER;
    double due = fmax(first_task(&p->singles)->arrived_ms + RESERVE_AFTER_MS, reserve->check_ms);
    if (now < due)
        return due;
    worker_start(reserve);
    return now;
}

static pool_task *first_quick_task(const pool *p) {
    LIST_EACH(link, &p->singles.tasks) {
        pool_task *task = CONTAINER_OF(link, pool_task, link);
        if (task_seems_quick(task))
            return task;
    }
    return NULL;
}

/* Since when every worker that could take a single request has been inside one request; else NEVER. */
static double all_held_since(pool *p) {
    const worker *reserve = spare_worker(p, RESERVE_PLACE);
    double since = reserve->state != WORKER_ABSENT || any_runs_items(p) ? worker_held_since(reserve) : 0;
    for (size_t i = 0; i < p->config.workers; i++)
        since = fmax(since, worker_held_since(&p->workers[i]));
    return since;
}

/* Starts, employs and ends the express worker. Returns when to look again. */
static double run_express(pool *p, double now) {
    worker *express = spare_worker(p, EXPRESS_PLACE);
    const bool is_free = express->state == WORKER_FREE;
    if (is_free && now - express->since_ms > SPARE_IDLE_MS) {
        worker_dismiss(express, NULL);
        return NEVER;
    }
    const double retires = is_free ? express->since_ms + SPARE_IDLE_MS : NEVER;
    if (!p->singles.count || (!is_free && express->state != WORKER_ABSENT))
        return retires;
    const double held = all_held_since(p);
    if (held == NEVER)
        return is_free ? now + EXPRESS_AFTER_MS : NEVER;
    const double due = is_free ? held + EXPRESS_AFTER_MS : fmax(held + EXPRESS_START_MS, express->check_ms);
    if (now < due)
        return due;
    pool_task *task = first_quick_task(p);
    if (task && is_free)
        worker_assign_on_trial(express, task);
    else if (task)
        worker_start(express);
    return retires;
}

static double staff(pool *p, double now) {
    double due = staff_reserve(p, now);
    for (size_t i = 0; i < p->config.workers; i++) {
        worker *w = &p->workers[i];
        if (w->state == WORKER_ABSENT && (now < w->check_ms || !worker_start(w)))
            due = fmin(due, w->check_ms);
    }
    return due;
}

static double expire_waiting(pool *p, double now) {
    if (now >= p->expire_ms) {
        p->expire_ms = now + EXPIRE_EVERY_MS;
        LIST_EACH(link, &p->singles.tasks) {
            pool_task *task = CONTAINER_OF(link, pool_task, link);
            if (now - task->arrived_ms > EXPIRE_EVERY_MS && now > task_deadline_ms(task, 0))
                task_fail(task, "timeout", "No worker was free within timeout_ms. Raise it, or try again.");
        }
    }
    return p->singles.count ? p->expire_ms : NEVER;
}

static void refuse_lane(pool_lane *lane) {
    while (lane->count && first_task(lane)->request.index <= lane->last_index)
        task_fail(first_task(lane), "shutting_down",
                  "The daemon stopped before this was done. Send it again.");
}

static double refuse_all(pool *p) {
    refuse_lane(&p->singles);
    LIST_EACH(link, &p->lanes) {
        refuse_lane(CONTAINER_OF(link, pool_lane, link));
    }
    return NEVER;
}

double pool_step(pool *p) {
    if (p->given_up)
        return refuse_all(p);
    double now = now_ms();
    for (size_t i = 0; i < places(p); i++)
        worker_check(&p->workers[i], now);
    hand_out(p, now);
    double due = run_express(p, now);
    lend_cores(p);
    due = fmin(due, fmin(expire_waiting(p, now), staff(p, now)));
    for (size_t i = 0; i < places(p); i++)
        due = fmin(due, worker_next_check(&p->workers[i]));
    return due;
}

void pool_give_up(pool *p) {
    p->given_up = true;
    for (size_t i = 0; i < places(p); i++)
        if (p->workers[i].state == WORKER_BUSY)
            worker_dismiss(&p->workers[i], NULL);
}

static void init_lane(pool_lane *lane, const void *group) {
    *lane = (pool_lane){.last_index = UINT64_MAX, .group = group ? group : lane};
    list_init(&lane->tasks);
    list_init(&lane->link);
}

static bool start_all(pool *p, loop *l) {
    for (size_t i = 0; i < p->config.workers; i++)
        if (!worker_start(&p->workers[i]))
            return false;
    while (count_in_state(p, WORKER_STARTING)) {
        loop_wait(l, now_ms() + 100);
        for (size_t i = 0; i < p->config.workers; i++)
            worker_check(&p->workers[i], now_ms());
    }
    errno = ECHILD;
    return count_in_state(p, WORKER_FREE) > 0;
}

pool *pool_open(loop *l, const pool_config *config) {
    pool *p = calloc(1, sizeof *p + (config->workers + SPARE_PLACES) * sizeof *p->workers);
    if (!p)
        return NULL;
    p->config = *config;
    init_lane(&p->singles, NULL);
    list_init(&p->lanes);
    const bool has_cores = cores_create(&p->cores, places(p));
    for (size_t i = 0; i < places(p); i++) {
        core_account cores = p->cores;
        cores.place = i;
        worker_init(&p->workers[i], l, &p->config, cores);
    }
    if (has_cores && start_all(p, l))
        return p;
    int error = errno;
    pool_close(p);
    errno = error;
    return NULL;
}

void pool_add_cores(pool *p, size_t count) {
    p->extra_cores += count;
}

void pool_close(pool *p) {
    if (!p)
        return;
    for (size_t i = 0; i < places(p); i++)
        worker_end(&p->workers[i]);
    cores_close(&p->cores);
    free(p);
}

bool pool_has_room(const pool *p) {
    return p->singles.count < p->config.queue ||
           p->singles.count < p->config.queue + count_in_state(p, WORKER_FREE);
}

void pool_submit(pool *p, pool_lane *lane, pool_task *task) {
    task->lane = lane ? lane : &p->singles;
    task->seat = NULL;
    task->order = p->submitted++;
    task->timeout_ms = 0;
    task->workers_killed = 0;
    task->proved_slow = false;
    task->has_journal = false;
    task_enqueue(task);
}

void pool_cancel(pool_task *task) {
    task_drop_journal(task);
    task_detach(task);
}

void pool_lane_open(pool *p, pool_lane *lane, const void *group) {
    init_lane(lane, group);
    list_append(&p->lanes, &lane->link);
    p->lane_count++;
}

void pool_lane_close(pool *p, pool_lane *lane) {
    list_remove(&lane->link);
    p->lane_count--;
}

size_t pool_lane_count(const pool *p) {
    return p->lane_count;
}

size_t pool_worker_count(const pool *p) {
    return p->config.workers;
}

pool_stats pool_statistics(const pool *p) {
    pool_stats stats = {.waiting = p->singles.count};
    for (size_t i = 0; i < places(p); i++) {
        const worker *w = &p->workers[i];
        if (w->state == WORKER_FREE || w->state == WORKER_BUSY)
            stats.workers++;
        if (w->state == WORKER_BUSY)
            stats.busy++;
        stats.restarts += w->losses;
        stats.ready = stats.ready || (i < p->config.workers && !w->failed_to_start);
    }
    return stats;
}

bool pool_owns(const pool *p, pid_t pid) {
    for (size_t i = 0; i < places(p); i++)
        if (p->workers[i].pid == pid)
            return true;
    return false;
}
