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

struct worker_pool {
    pool_config config;
    pool_lane singles;
    list_node lanes; /* of batches, the next to be served first */
    size_t lane_count;
    uint64_t submitted;
    double passed_over_ms; /* since when single requests have had every worker; else 0 */
    double expire_ms;
    const pool_worker *favoured; /* its chunk of items is not called back for single requests */
    bool given_up;
    core_account cores;
    size_t extra_cores;

    /* config.workers of them, and then two that run only when they are needed. The reserve takes single
     * requests while batch items are too slow to give way. The express worker takes quick requests while all
     * others are held by slow ones. */
    pool_worker workers[];
};

enum { RESERVE_PLACE, EXPRESS_PLACE, SPARE_PLACES };

static size_t places(const worker_pool *pool) {
    return pool->config.workers + SPARE_PLACES;
}

static pool_worker *spare_worker(worker_pool *pool, size_t place) {
    return &pool->workers[pool->config.workers + place];
}

static size_t count_in_state(const worker_pool *pool, worker_state state) {
    size_t count = 0;
    for (size_t i = 0; i < pool->config.workers; i++)
        if (pool->workers[i].state == state)
            count++;
    return count;
}

static bool runs_items(const pool_worker *worker) {
    return worker->state == WORKER_BUSY && worker->has_items;
}

static bool any_runs_items(const worker_pool *pool) {
    for (size_t i = 0; i < pool->config.workers; i++)
        if (runs_items(&pool->workers[i]))
            return true;
    return false;
}

static pool_task *first_task(const pool_lane *lane) {
    return lane->count ? CONTAINER_OF(lane->tasks.next, pool_task, link) : NULL;
}

/* The first lane with a task that may start. Its group then goes to the back, in its own order. */
static pool_lane *take_turn(worker_pool *pool) {
    pool_lane *chosen = NULL;
    for (list_node *link = pool->lanes.next; link != &pool->lanes && !chosen; link = link->next) {
        pool_lane *lane = CONTAINER_OF(link, pool_lane, link);
        if (lane->count && first_task(lane)->request.index <= lane->last_index)
            chosen = lane;
    }
    list_node *link = pool->lanes.next;
    for (size_t i = 0; chosen && i < pool->lane_count; i++) {
        list_node *next = link->next;
        if (CONTAINER_OF(link, pool_lane, link)->group == chosen->group) {
            list_remove(link);
            list_append(&pool->lanes, link);
        }
        link = next;
    }
    return chosen;
}

static void employ(worker_pool *pool, pool_worker *worker, bool takes_items, double now) {
    bool starved = pool->passed_over_ms > 0 && now - pool->passed_over_ms > STARVED_MS;
    pool_lane *lane = takes_items && (!pool->singles.count || starved) ? take_turn(pool) : NULL;
    if (pool->favoured == worker)
        pool->favoured = NULL;
    if (lane && pool->singles.count) {
        pool->favoured = worker;
        pool->passed_over_ms = 0;
    }
    if (!lane && !pool->singles.count)
        return;
    size_t takers = count_in_state(pool, WORKER_FREE);
    if (!takes_items)
        takers++; /* the reserve, which that count leaves out */
    size_t share = ((lane ? lane : &pool->singles)->count + takers - 1) / takers;
    worker_assign(worker, lane ? lane : &pool->singles,
                  lane || share < SINGLES_A_CHUNK ? share : SINGLES_A_CHUNK);
}

static void hand_out(worker_pool *pool, double now) {
    for (size_t i = 0; i <= pool->config.workers + RESERVE_PLACE && (pool->singles.count || pool->lane_count);
         i++)
        if (pool->workers[i].state == WORKER_FREE)
            employ(pool, &pool->workers[i], i < pool->config.workers, now);
    for (size_t i = 0; i < pool->config.workers && pool->singles.count; i++)
        if (runs_items(&pool->workers[i]) && &pool->workers[i] != pool->favoured)
            worker_call_back(&pool->workers[i]);
    bool passed_over = pool->lane_count && !any_runs_items(pool) && !count_in_state(pool, WORKER_FREE);
    if (!passed_over || pool->passed_over_ms == 0)
        pool->passed_over_ms = passed_over ? now : 0;
}

/* Busy workers may borrow the cores of those that have nothing to do. */
static void lend_cores(worker_pool *pool) {
    int idle = (int)(pool->config.workers + pool->extra_cores);
    for (size_t i = 0; i < places(pool); i++)
        if (pool->workers[i].state == WORKER_BUSY)
            idle--;
    cores_set_idle(&pool->cores, idle);
}

static double staff_reserve(worker_pool *pool, double now) {
    pool_worker *reserve = spare_worker(pool, RESERVE_PLACE);
    if (reserve->state == WORKER_FREE && (!pool->lane_count || now - reserve->since_ms > SPARE_IDLE_MS))
        worker_dismiss(reserve, NULL);
    if (reserve->state != WORKER_ABSENT || !pool->singles.count || !any_runs_items(pool))
        return NEVER;
    double due = fmax(first_task(&pool->singles)->arrived_ms + RESERVE_AFTER_MS, reserve->check_ms);
    if (now < due)
        return due;
    worker_start(reserve);
    return now;
}

static pool_task *first_quick_task(const worker_pool *pool) {
    LIST_EACH(link, &pool->singles.tasks) {
        pool_task *task = CONTAINER_OF(link, pool_task, link);
        if (task_seems_quick(task))
            return task;
    }
    return NULL;
}

/* Since when every worker that could take a single request has been inside one request; else NEVER. */
static double all_held_since(worker_pool *pool) {
    const pool_worker *reserve = spare_worker(pool, RESERVE_PLACE);
    double since = reserve->state != WORKER_ABSENT || any_runs_items(pool) ? worker_held_since(reserve) : 0;
    for (size_t i = 0; i < pool->config.workers; i++)
        since = fmax(since, worker_held_since(&pool->workers[i]));
    return since;
}

/* Starts, employs and ends the express worker. Returns when to look again. */
static double run_express(worker_pool *pool, double now) {
    pool_worker *express = spare_worker(pool, EXPRESS_PLACE);
    const bool is_free = express->state == WORKER_FREE;
    if (is_free && now - express->since_ms > SPARE_IDLE_MS) {
        worker_dismiss(express, NULL);
        return NEVER;
    }
    const double retires = is_free ? express->since_ms + SPARE_IDLE_MS : NEVER;
    if (!pool->singles.count || (!is_free && express->state != WORKER_ABSENT))
        return retires;
    const double held = all_held_since(pool);
    if (held == NEVER)
        return is_free ? now + EXPRESS_AFTER_MS : NEVER;
    const double due = is_free ? held + EXPRESS_AFTER_MS : fmax(held + EXPRESS_START_MS, express->check_ms);
    if (now < due)
        return due;
    pool_task *task = first_quick_task(pool);
    if (task && is_free)
        worker_assign_on_trial(express, task);
    else if (task)
        worker_start(express);
    return retires;
}

static double staff(worker_pool *pool, double now) {
    double due = staff_reserve(pool, now);
    for (size_t i = 0; i < pool->config.workers; i++) {
        pool_worker *worker = &pool->workers[i];
        if (worker->state == WORKER_ABSENT && (now < worker->check_ms || !worker_start(worker)))
            due = fmin(due, worker->check_ms);
    }
    return due;
}

static double expire_waiting(worker_pool *pool, double now) {
    if (now >= pool->expire_ms) {
        pool->expire_ms = now + EXPIRE_EVERY_MS;
        LIST_EACH(link, &pool->singles.tasks) {
            pool_task *task = CONTAINER_OF(link, pool_task, link);
            if (now - task->arrived_ms > EXPIRE_EVERY_MS && now > task_deadline_ms(task, 0))
                task_fail(task, "timeout", "No worker was free within timeout_ms. Raise it, or try again.");
        }
    }
    return pool->singles.count ? pool->expire_ms : NEVER;
}

static void refuse_lane(pool_lane *lane) {
    while (lane->count && first_task(lane)->request.index <= lane->last_index)
        task_fail(first_task(lane), "shutting_down",
                  "The daemon stopped before this was done. Send it again.");
}

static double refuse_all(worker_pool *pool) {
    refuse_lane(&pool->singles);
    LIST_EACH(link, &pool->lanes) {
        refuse_lane(CONTAINER_OF(link, pool_lane, link));
    }
    return NEVER;
}

double pool_step(worker_pool *pool) {
    if (pool->given_up)
        return refuse_all(pool);
    double now = now_ms();
    for (size_t i = 0; i < places(pool); i++)
        worker_check(&pool->workers[i], now);
    hand_out(pool, now);
    double due = run_express(pool, now);
    lend_cores(pool);
    due = fmin(due, fmin(expire_waiting(pool, now), staff(pool, now)));
    for (size_t i = 0; i < places(pool); i++)
        due = fmin(due, worker_next_check(&pool->workers[i]));
    return due;
}

void pool_give_up(worker_pool *pool) {
    pool->given_up = true;
    for (size_t i = 0; i < places(pool); i++)
        if (pool->workers[i].state == WORKER_BUSY)
            worker_dismiss(&pool->workers[i], NULL);
}

static void init_lane(pool_lane *lane, const void *group) {
    *lane = (pool_lane){.last_index = UINT64_MAX, .group = group ? group : lane};
    list_init(&lane->tasks);
    list_init(&lane->link);
}

static bool start_all(worker_pool *pool, event_loop *loop) {
    for (size_t i = 0; i < pool->config.workers; i++)
        if (!worker_start(&pool->workers[i]))
            return false;
    while (count_in_state(pool, WORKER_STARTING)) {
        loop_wait(loop, now_ms() + 100);
        for (size_t i = 0; i < pool->config.workers; i++)
            worker_check(&pool->workers[i], now_ms());
    }
    errno = ECHILD;
    return count_in_state(pool, WORKER_FREE) > 0;
}

worker_pool *pool_open(event_loop *loop, const pool_config *config) {
    worker_pool *pool = calloc(1, sizeof *pool + (config->workers + SPARE_PLACES) * sizeof *pool->workers);
    if (!pool)
        return NULL;
    pool->config = *config;
    init_lane(&pool->singles, NULL);
    list_init(&pool->lanes);
    const bool has_cores = cores_create(&pool->cores, places(pool));
    for (size_t i = 0; i < places(pool); i++) {
        core_account cores = pool->cores;
        cores.place = i;
        worker_init(&pool->workers[i], loop, &pool->config, cores);
    }
    if (has_cores && start_all(pool, loop))
        return pool;
    int error = errno;
    pool_close(pool);
    errno = error;
    return NULL;
}

void pool_add_cores(worker_pool *pool, size_t count) {
    pool->extra_cores += count;
}

void pool_close(worker_pool *pool) {
    if (!pool)
        return;
    for (size_t i = 0; i < places(pool); i++)
        worker_end(&pool->workers[i]);
    cores_close(&pool->cores);
    free(pool);
}

bool pool_has_room(const worker_pool *pool) {
    return pool->singles.count < pool->config.queue ||
           pool->singles.count < pool->config.queue + count_in_state(pool, WORKER_FREE);
}

void pool_submit(worker_pool *pool, pool_lane *lane, pool_task *task) {
    task->lane = lane ? lane : &pool->singles;
    task->seat = NULL;
    task->order = pool->submitted++;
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

void pool_lane_open(worker_pool *pool, pool_lane *lane, const void *group) {
    init_lane(lane, group);
    list_append(&pool->lanes, &lane->link);
    pool->lane_count++;
}

void pool_lane_close(worker_pool *pool, pool_lane *lane) {
    list_remove(&lane->link);
    pool->lane_count--;
}

size_t pool_lane_count(const worker_pool *pool) {
    return pool->lane_count;
}

size_t pool_worker_count(const worker_pool *pool) {
    return pool->config.workers;
}

pool_stats pool_statistics(const worker_pool *pool) {
    pool_stats stats = {.waiting = pool->singles.count};
    for (size_t i = 0; i < places(pool); i++) {
        const pool_worker *worker = &pool->workers[i];
        if (worker->state == WORKER_FREE || worker->state == WORKER_BUSY)
            stats.workers++;
        if (worker->state == WORKER_BUSY)
            stats.busy++;
        stats.restarts += worker->losses;
        stats.ready = stats.ready || (i < pool->config.workers && !worker->failed_to_start);
    }
    return stats;
}

bool pool_owns(const worker_pool *pool, pid_t pid) {
    for (size_t i = 0; i < places(pool); i++)
        if (pool->workers[i].pid == pid)
            return true;
    return false;
}
