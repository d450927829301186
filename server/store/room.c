#include "store/room.h"

enum { CHECKS_A_QUOTA = 32 /* the sum reads every job, so it is not taken for each save */ };

uint64_t stored_bytes(job_store *store) {
    return (uint64_t)sql_integer_of(&store->db,
                                    "SELECT CAST(coalesce(sum(bytes), 0) AS BIGINT) FROM elastica_jobs "
                                    "WHERE expires_ms IS NULL OR expires_ms > elastica_now_ms()",
                                    NULL);
}

void need_disk(sql *db, uint64_t bytes) {
    if (!db->fault && db->driver->has_room && !db->driver->has_room(db, bytes))
        sql_fail(db, STORE_DISK_FULL, "the job database's disk is full. Delete jobs, or free some space");
}

void need_room_for_results(job_store *store, uint64_t bytes) {
    need_disk(&store->db, bytes);
    store->unchecked_bytes += bytes;
    if (store->unchecked_bytes < store->config->quota / CHECKS_A_QUOTA)
        return;
    if (stored_bytes(store) > 2 * store->config->quota)
        sql_fail(&store->db, STORE_DISK_FULL,
                 "stored jobs take over twice --job-quota. Delete jobs, or raise it");
    if (!store->db.fault)
        store->unchecked_bytes = 0;
}
