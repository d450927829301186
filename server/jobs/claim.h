/* A chunk that this daemon holds, on its way through the pool. Its items and its long results wait in spools.
 * Where an item fails for a reason of the daemon's, the claim pauses and then goes on from that item, since a
 * stored result is there for good. */
#ifndef SERVER_JOBS_CLAIM_H
#define SERVER_JOBS_CLAIM_H

#include "batch/run.h"
#include "store/store.h"

/* What all of a daemon's claims work with. */
typedef struct {
    worker_pool *pool;
    api_limits limits;
    spool_place spools;
} claim_setup;

typedef struct {
    list_node link;
    const claim_setup *setup;
    const void *group; /* whose turn in the pool it shares */
    job_chunk chunk;
    item_list *items; /* NULL while they are still in the chunk */

    batch_run *run; /* NULL while it pauses, and once it is halted */
    bool halted;
    double resume_ms;
    size_t pauses, pauses_for_kills; /* at the item that is next */

    chunk_results unsaved;
    body_spool long_line; /* what unsaved.long_line points to */
    double renewed_ms;
    size_t place; /* the runner's */
} chunk_claim;

/* Takes over the chunk. NULL without memory; its lease then runs out. */
chunk_claim *claim_start(job_chunk chunk, const claim_setup *setup, const void *group);

/* Moves results into `unsaved`, and returns true where that is now as much as one save should hold. It also
 * ends a pause whose time is up. */
bool claim_gather(chunk_claim *held, size_t most_bytes);

/* How many items it has for the pool. */
uint64_t claim_backlog(const chunk_claim *held);

/* What `unsaved` held is now stored. */
void claim_saved(chunk_claim *held);

/* Stops its work, and keeps what is unsaved. */
void claim_halt(chunk_claim *held);

void claim_free(chunk_claim *held);

#endif
