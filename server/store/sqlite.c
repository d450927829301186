/* The driver of sql.h for SQLite: one file with a write-ahead log, and care for a disk that fills. */
#include "store/schema.h"
#include "store/sql.h"

#include <errno.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#define APPLICATION_ID "1162625363" /* "ELAS" */

enum {
    BUSY_MS = 60000, /* another connection may be storing a large job */
    RETRY_MS = 10,   /* between tries of a statement for which SQLite does not wait by itself */
};
enum {
    PAGE_BYTES = 16384,      /* as use_write_ahead_log() sets it */
    MOST_PAGES_MOVED = 1024, /* 16 MiB, which bounds how long one shrinking holds up writers */
};
enum { SPARE_BYTES = 1 << 20, SPARE_SHARE = 16 }; /* for a deletion: so many, and 1/16 of the data */

static void fail(sql *db) {
    int code = sqlite3_extended_errcode(db->handle);
    bool full = code == SQLITE_FULL || code == SQLITE_IOERR_WRITE || code == SQLITE_IOERR_SHMSIZE;
    sql_fail(db,
             full                    ? STORE_DISK_FULL
             : code == SQLITE_NOTADB ? STORE_INCOMPATIBLE
                                     : STORE_UNAVAILABLE,
             "%s: %s", sqlite3_db_filename(db->handle, "main"), sqlite3_errmsg(db->handle));
}

/* To SQLite $2 is a name, and parameters are numbered as they first appear. */
static int bind_all(sqlite3_stmt *statement, const sql_value *parameters) {
    int code = SQLITE_OK;
    for (int i = 1; i <= sqlite3_bind_parameter_count(statement) && code == SQLITE_OK; i++) {
        const sql_value *value = &parameters[sqlite3_bind_parameter_name(statement, i)[1] - '1'];
        if (value->type == SQL_INTEGER)
            code = sqlite3_bind_int64(statement, i, value->integer);
        else if (value->type == SQL_TEXT)
            code = sqlite3_bind_text64(statement, i, value->bytes.data, value->bytes.size, SQLITE_STATIC,
                                       SQLITE_UTF8);
        else
            code = sqlite3_bind_blob64(statement, i, value->bytes.data, value->bytes.size, SQLITE_STATIC);
    }
    return code;
}

static void hand_over_row(sqlite3_stmt *statement, sql_row_handler *on_row, void *context) {
    sql_value columns[SQL_MOST_VALUES] = {0};
    for (int i = 0; i < sqlite3_column_count(statement) && i < SQL_MOST_VALUES; i++) {
        if (sqlite3_column_type(statement, i) == SQLITE_INTEGER) {
            columns[i].integer = sqlite3_column_int64(statement, i);
        } else {
            const char *data = sqlite3_column_blob(statement, i);
            columns[i] = sql_blob(data, data ? (size_t)sqlite3_column_bytes(statement, i) : 0);
        }
    }
    on_row(context, columns);
}

static size_t run(sql *db, const char *text, const sql_value *parameters, sql_row_handler *on_row,
                  void *context) {
    if (!parameters) {
        if (sqlite3_exec(db->handle, text, NULL, NULL, NULL) != SQLITE_OK)
            fail(db);
        return 0;
    }
    sqlite3_stmt *statement = NULL;
    size_t rows = 0;
    int code = sqlite3_prepare_v2(db->handle, text, -1, &statement, NULL);
    if (code == SQLITE_OK && (code = bind_all(statement, parameters)) == SQLITE_OK)
        for (; (code = sqlite3_step(statement)) == SQLITE_ROW; rows++)
            if (on_row)
                hand_over_row(statement, on_row, context);
    if (code != SQLITE_DONE)
        fail(db);
    sqlite3_finalize(statement);
    return rows;
}

static int64_t schema_version(sql *db) {
    static const char query[] =
        "SELECT CASE WHEN application_id = " APPLICATION_ID " THEN user_version "
        "WHEN user_version = 0 AND NOT EXISTS (SELECT 1 FROM sqlite_schema) THEN 0 ELSE -1 END "
        "FROM pragma_application_id, pragma_user_version";
    int64_t version = sql_integer_of(db, query, NULL);
    if (version < 0)
        sql_fail(db, STORE_INCOMPATIBLE, "%s is another program's database",
                 sqlite3_db_filename(db->handle, "main"));
    /* Closing would move the log into the file, which is not ours to touch. */
    bool ours = !db->fault && version <= SCHEMA_VERSION;
    sqlite3_db_config(db->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !ours, NULL);
    return version;
}

/* INT64_MAX where the file system does not say. */
static int64_t free_disk_bytes(sql *db) {
    struct statvfs disk;
    bool known = statvfs(sqlite3_db_filename(db->handle, "main"), &disk) == 0 && disk.f_blocks > 0;
    return known ? (int64_t)(disk.f_bavail * disk.f_frsize) : INT64_MAX;
}

/* On a disk that is quite full even a deletion fails, since it too goes through the log. So room is kept for
 * one, for the new bytes in the log, and for the file to grow by all that the log then holds. */
static bool has_room(sql *db, uint64_t bytes) {
    struct stat file;
    if (stat(sqlite3_db_filename(db->handle, "main"), &file) != 0)
        return true;
    int64_t page = sql_integer_of(db, "PRAGMA page_size", NULL);
    int64_t size = page * sql_integer_of(db, "PRAGMA page_count", NULL);
    int64_t used = size - page * sql_integer_of(db, "PRAGMA freelist_count", NULL) + (int64_t)bytes;
    int64_t growth = MAX(MAX(size, used) - file.st_size, 0);
    return (int64_t)bytes + growth + SPARE_BYTES + used / SPARE_SHARE <= free_disk_bytes(db);
}

static void now_ms(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    (void)values;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    sqlite3_result_int64(context, (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000);
}

/* For its owner alone. With mknod(), since closing a descriptor would drop our other connections' locks. */
static void create_file(const char *path) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    for (char *slash = folder; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(folder, 0700);
    }
    mknod(path, S_IFREG | 0600, 0);
}

/* The first two only take on an empty file. Changing the journal does not wait for other connections. */
static void use_write_ahead_log(sql *db, bool empty) {
    static const char layout[] =
        "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL";
    int code;
    int waited_ms = 0;
    while ((code = sqlite3_exec(db->handle, empty ? layout : strrchr(layout, ';') + 1, NULL, NULL, NULL)) ==
               SQLITE_BUSY &&
           (waited_ms += RETRY_MS) < BUSY_MS)
        usleep(RETRY_MS * 1000);
    if (code != SQLITE_OK)
        fail(db);
}

static void connect_to(sql *db, const char *path) {
    if (!*path) {
        sql_fail(db, STORE_UNAVAILABLE, "there is no state folder: set --database, XDG_STATE_HOME or HOME");
        return;
    }
    if (db->must_exist && access(path, F_OK) != 0) {
        sql_fail(db, STORE_UNAVAILABLE, "%s: %s; name the daemon's database with --database", path,
                 strerror(errno));
        return;
    }
    create_file(path);
    sqlite3 *handle = NULL;
    int code = sqlite3_open_v2(path, &handle,
                               SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, NULL);
    db->handle = handle;
    if (code != SQLITE_OK || sqlite3_db_readonly(handle, "main")) {
        int error = code == SQLITE_OK ? EROFS : sqlite3_system_errno(handle);
        sql_fail(db, error == ENOSPC ? STORE_DISK_FULL : STORE_UNAVAILABLE, "%s cannot be written: %s", path,
                 code == SQLITE_OK ? "it is read-only" : strerror(error));
        return;
    }
    sqlite3_busy_timeout(handle, BUSY_MS);
    sqlite3_create_function(handle, "elastica_now_ms", 0, SQLITE_UTF8, NULL, now_ms, NULL, NULL);
    int64_t version = schema_version(db);
    if (db->fault || version > SCHEMA_VERSION || (version == 0 && db->must_exist))
        return;
    use_write_ahead_log(db, version == 0);
    sql_run(db,
            "PRAGMA foreign_keys = ON; PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY;"
            "PRAGMA journal_size_limit = 33554432",
            NULL);
}

/* The checkpoint holds up writers, so it must not wait for a reader such as a backup. */
static void shrink(sql *db) {
    if (db->fault)
        return;
    sqlite3_busy_timeout(db->handle, 0);
    int code = sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db->handle, BUSY_MS);
    /* The pages that it moves go through the log too. */
    int64_t pages = MIN(free_disk_bytes(db) / 4 / PAGE_BYTES, MOST_PAGES_MOVED);
    char vacuum[64];
    snprintf(vacuum, sizeof vacuum, "PRAGMA incremental_vacuum(%d)", (int)pages);
    if (code == SQLITE_OK && pages > 0)
        sql_run(db, vacuum, NULL);
}

static void disconnect(sql *db) {
    sqlite3_close(db->handle);
    db->handle = NULL;
}

static const char *const migrations[SCHEMA_VERSION] = {
    SCHEMA_1("BLOB") "PRAGMA application_id = " APPLICATION_ID "; PRAGMA user_version = 1",
};

/* Only a job's submission and deletion wait for the disk. Results that a power cut loses are worked out
 * again. */
const sql_driver sqlite_driver = {
    .connect = connect_to,
    .disconnect = disconnect,
    .run = run,
    .schema_version = schema_version,
    .has_room = has_room,
    .migrations = migrations,
    .begin_migration = "BEGIN IMMEDIATE",
    .begin_durable = "PRAGMA synchronous = FULL; BEGIN IMMEDIATE",
    .begin = "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE",
    .skip_locked = "", /* one connection writes at a time */
    .shrink = shrink,
};
