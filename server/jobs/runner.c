#include "jobs/runner.h"

#include "base/clock.h"
#include "base/log.h"

#include <sys/param.h>

enum {
    BUSY_ROUND_MS = 100, /* between saves: fewer commits, against work that a crash loses */
    IDLE_ROUND_MS = 250, /* to find jobs that other daemons took in */
    RETRY_MS = 500,      /* between rounds while the database fails */
    TIDY_MS = 1000,      /* between deletions of expired jobs */
    RENEW_MS = 1000,     /* at most; it is also how a daemon learns that another has deleted the job */
    AHEAD_MS = 200,      /* of work is kept claimed, to ride out a slow commit */

    /* These keep the daemon's memory small, whatever the jobs. A chunk is in memory only during its round. */
    MOST_CLAIMED_BYTES = 32 << 20,
    MOST_BYTES_CLAIMED_A_ROUND = 4 << 20,
    MOST_UNSAVED_BYTES = 8 << 20,
    MOST_BYTES_A_SAVE = 2 << 20
};

static claim *claim_at(list *link) {
    return CONTAINER_OF(link, claim, link);
}

static size_t claim_count(const runner *r) {
    size_t count = 0;
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++)
        count += r->places[i].claims;
    return count;
}

static size_t bytes_a_save(const runner *r) {
    return MIN(MOST_UNSAVED_BYTES / MAX(claim_count(r), 1), MOST_BYTES_A_SAVE);
}

static void drop(runner *r, claim *c) {
    r->places[c->place].claims--;
    claim_free(c);
}

static void note_health(runner *r, const store_call *call) {
    if (call->status != r->health && call->status != STORE_OK)
        log_message(LOG_ERROR, "database_failed", "jobs wait, while fits and batches go on: %s", call->error);
    else if (call->status != r->health)
        log_message(LOG_INFO, "database_recovered", "jobs go on");
    r->health = call->status;
}

/* A round that outlasts a lease claims again what we are working on. That has only renewed the lease. */
static bool holds_already(runner *r, const job_chunk *chunk) {
    LIST_EACH(link, &r->claims) {
        const job_chunk *held = &claim_at(link)->chunk;
        if (held->first == chunk->first && strcmp(held->job.text, chunk->job.text) == 0)
            return true;
    }
    return false;
}

static void on_round_done(store_call *call) {
    runner *r = CONTAINER_OF(call, runner, round.call);
    job_round *round = &r->round;
    r->in_round = false;
    note_health(r, call);
    for (const round_save *save = round->saves; save < round->saves + round->save_count; save++) {
        claim *c = save->claim;
        if (save->outcome == STORE_OK)
            claim_saved(c);
        bool over = save->outcome == STORE_OK && (save->release || c->chunk.next == c->chunk.end);
        if (over || save->outcome == STORE_MISSING)
            drop(r, c);
        r->hurry = r->hurry || (over && list_empty(&r->claims));
    }
    for (size_t i = 0; i < round->claimed_count; i++) {
        if (holds_already(r, &round->claimed[i].chunk)) {
            job_chunk_release(&round->claimed[i].chunk);
            continue;
        }
        size_t place = round->claimed[i].wish;
        claim *c = claim_start(round->claimed[i].chunk, &r->setup, &r->places[place]);
        if (!c)
            continue;
        c->place = place;
        list_append(&r->claims, &c->link);
        r->places[place].job = c->chunk.job;
        r->places[place].claims++;
        if (r->stopping)
            claim_halt(c);
    }
}

/* Also keeps a moving average of how fast each job goes. */
static void plan_saves(runner *r, double now) {
    job_round *round = &r->round;
    double gathered[STORE_MOST_OPEN_JOBS] = {0};
    double elapsed_ms = fmax(now - r->round_ms, 1);
    LIST_EACH(link, &r->claims) {
        claim *c = claim_at(link);
        uint64_t before = c->unsaved.count;
        r->hurry = claim_gather(c, bytes_a_save(r)) || r->hurry;
        gathered[c->place] += (double)(c->unsaved.count - before);
        if (c->unsaved.count || c->halted || now - c->renewed_ms >= fmin(r->lease_ms / 4, RENEW_MS))
            round->saves[round->save_count++] =
                (round_save){&c->chunk, &c->unsaved, c->halted, STORE_UNAVAILABLE, c};
    }
    double weight = elapsed_ms / (elapsed_ms + BUSY_ROUND_MS / 4.0);
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++) {
        double *rate = &r->places[i].items_a_ms;
        *rate = r->places[i].claims ? *rate + weight * (gathered[i] / elapsed_ms - *rate) : 0;
    }
}

static void plan_claims(runner *r) {
    job_round *round = &r->round;
    double backlog[STORE_MOST_OPEN_JOBS] = {0};
    size_t held_bytes = 0;
    LIST_EACH(link, &r->claims) {
        const claim *c = claim_at(link);
        backlog[c->place] += (double)claim_backlog(c);
        held_bytes += c->chunk.stored_size;
    }
    round->room = MOST_CLAIMS - claim_count(r);
    round->room_bytes =
        MIN(MOST_CLAIMED_BYTES - MIN(held_bytes, MOST_CLAIMED_BYTES), MOST_BYTES_CLAIMED_A_ROUND);
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++) {
        double wanted = 2 * (double)pool_worker_count(r->setup.pool) + r->places[i].items_a_ms * AHEAD_MS;
        round->wishes[i] = (round_wish){.items = (uint64_t)fmax(wanted - backlog[i], 0)};
        if (r->places[i].claims)
            round->wishes[i].job = r->places[i].job;
    }
}

static void start_round(runner *r, double now) {
    job_round *round = &r->round;
    round->save_count = 0;
    round->claimed_count = 0;
    round->room = 0;
    round->idle = list_empty(&r->claims) || r->health == STORE_DISK_FULL;
    /* Tidying writes, even with nothing to delete. So a database that can only be read never seems to
     * recover. */
    round->tidy = !r->stopping && (now - r->tidied_ms >= TIDY_MS || r->health != STORE_OK);
    if (round->tidy)
        r->tidied_ms = now;
    r->hurry = false;
    plan_saves(r, now);
    if (!r->stopping)
        plan_claims(r);
    r->round_ms = now;
    r->in_round = true;
    store_thread_post(r->thread, &round->call);
}

static double round_due_ms(runner *r) {
    if (r->health != STORE_OK)
        return r->round_ms + RETRY_MS;
    bool finished = false;
    LIST_EACH(link, &r->claims) {
        const claim *c = claim_at(link);
        finished = finished || c->halted || (c->run && batch_run_unanswered(c->run) == 0);
    }
    if (r->hurry || finished)
        return 0;
    return r->round_ms + (list_empty(&r->claims) ? IDLE_ROUND_MS : fmin(BUSY_ROUND_MS, r->lease_ms / 4));
}

double runner_step(runner *r) {
    const bool may_get_claims = r->in_round && r->round.room;
    const bool cannot_save = r->health != STORE_OK;
    if (r->stopping && (list_empty(&r->claims) ? !may_get_claims : cannot_save))
        r->stopped = true;
    if (r->in_round || r->stopped)
        return NEVER;
    double now = now_ms();
    double due = round_due_ms(r);
    if (now < due)
        return due;
    start_round(r, now);
    return NEVER;
}

void runner_init(runner *r) {
    list_init(&r->claims);
    r->round.call = (store_call){.run = round_run, .on_done = on_round_done};
    r->hurry = true;
}

void runner_notice(runner *r) {
    r->hurry = true;
}

void runner_forget(runner *r, const store_id *job) {
    LIST_EACH(link, &r->claims) {
        if (strcmp(claim_at(link)->chunk.job.text, job->text) == 0)
            claim_halt(claim_at(link));
    }
}

void runner_stop(runner *r) {
    r->stopping = true;
    LIST_EACH(link, &r->claims) {
        if (!r->in_round)
            claim_gather(claim_at(link), bytes_a_save(r));
        claim_halt(claim_at(link));
    }
}

void runner_release(runner *r) {
    LIST_EACH(link, &r->claims) {
        claim_free(claim_at(link));
    }
}
