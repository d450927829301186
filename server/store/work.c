/* Claiming chunks and storing their results. A transaction that locks both a job and a chunk takes the job
 * first, so none can deadlock. */
#include "store/room.h"
#include "store/rows.h"
#include "store/store.h"

#include <stdio.h>
#include <sys/param.h>

#define IS_FREE "lease_ms <= elastica_now_ms()"
#define IS_OURS "job = $1 AND first_index = $2 AND owner = $3"

void job_chunk_release(job_chunk *chunk) {
    buffer_release(&chunk->items);
    buffer_release(&chunk->defaults);
}

static void read_job(void *context, const sql_value *columns) {
    job_list *jobs = context;
    if (store_id_from(columns[0].bytes, &jobs->ids[jobs->count]))
        jobs->count++;
}

store_status store_open_jobs(job_store *store, job_list *jobs) {
    jobs->count = 0;
    sql_query(&store->db,
              "SELECT id FROM elastica_jobs WHERE expires_ms IS NULL AND "
              "EXISTS (SELECT 1 FROM elastica_chunks WHERE job = id AND " IS_FREE
              ") ORDER BY created_ms LIMIT $1",
              SQL_WITH(sql_integer(STORE_MOST_OPEN_JOBS)), read_job, jobs);
    return store->db.fault;
}

static void read_chunk(void *context, const sql_value *columns) {
    job_chunk *chunk = context;
    chunk->first = (uint64_t)columns[0].integer;
    chunk->next = (uint64_t)columns[1].integer;
    chunk->end = (uint64_t)columns[2].integer;
    buffer_append(&chunk->defaults, columns[3].bytes.data, columns[3].bytes.size);
}

static void append_items(void *items, const sql_value *columns) {
    buffer_append(items, columns[0].bytes.data, columns[0].bytes.size);
}

/* Apart from the claim, and in slices: a driver holds several copies of what an UPDATE returns, and libpq
 * keeps a buffer as large as the largest row that it has seen. */
static void fetch_items(sql *db, job_chunk *chunk) {
    const size_t slice = db->driver->blob_slice;
    size_t before;
    do {
        before = chunk->items.size;
        sql_query(db,
                  slice
                      ? "SELECT substr(items, CAST($3 AS INTEGER), CAST($4 AS INTEGER)) FROM elastica_chunks "
                        "WHERE job = $1 AND first_index = $2"
                      : "SELECT items FROM elastica_chunks WHERE job = $1 AND first_index = $2",
                  SQL_WITH(sql_text(chunk->job.text), sql_integer(chunk->first), sql_integer(before + 1),
                           sql_integer(slice)),
                  append_items, &chunk->items);
    } while (slice && chunk->items.size - before == slice);
    chunk->stored_size = chunk->items.size;
}

store_status store_claim(job_store *store, const store_id *job, job_chunk *chunk) {
    sql *db = &store->db;
    char text[512];
    snprintf(
        text, sizeof text,
        "UPDATE elastica_chunks SET owner = $2, lease_ms = elastica_now_ms() + $3 "
        "WHERE job = $1 AND first_index = "
        "(SELECT first_index FROM elastica_chunks WHERE job = $1 AND " IS_FREE
        " ORDER BY first_index LIMIT 1 %s) "
        "RETURNING first_index, next_index, end_index, (SELECT defaults FROM elastica_jobs WHERE id = $1)",
        db->driver->skip_locked);
    *chunk = (job_chunk){.job = *job};
    sql_run(db, db->driver->begin, NULL);
    bool found = sql_query(db, text,
                           SQL_WITH(sql_text(job->text), sql_text(store->config->owner.text),
                                    sql_integer(store->config->lease_ms)),
                           read_chunk, chunk);
    if (found)
        fetch_items(db, chunk);
    if (chunk->items.failed || chunk->defaults.failed)
        sql_fail(db, STORE_UNAVAILABLE, "there is no memory for a job's items");
    store_status status = sql_end(db, found ? STORE_OK : STORE_MISSING);
    if (status != STORE_OK)
        job_chunk_release(chunk);
    return status;
}

/* With every line's end. */
static uint64_t results_size(const chunk_results *results) {
    return results->lines.size + (results->long_line ? spool_size(results->long_line) + 1 : 0);
}

/* This comes before the chunk is known to be ours. Results that another daemon has stored already must not
 * trip the table's CHECK, which would be taken for a fault of the database, and be tried again for ever. */
static bool count_results(job_store *store, const job_chunk *chunk, const chunk_results *results, bool last) {
    return sql_run(
        &store->db,
        "UPDATE elastica_jobs SET done = done + $2, failed = failed + $3, bytes = bytes + $4 - $5, "
        "expires_ms = CASE WHEN done + $2 = total THEN elastica_now_ms() + $6 END "
        "WHERE id = $1 AND done + $2 <= total RETURNING 1",
        SQL_WITH(sql_text(chunk->job.text), sql_integer(results->count), sql_integer(results->failed),
                 sql_integer(results_size(results)), sql_integer(last ? chunk->stored_size : 0),
                 sql_integer(store->config->ttl_ms)));
}

static bool advance_chunk(job_store *store, const job_chunk *chunk, uint64_t count, bool last) {
    sql_value parameters[] = {
        sql_text(chunk->job.text), sql_integer(chunk->first), sql_text(store->config->owner.text),
        sql_integer(chunk->next),  sql_integer(count),        sql_integer(store->config->lease_ms),
        {.type = SQL_END}};
    return sql_run(&store->db,
                   last
                       ? "DELETE FROM elastica_chunks WHERE " IS_OURS " AND next_index = $4 RETURNING 1"
                       : "UPDATE elastica_chunks SET next_index = $4 + $5, lease_ms = elastica_now_ms() + $6 "
                         "WHERE " IS_OURS " AND next_index = $4 RETURNING 1",
                   parameters);
}

/* Where the range of results that starts at `start` ends: after as many lines as fit in a row, and at least
 * one. It adds them to `*index`. */
static size_t range_end(const byte_buffer *lines, size_t start, uint64_t *index) {
    size_t end = start;
    while (end < lines->size) {
        const char *line_end = memchr(lines->data + end, '\n', lines->size - end);
        size_t next = line_end ? (size_t)(line_end + 1 - lines->data) : lines->size;
        if (end > start && next - start > ROW_BYTES)
            break;
        end = next;
        ++*index;
    }
    return end;
}

typedef struct {
    const store_id *job;
    uint64_t first_index, end_index, part;
} row_key;

static void insert_row(sql *db, row_key key, api_bytes text) {
    byte_buffer packed = {0};
    if (!row_pack(text, &packed))
        sql_fail(db, STORE_UNAVAILABLE, "there is no memory for a job's results");
    sql_run(db,
            "INSERT INTO elastica_results (job, first_index, part, end_index, lines) "
            "VALUES ($1, $2, $3, $4, $5)",
            SQL_WITH(sql_text(key.job->text), sql_integer(key.first_index), sql_integer(key.part),
                     sql_integer(key.end_index), sql_blob(packed.data, packed.size)));
    buffer_release(&packed);
}

static void insert_lines(sql *db, const job_chunk *chunk, const byte_buffer *lines) {
    row_key key = {.job = &chunk->job, .end_index = chunk->next};
    for (size_t start = 0; start < lines->size && !db->fault;) {
        key.first_index = key.end_index;
        const size_t end = range_end(lines, start, &key.end_index);
        for (key.part = 0; start < end; key.part++) {
            const size_t size = MIN(end - start, ROW_BYTES);
            insert_row(db, key, (api_bytes){lines->data + start, size});
            start += size;
        }
    }
}

static void insert_long_line(sql *db, const store_id *job, uint64_t index, body_spool *line) {
    row_key key = {.job = job, .first_index = index, .end_index = index + 1};
    byte_buffer text = {0};
    for (uint64_t start = 0; start <= spool_size(line) && !db->fault; start += ROW_BYTES) {
        const size_t size = MIN(spool_size(line) - start, ROW_BYTES);
        const char *bytes = spool_read(line, start, size);
        text.size = 0;
        if (bytes)
            buffer_append(&text, bytes, size);
        if (size < ROW_BYTES)
            buffer_char(&text, '\n');
        if (bytes && !text.failed)
            insert_row(db, key, (api_bytes){text.data, text.size});
        else
            sql_fail(db, STORE_UNAVAILABLE, "a job's result could not be read back from the spool");
        key.part++;
    }
    buffer_release(&text);
}

store_status store_save(job_store *store, const job_chunk *chunk, const chunk_results *results) {
    sql *db = &store->db;
    bool last = chunk->next + results->count == chunk->end;
    sql_run(db, db->driver->begin, NULL);
    if (results->count)
        need_room_for_results(store, results_size(results));
    bool ours = (!results->count || count_results(store, chunk, results, last)) &&
                advance_chunk(store, chunk, results->count, last);
    if (ours)
        insert_lines(db, chunk, &results->lines);
    if (ours && results->long_line)
        insert_long_line(db, &chunk->job, chunk->next + results->count - 1, results->long_line);
    return sql_end(db, ours ? STORE_OK : STORE_MISSING);
}

store_status store_release(job_store *store, const job_chunk *chunk) {
    sql_run(
        &store->db, "UPDATE elastica_chunks SET owner = NULL, lease_ms = 0 WHERE " IS_OURS,
        SQL_WITH(sql_text(chunk->job.text), sql_integer(chunk->first), sql_text(store->config->owner.text)));
    return store->db.fault;
}

store_status store_tidy(job_store *store, bool idle) {
    sql *db = &store->db;
    char text[256];
    snprintf(text, sizeof text,
             "DELETE FROM elastica_jobs WHERE id IN "
             "(SELECT id FROM elastica_jobs WHERE expires_ms <= $1 LIMIT 500 %s)",
             db->driver->skip_locked);
    sql_run(db, text, SQL_WITH(sql_integer((uint64_t)sql_integer_of(db, "SELECT elastica_now_ms()", NULL))));
    if (idle && db->driver->shrink)
        db->driver->shrink(db);
    return db->fault;
}
