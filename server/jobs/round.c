#include "jobs/round.h"

static void save(job_store *store, round_save *entry) {
    entry->outcome = store_save(store, entry->chunk, entry->results);
    /* A chunk can be ours and yet not where we think: a commit went through, and its answer was lost. */
    if (entry->release || entry->outcome == STORE_MISSING)
        store_release(store, entry->chunk);
}

/* The job's own wish, or else a free one, which becomes the job's. NULL with neither. */
static round_wish *wish_for(job_round *round, const store_id *job) {
    round_wish *free_wish = NULL;
    for (round_wish *wish = round->wishes; wish < round->wishes + STORE_MOST_OPEN_JOBS; wish++) {
        if (strcmp(wish->job.text, job->text) == 0)
            return wish;
        if (!free_wish && !*wish->job.text)
            free_wish = wish;
    }
    if (free_wish)
        free_wish->job = *job;
    return free_wish;
}

static bool claim_one(job_store *store, job_round *round, round_wish *wish) {
    if (!wish || !wish->items || round->claimed_count == round->room || !round->room_bytes)
        return false;
    job_chunk *chunk = &round->claimed[round->claimed_count].chunk;
    if (store_claim(store, &wish->job, chunk) != STORE_OK) {
        wish->items = 0;
        return false;
    }
    round->claimed[round->claimed_count++].wish = (size_t)(wish - round->wishes);
    uint64_t items = chunk->end - chunk->next;
    wish->items -= items < wish->items ? items : wish->items;
    round->room_bytes -= chunk->items.size < round->room_bytes ? chunk->items.size : round->room_bytes;
    return true;
}

/* A chunk of each job in turn, so that none takes all the room. */
static void claim(job_store *store, job_round *round) {
    job_list open;
    store_open_jobs(store, &open);
    for (bool any = true; any;) {
        any = false;
        for (size_t i = 0; i < open.count; i++)
            any = claim_one(store, round, wish_for(round, &open.ids[i])) || any;
    }
}

store_status round_run(job_store *store, store_call *call) {
    job_round *round = CONTAINER_OF(call, job_round, call);
    if (round->tidy) /* first, since it may free the room that a save needs */
        store_tidy(store, round->idle);
    for (size_t i = 0; i < round->save_count; i++)
        save(store, &round->saves[i]);
    if (round->room)
        claim(store, round);
    return store->db.fault;
}
