/* What clients ask of a stored job. One that has expired is gone at once, whenever its rows are deleted. */
#include "store/rows.h"
#include "store/store.h"

#define IS_KEPT "(expires_ms IS NULL OR expires_ms > elastica_now_ms())"
#define PROGRESS                                                                                             \
    "total, done, failed, CASE WHEN done > 0 THEN 1 ELSE "                                                   \
    "(SELECT count(owner) FROM elastica_chunks WHERE job = id) END"

const char *job_state(const job_progress *job) {
    if (job->done == job->total)
        return "done";
    return job->begun ? "running" : "queued";
}

static void read_progress(void *context, const sql_value *columns) {
    job_progress *job = context;
    job->total = (uint64_t)columns[0].integer;
    job->done = (uint64_t)columns[1].integer;
    job->failed = (uint64_t)columns[2].integer;
    job->begun = job->done || columns[3].integer;
}

store_status store_progress(job_store *store, job_progress *job) {
    bool found = sql_query(&store->db, "SELECT " PROGRESS " FROM elastica_jobs WHERE id = $1 AND " IS_KEPT,
                           SQL_WITH(sql_text(job->id.text)), read_progress, job);
    if (store->db.fault)
        return store->db.fault;
    return found ? STORE_OK : STORE_MISSING;
}

typedef struct {
    job_visitor *visit;
    void *context;
} listing;

static void read_listing(void *context, const sql_value *columns) {
    const listing *jobs = context;
    job_listing job = {.bytes = (uint64_t)columns[5].integer,
                       .created_ms = (uint64_t)columns[6].integer,
                       .expires_ms = (uint64_t)columns[7].integer,
                       .key = columns[8].bytes};
    read_progress(&job.progress, columns);
    if (store_id_from(columns[4].bytes, &job.progress.id))
        jobs->visit(jobs->context, &job);
}

store_status store_list(job_store *store, job_visitor *visit, void *context) {
    sql_query(&store->db,
              "SELECT " PROGRESS ", id, bytes, created_ms, expires_ms, idempotency_key "
              "FROM elastica_jobs WHERE " IS_KEPT " ORDER BY created_ms, id",
              &(sql_value){.type = SQL_END}, read_listing, &(listing){visit, context});
    return store->db.fault;
}

typedef struct {
    results_place *place;
    byte_buffer *lines;
    bool unreadable;
} result_reading;

static void read_lines(void *context, const sql_value *columns) {
    result_reading *reading = context;
    size_t before = reading->lines->size;
    reading->unreadable = !row_unpack(columns[2].bytes, reading->lines);
    if (reading->unreadable)
        return;
    char *start = reading->lines->data + before;
    char *at = start;
    char *end = reading->lines->data + reading->lines->size;
    bool ends_range = end[-1] == '\n';
    for (uint64_t skipped = (uint64_t)columns[0].integer; skipped < reading->place->index && at < end;
         skipped++) {
        char *line_end = memchr(at, '\n', (size_t)(end - at));
        at = line_end ? line_end + 1 : end;
    }
    memmove(start, at, (size_t)(end - at));
    reading->lines->size -= (size_t)(at - start);
    if (ends_range)
        *reading->place = (results_place){.index = (uint64_t)columns[1].integer};
    else
        reading->place->part++;
}

store_status store_results(job_store *store, job_progress *job, results_place *place, byte_buffer *lines) {
    result_reading reading = {.place = place, .lines = lines};
    for (bool found = true; found && lines->size < ROW_BYTES && !reading.unreadable;)
        found =
            sql_query(&store->db,
                      "SELECT first_index, end_index, lines FROM elastica_results "
                      "WHERE job = $1 AND end_index > $2 AND part = $3 AND first_index = "
                      "(SELECT max(first_index) FROM elastica_results WHERE job = $1 AND first_index <= $2)",
                      SQL_WITH(sql_text(job->id.text), sql_integer(place->index), sql_integer(place->part)),
                      read_lines, &reading);
    if (reading.unreadable)
        sql_fail(&store->db, STORE_UNAVAILABLE,
                 "the results of job %s are damaged, or there is no memory for them", job->id.text);
    return store_progress(store,
                          job); /* last, so that a deletion is never taken for the end of the results */
}

store_status store_delete(job_store *store, const store_id *id) {
    sql_run(&store->db, store->db.driver->begin_durable, NULL);
    bool found = sql_run(&store->db, "DELETE FROM elastica_jobs WHERE id = $1 AND " IS_KEPT " RETURNING 1",
                         SQL_WITH(sql_text(id->text)));
    return sql_end(&store->db, found ? STORE_OK : STORE_MISSING);
}
