/* Opens a store: picks the driver, connects, and brings the schema up to date. Also makes and checks ids. */
#include "base/digits.h"
#include "store/location.h"
#include "store/schema.h"
#include "store/store.h"

#include <inttypes.h>
#include <sys/random.h>

bool store_id_draw(store_id *id) {
    unsigned char bits[sizeof id->text / 2] = {0};
    bool drawn = getrandom(bits, sizeof bits, 0) == sizeof bits;
    write_hex(id->text, bits, sizeof bits);
    return drawn;
}

bool store_id_from(api_bytes text, store_id *id) {
    *id = (store_id){""};
    if (text.size == sizeof id->text - 1)
        memcpy(id->text, text.data, text.size);
    return strspn(id->text, "0123456789abcdef") == sizeof id->text - 1;
}

job_store store_new(const store_config *config) {
    return (job_store){.config = config,
                       .db.must_exist = config->must_exist,
                       .db.driver =
                           location_is_postgres(config->location) ? &postgres_driver : &sqlite_driver};
}

void store_disconnect(job_store *store) {
    if (store->db.handle)
        store->db.driver->disconnect(&store->db);
}

static int64_t checked_version(sql *db) {
    int64_t version = db->driver->schema_version(db);
    if (version > SCHEMA_VERSION || version < 0)
        sql_fail(db, STORE_INCOMPATIBLE,
                 "the database has schema version %" PRId64
                 ", newer than this release's %d. It is left untouched: "
                 "upgrade elasticad, or choose another --database",
                 version, SCHEMA_VERSION);
    if (version == 0 && db->must_exist)
        sql_fail(db, STORE_UNAVAILABLE,
                 "no daemon has used this database; name the daemon's with --database");
    return version;
}

/* Checked each time, since a later release may share the database and upgrade it. */
static void bring_up_to_date(sql *db) {
    if (db->fault || checked_version(db) == SCHEMA_VERSION || db->fault)
        return;
    sql_run(db, db->driver->begin_migration, NULL);
    for (int64_t version = checked_version(db); !db->fault && version < SCHEMA_VERSION; version++)
        sql_run(db, db->driver->migrations[version], NULL);
    sql_end(db, STORE_OK);
}

store_status store_connect(job_store *store) {
    sql *db = &store->db;
    if (db->handle && !db->fault)
        bring_up_to_date(db);
    if (db->handle && !db->fault)
        return STORE_OK;
    store_disconnect(store); /* a connection that has gone stale is not yet a fault */
    db->fault = STORE_OK;
    db->driver->connect(db, store->config->location);
    bring_up_to_date(db);
    if (db->fault)
        store_disconnect(store);
    return db->fault;
}
