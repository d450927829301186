/* Spreads items over the pool, and hands their results back in order. It works only a bounded way ahead of
 * whoever takes them. */
#ifndef SERVER_BATCH_RUN_H
#define SERVER_BATCH_RUN_H

#include "batch/items.h"
#include "pool/pool.h"

typedef struct {
    uint64_t first, end; /* the indices to run, without `end` */
    api_bytes defaults;  /* must outlive the run */
    api_limits limits;
    const void *group; /* runs with the same one share a turn; NULL for a turn of its own */

    /* Asked for each index in order, and the text is copied at once. False fails that item. */
    bool (*read)(void *source, uint64_t index, batch_item *item);
    void *source;
    item_list *list; /* the source, where it is one: large items then wait in it, and are not copied */

    /* Where large results wait, for batch_run_take_spooled(). With NULL they stay in memory. */
    const spool_place *result_place;

    /* Told that batch_run_take() has a result. It must not call this interface. May be NULL. */
    void (*on_result)(void *context);
    void *context;
} batch_run_config;

typedef struct batch_run batch_run;

/* For all of a list, which must outlive the run. */
batch_run_config batch_run_config_for(item_list *items, api_limits limits);

/* NULL without memory. */
batch_run *batch_run_start(worker_pool *pool, const batch_run_config *config);

/* Stops whatever is not yet answered. */
void batch_run_free(batch_run *run);

/* The next result, for the caller to release; false where it has not come yet, or there are no more. */
bool batch_run_take(batch_run *run, api_response *result);

/* The same for a run with a `result_place`. A large result has no body: that is in `*large`, which must be
 * empty, and is then the caller's to release. */
bool batch_run_take_spooled(batch_run *run, api_response *result, body_spool *large);

/* Why a result may be no fault of its item's. */
typedef enum {
    SETBACK_NONE,
    SETBACK_SHORTAGE, /* the daemon had no memory or disk for the item or its result */
    SETBACK_KILLED    /* its workers got SIGKILL */
} batch_setback;

/* Of the result that would be taken next. */
batch_setback batch_run_next_setback(const batch_run *run);

/* Every result has been taken. */
bool batch_run_finished(const batch_run *run);

uint64_t batch_run_unanswered(const batch_run *run);
uint64_t batch_run_taken(const batch_run *run);

#endif
