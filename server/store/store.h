/* Jobs in a database. Every call blocks, and a store is for one thread. Call store_connect() before each use:
 * it also recovers from the last one's fault. */
#ifndef SERVER_STORE_H
#define SERVER_STORE_H

#include "batch/items.h"
#include "store/sql.h"

/* 128 random bits, in hexadecimal. */
typedef struct {
    char text[33];
} store_id;

bool store_id_draw(store_id *id);

/* False for a text that no id has. */
bool store_id_from(api_bytes text, store_id *id);

typedef struct {
    const char *location; /* see location.h */
    store_id owner;       /* this daemon, in leases */
    uint64_t quota, ttl_ms, lease_ms;
    bool must_exist; /* a database that no daemon has made is refused, and not made */
} store_config;

typedef struct {
    const store_config *config;
    sql db;                   /* db.error describes a fault */
    uint64_t unchecked_bytes; /* of results, saved since the last look at the quota */
} job_store;

job_store store_new(const store_config *config);

/* Connects where need be, creates or migrates the schema, and refuses a newer one. */
store_status store_connect(job_store *store);
void store_disconnect(job_store *store);

/* For clients. */

typedef struct {
    store_id id;
    uint64_t total, done, failed;
    bool begun;
} job_progress;

/* "queued", "running" or "done". */
const char *job_state(const job_progress *job);

/* With STORE_OK the job is on disk. A `key`, which may be NULL, that came with the same items before gives
 * that job. */
store_status store_submit(job_store *store, item_list *items, const char *key, job_progress *job);

/* These take the id from job->id, and fill in the rest. */
store_status store_progress(job_store *store, job_progress *job);

typedef struct {
    uint64_t index;
    uint64_t part; /* above 0 in the middle of a long result */
} results_place;

/* Appends a bounded stretch of the results that follow on from `*place` with no gap, or none, and advances
 * it. */
store_status store_results(job_store *store, job_progress *job, results_place *place, byte_buffer *lines);

store_status store_delete(job_store *store, const store_id *id);

/* For an operator. */

typedef struct {
    job_progress progress;
    uint64_t bytes, created_ms, expires_ms; /* the last is 0 until it is done */
    api_bytes key;                          /* empty for none; it lasts only for the call */
} job_listing;

typedef void job_visitor(void *context, const job_listing *job);

/* Every job that has not expired, the oldest first. */
store_status store_list(job_store *store, job_visitor *visit, void *context);

/* For whoever does the work. */

typedef struct {
    store_id job;
    uint64_t first, next, end; /* items [first, end), of which those before `next` have results */
    byte_buffer items, defaults;
    size_t stored_size; /* of the items, which outlasts their buffer */
} job_chunk;

void job_chunk_release(job_chunk *chunk);

/* Jobs that a daemon works on side by side. Younger ones wait. */
enum { STORE_MOST_OPEN_JOBS = 8 };

typedef struct {
    store_id ids[STORE_MOST_OPEN_JOBS];
    size_t count;
} job_list;

/* The oldest jobs that have a chunk to claim. */
store_status store_open_jobs(job_store *store, job_list *jobs);

/* Leases the job's first chunk that nobody holds. */
store_status store_claim(job_store *store, const store_id *job, job_chunk *chunk);

typedef struct {
    byte_buffer lines;
    body_spool *long_line; /* one more result, after those and with no line end; or NULL */
    uint64_t count, failed;
} chunk_results;

/* Stores the results from chunk->next on, if any, and renews the lease. They are taken only from the lease's
 * owner, and only at the index that the chunk has reached, so each item gets exactly one. With no room for
 * them it is STORE_DISK_FULL. */
store_status store_save(job_store *store, const job_chunk *chunk, const chunk_results *results);

/* Lets another daemon have it at once. */
store_status store_release(job_store *store, const job_chunk *chunk);

/* Deletes some expired jobs; and, if `idle`, gives free space back. */
store_status store_tidy(job_store *store, bool idle);

#endif
