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

static chunk_claim *claim_at(list_node *link) {
    return CONTAINER_OF(link, chunk_claim, link);
}

static size_t claim_count(const job_runner *runner) {
    size_t count = 0;
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++)
        count += runner->places[i].claims;
    return count;
}

static size_t bytes_a_save(const job_runner *runner) {
    return MIN(MOST_UNSAVED_BYTES / MAX(claim_count(runner), 1), MOST_BYTES_A_SAVE);
}

static void drop(job_runner *runner, chunk_claim *claim) {
    runner->places[claim->place].claims--;
    claim_free(claim);
}

static void note_health(job_runner *runner, const store_call *call) {
    if (call->status != runner->health && call->status != STORE_OK)
        log_message(LOG_ERROR, "database_failed", "jobs wait, while fits and batches go on: %s", call->error);
    else if (call->status != runner->health)
        log_message(LOG_INFO, "database_recovered", "jobs go on");
    runner->health = call->status;
}

/* A round that outlasts a lease claims again what we are working on. That has only renewed the lease. */
static bool holds_already(job_runner *runner, const job_chunk *chunk) {
    LIST_EACH(link, &runner->claims) {
        const job_chunk *held = &claim_at(link)->chunk;
        if (held->first == chunk->first && strcmp(held->job.text, chunk->job.text) == 0)
            return true;
    }
    return false;
}

static void on_round_done(store_call *call) {
    job_runner *runner = CONTAINER_OF(call, job_runner, round.call);
    job_round *round = &runner->round;
    runner->in_round = false;
    note_health(runner, call);
    for (const round_save *save = round->saves; save < round->saves + round->save_count; save++) {
        chunk_claim *claim = save->claim;
        if (save->outcome == STORE_OK)
            claim_saved(claim);
        bool over = save->outcome == STORE_OK && (save->release || claim->chunk.next == claim->chunk.end);
        if (over || save->outcome == STORE_MISSING)
            drop(runner, claim);
        runner->hurry = runner->hurry || (over && list_empty(&runner->claims));
    }
    for (size_t i = 0; i < round->claimed_count; i++) {
        if (holds_already(runner, &round->claimed[i].chunk)) {
            job_chunk_release(&round->claimed[i].chunk);
            continue;
        }
        size_t place = round->claimed[i].wish;
        chunk_claim *claim = claim_start(round->claimed[i].chunk, &runner->setup, &runner->places[place]);
        if (!claim)
            continue;
        claim->place = place;
        list_append(&runner->claims, &claim->link);
        runner->places[place].job = claim->chunk.job;
        runner->places[place].claims++;
        if (runner->stopping)
            claim_halt(claim);
    }
}

/* Also keeps a moving average of how fast each job goes. */
static void plan_saves(job_runner *runner, double now) {
    job_round *round = &runner->round;
    double gathered[STORE_MOST_OPEN_JOBS] = {0};
    double elapsed_ms = fmax(now - runner->round_ms, 1);
    LIST_EACH(link, &runner->claims) {
        chunk_claim *claim = claim_at(link);
        uint64_t before = claim->unsaved.count;
        runner->hurry = claim_gather(claim, bytes_a_save(runner)) || runner->hurry;
        gathered[claim->place] += (double)(claim->unsaved.count - before);
        if (claim->unsaved.count || claim->halted ||
            now - claim->renewed_ms >= fmin(runner->lease_ms / 4, RENEW_MS))
            round->saves[round->save_count++] =
                (round_save){&claim->chunk, &claim->unsaved, claim->halted, STORE_UNAVAILABLE, claim};
    }
    double weight = elapsed_ms / (elapsed_ms + BUSY_ROUND_MS / 4.0);
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++) {
        double *rate = &runner->places[i].items_a_ms;
        *rate = runner->places[i].claims ? *rate + weight * (gathered[i] / elapsed_ms - *rate) : 0;
    }
}

static void plan_claims(job_runner *runner) {
    job_round *round = &runner->round;
    double backlog[STORE_MOST_OPEN_JOBS] = {0};
    size_t held_bytes = 0;
    LIST_EACH(link, &runner->claims) {
        const chunk_claim *claim = claim_at(link);
        backlog[claim->place] += (double)claim_backlog(claim);
        held_bytes += claim->chunk.stored_size;
    }
    round->room = MOST_CLAIMS - claim_count(runner);
    round->room_bytes =
        MIN(MOST_CLAIMED_BYTES - MIN(held_bytes, MOST_CLAIMED_BYTES), MOST_BYTES_CLAIMED_A_ROUND);
    for (size_t i = 0; i < STORE_MOST_OPEN_JOBS; i++) {
        double wanted =
            2 * (double)pool_worker_count(runner->setup.pool) + runner->places[i].items_a_ms * AHEAD_MS;
        round->wishes[i] = (round_wish){.items = (uint64_t)fmax(wanted - backlog[i], 0)};
        if (runner->places[i].claims)
            round->wishes[i].job = runner->places[i].job;
    }
}

static void start_round(job_runner *runner, double now) {
    job_round *round = &runner->round;
    round->save_count = 0;
    round->claimed_count = 0;
    round->room = 0;
    round->idle = list_empty(&runner->claims) || runner->health == STORE_DISK_FULL;
    /* Tidying writes, even with nothing to delete. So a database that can only be read never seems to
     * recover. */
    round->tidy = !runner->stopping && (now - runner->tidied_ms >= TIDY_MS || runner->health != STORE_OK);
    if (round->tidy)
        runner->tidied_ms = now;
    runner->hurry = false;
    plan_saves(runner, now);
    if (!runner->stopping)
        plan_claims(runner);
    runner->round_ms = now;
    runner->in_round = true;
    store_thread_post(runner->thread, &round->call);
}

static double round_due_ms(job_runner *runner) {
    if (runner->health != STORE_OK)
        return runner->round_ms + RETRY_MS;
    bool finished = false;
    LIST_EACH(link, &runner->claims) {
        const chunk_claim *claim = claim_at(link);
        finished = finished || claim->halted || (claim->run && batch_run_unanswered(claim->run) == 0);
    }
    if (runner->hurry || finished)
        return 0;
    return runner->round_ms +
           (list_empty(&runner->claims) ? IDLE_ROUND_MS : fmin(BUSY_ROUND_MS, runner->lease_ms / 4));
}

double runner_step(job_runner *runner) {
    const bool may_get_claims = runner->in_round && runner->round.room;
    const bool cannot_save = runner->health != STORE_OK;
    if (runner->stopping && (list_empty(&runner->claims) ? !may_get_claims : cannot_save))
        runner->stopped = true;
    if (runner->in_round || runner->stopped)
        return NEVER;
    double now = now_ms();
    double due = round_due_ms(runner);
    if (now < due)
        return due;
    start_round(runner, now);
    return NEVER;
}

void runner_init(job_runner *runner) {
    list_init(&runner->claims);
    runner->round.call = (store_call){.run = round_run, .on_done = on_round_done};
    runner->hurry = true;
}

void runner_notice(job_runner *runner) {
    runner->hurry = true;
}

void runner_forget(job_runner *runner, const store_id *job) {
    LIST_EACH(link, &runner->claims) {
        if (strcmp(claim_at(link)->chunk.job.text, job->text) == 0)
            claim_halt(claim_at(link));
    }
}

void runner_stop(job_runner *runner) {
    runner->stopping = true;
    LIST_EACH(link, &runner->claims) {
        if (!runner->in_round)
            claim_gather(claim_at(link), bytes_a_save(runner));
        claim_halt(claim_at(link));
    }
}

void runner_release(job_runner *runner) {
    LIST_EACH(link, &runner->claims) {
        claim_free(claim_at(link));
    }
}
