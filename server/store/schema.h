/* The stored format. A release that changes it adds a migration to each driver and leaves the earlier ones as
 * they are, since every database that was ever written must still open. */
#ifndef SERVER_STORE_SCHEMA_H
#define SERVER_STORE_SCHEMA_H

enum { SCHEMA_VERSION = 1 };

/* Times are milliseconds since 1970, and a range of items is [first_index, end_index).
 *
 * A job's `expires_ms` is NULL until it is done. `digest` is the SHA-256 of a submission that has a key, and
 * `bytes` is what the job counts against the quota.
 *
 * A chunk is items still to be done, from `next_index` on; chunk_items.h describes `items`. It is `owner`'s
 * until `lease_ms`, and its row goes with its last result.
 *
 * Results are NDJSON, a line an item. So that no row is large, a long line has a range of its own, and is cut
 * into rows by `part`, from 0. The row that ends in a line feed is its range's last. `lines` is one Zstandard
 * frame, which states its size: 1 byte to 128 KiB. */
// clang-format off
#define SCHEMA_1(BLOB) \
    "CREATE TABLE elastica_jobs (" \
        "id TEXT NOT NULL PRIMARY KEY, idempotency_key TEXT UNIQUE, digest TEXT, " \
        "total BIGINT NOT NULL, done BIGINT NOT NULL DEFAULT 0, failed BIGINT NOT NULL DEFAULT 0, " \
        "bytes BIGINT NOT NULL, created_ms BIGINT NOT NULL, expires_ms BIGINT, " \
        "defaults " BLOB " NOT NULL, " \
        "CHECK (failed <= done AND done <= total));" \
    "CREATE INDEX elastica_jobs_by_time ON elastica_jobs (expires_ms, created_ms);" \
    "CREATE TABLE elastica_chunks (" \
        "job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE, " \
        "first_index BIGINT NOT NULL, next_index BIGINT NOT NULL, end_index BIGINT NOT NULL, " \
        "owner TEXT, lease_ms BIGINT NOT NULL DEFAULT 0, items " BLOB " NOT NULL, " \
        "PRIMARY KEY (job, first_index), CHECK (first_index <= next_index AND next_index < end_index));" \
    "CREATE TABLE elastica_results (" \
        "job TEXT NOT NULL REFERENCES elastica_jobs ON DELETE CASCADE, " \
        "first_index BIGINT NOT NULL, part BIGINT NOT NULL, end_index BIGINT NOT NULL, " \
        "lines " BLOB " NOT NULL, " \
        "PRIMARY KEY (job, first_index, part), CHECK (first_index < end_index));"
// clang-format on

#endif
