/* One visit of the job runner to the database: it saves results, renews leases, and claims more work. */
#ifndef SERVER_JOBS_ROUND_H
#define SERVER_JOBS_ROUND_H

#include "jobs/store_thread.h"

/* Chunks that one daemon holds at once. It bounds the saves of a round. */
enum { MOST_CLAIMS = 64 };

typedef struct {
    job_chunk *chunk;
    chunk_results *results;
    bool release;
    store_status outcome;
    void *claim; /* the runner's, to find again */
} round_save;

typedef struct {
    store_id job; /* empty for a place that any job may take */
    uint64_t items;
} round_wish;

typedef struct {
    store_call call;
    bool tidy, idle;
    round_save saves[MOST_CLAIMS];
    size_t save_count;
    round_wish wishes[STORE_MOST_OPEN_JOBS];
    size_t room, room_bytes; /* for new chunks */

    struct {
        job_chunk chunk;
        size_t wish;
    } claimed[MOST_CLAIMS];
    size_t claimed_count;
} job_round;

/* The store_call's run(). */
store_status round_run(job_store *store, store_call *call);

#endif
