/* Stores a new job: its items in chunks, within the quota, and once for each idempotency key. */
#include "base/digits.h"
#include "base/sha256.h"
#include "store/chunk_items.h"
#include "store/room.h"
#include "store/store.h"

enum {
    /* A job of any size is many chunks, so that many daemons can share it. */
    CHUNKS_WANTED = 32,
    LEAST_ITEMS_A_CHUNK = 8,   /* each chunk costs a claim and a save */
    MOST_ITEMS_A_CHUNK = 2048, /* bounds what one daemon takes from the others at once */
    /* A chunk ends once it has this many, since a claim reads it whole. */
    BYTES_A_CHUNK = 256 << 10,
    BYTES_A_JOB = 256 /* against the quota, for its row */
};

typedef struct {
    uint64_t bytes;
    char digest[2 * SHA256_DIGEST_SIZE + 1];
} summary;

static void fail_to_read(sql *db) {
    sql_fail(db, STORE_UNAVAILABLE, "a job's items could not be read back from the spool");
}

/* Packs the chunk that starts at `first`, and returns its end. */
static uint64_t pack_chunk(sql *db, item_list *items, uint64_t first, uint64_t most, byte_buffer *packed) {
    uint64_t end = first;
    packed->size = 0;
    for (batch_item item; end < item_list_count(items) && end - first < most && packed->size < BYTES_A_CHUNK;
         end++) {
        if (item_list_read(items, end, &item))
            chunk_items_append(packed, item);
        else
            packed->failed = true;
    }
    item_list_rest(items);
    if (packed->failed)
        fail_to_read(db);
    return end;
}

static void hash_item(struct sha256_ctx *hash, batch_item item) {
    const uint32_t head = chunk_item_head(item);
    sha256_update(hash, sizeof head, (const uint8_t *)&head);
    sha256_update(hash, item.text.size, (const uint8_t *)item.text.data);
}

/* The digest is of the items as they are stored, after the defaults as one more. */
static summary summarise(sql *db, item_list *items, bool with_digest) {
    batch_item item = {.text = item_list_defaults(items)};
    summary result = {.bytes = BYTES_A_JOB + sizeof(uint32_t) + item.text.size};
    struct sha256_ctx hash;
    sha256_init(&hash);
    hash_item(&hash, item);
    for (uint64_t index = 0; index < item_list_count(items) && !db->fault; index++) {
        result.bytes += sizeof(uint32_t) + item_list_size_at(items, index);
        if (!with_digest)
            continue;
        if (item_list_read(items, index, &item))
            hash_item(&hash, item);
        else
            fail_to_read(db);
    }
    item_list_rest(items);
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_finish(&hash, digest);
    write_hex(result.digest, digest, sizeof digest);
    return result;
}

static void insert_chunks(sql *db, item_list *items, const job_progress *job) {
    uint64_t most = job->total / CHUNKS_WANTED;
    most = most < LEAST_ITEMS_A_CHUNK  ? LEAST_ITEMS_A_CHUNK
           : most > MOST_ITEMS_A_CHUNK ? MOST_ITEMS_A_CHUNK
                                       : most;
    byte_buffer packed = {0};
    for (uint64_t first = 0, end; first < job->total && !db->fault; first = end) {
        end = pack_chunk(db, items, first, most, &packed);
        sql_run(db,
                "INSERT INTO elastica_chunks (job, first_index, next_index, end_index, items) VALUES ($1, "
                "$2, $2, $3, $4)",
                SQL_WITH(sql_text(job->id.text), sql_integer(first), sql_integer(end),
                         sql_blob(packed.data, packed.size)));
    }
    buffer_release(&packed);
}

/* False where the key is taken. A job with no items is done at once. */
static bool insert_job(job_store *store, item_list *items, const char *key, const summary *about,
                       const job_progress *job) {
    api_bytes defaults = item_list_defaults(items);
    if (key)
        sql_run(&store->db,
                "DELETE FROM elastica_jobs WHERE idempotency_key = $1 AND expires_ms <= elastica_now_ms()",
                SQL_WITH(sql_text(key)));
    return sql_run(&store->db,
                   "INSERT INTO elastica_jobs (id, idempotency_key, digest, total, bytes, defaults, "
                   "created_ms, expires_ms) "
                   "VALUES ($1, $2, $3, $4, $5, $6, elastica_now_ms(), CASE WHEN $4 = 0 THEN "
                   "elastica_now_ms() + $7 END) "
                   "ON CONFLICT (idempotency_key) DO NOTHING RETURNING 1",
                   SQL_WITH(sql_text(job->id.text), sql_text(key), sql_text(key ? about->digest : NULL),
                            sql_integer(job->total), sql_integer(about->bytes),
                            sql_blob(defaults.data, defaults.size), sql_integer(store->config->ttl_ms)));
}

static void read_id(void *id, const sql_value *columns) {
    store_id_from(columns[0].bytes, id);
}

static store_status find_earlier(job_store *store, const char *key, const summary *about, job_progress *job) {
    bool same =
        sql_query(&store->db, "SELECT id FROM elastica_jobs WHERE idempotency_key = $1 AND digest = $2",
                  SQL_WITH(sql_text(key), sql_text(about->digest)), read_id, &job->id);
    return same && store_progress(store, job) == STORE_OK ? STORE_OK : STORE_CONFLICT;
}

store_status store_submit(job_store *store, item_list *items, const char *key, job_progress *job) {
    sql *db = &store->db;
    *job = (job_progress){.total = item_list_count(items)};
    if (!store_id_draw(&job->id))
        sql_fail(db, STORE_UNAVAILABLE, "the system gives no random numbers");
    summary about = summarise(db, items, key != NULL);

    sql_run(db, db->driver->begin_durable, NULL);
    if (!insert_job(store, items, key, &about, job))
        return sql_end(db, find_earlier(store, key, &about, job));
    if (stored_bytes(store) > store->config->quota)
        return sql_end(db, STORE_OVER_QUOTA);
    need_disk(db, about.bytes);
    insert_chunks(db, items, job);
    return sql_end(db, STORE_OK);
}
