/* A chunk that this daemon holds, on its way through the pool. */
#ifndef SERVER_JOBS_CLAIM_H
#define SERVER_JOBS_CLAIM_H

#include "batch/run.h"
#include "store/store.h"

typedef struct {
    list link;
    job_chunk chunk;
    api_bytes unread; /* of the chunk's items */
    batch_run *run;   /* NULL once it is halted */
    chunk_results unsaved;
    double renewed_ms;
    size_t place; /* the runner's */
} claim;

/* Takes over the chunk. NULL without memory; its lease then runs out. */
claim *claim_start(job_chunk chunk, pool *p, api_limits limits, const void *group);

/* Moves results into `unsaved`, and returns true where that is now as large as one save should be. */
bool claim_gather(claim *c);

/* What `unsaved` held is now stored. */
void claim_saved(claim *c);

/* Stops its work, and keeps what is unsaved. */
void claim_halt(claim *c);

void claim_free(claim *c);

#endif
