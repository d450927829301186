/* The driver of sql.h for PostgreSQL, which several daemons can share. */
#include "store/schema.h"
#include "store/sql.h"
#include "text/buffer.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

/* PostgreSQL's numbers for its types, from pg_type, and libpq's for the binary format. */
enum { OID_BYTEA = 17, OID_INT8 = 20, OID_INT4 = 23, OID_TEXT = 25, BINARY = 1 };

/* How long the server may be silent. Deleting a large job takes a while; a greeting does not. */
enum { STATEMENT_MS = 120000, GREETING_MS = 5000 };

static bool send_statement(PGconn *connection, const char *text, const sql_value *parameters) {
    if (!parameters)
        return PQsendQuery(connection, text);
    static const Oid oids[] = {[SQL_INTEGER] = OID_INT8, [SQL_TEXT] = OID_TEXT, [SQL_BLOB] = OID_BYTEA};
    Oid types[SQL_MOST_VALUES];
    const char *values[SQL_MOST_VALUES];
    uint64_t integers[SQL_MOST_VALUES];
    int sizes[SQL_MOST_VALUES];
    int formats[SQL_MOST_VALUES];
    int count = 0;
    for (; parameters[count].type != SQL_END; count++) {
        const sql_value *value = &parameters[count];
        integers[count] = htobe64((uint64_t)value->integer);
        types[count] = oids[value->type];
        values[count] = value->type == SQL_INTEGER ? (const char *)&integers[count] : value->bytes.data;
        sizes[count] = (int)(value->type == SQL_INTEGER ? sizeof *integers : value->bytes.size);
        formats[count] = BINARY;
    }
    return PQsendQueryParams(connection, text, count, types, values, sizes, formats, BINARY);
}

/* libpq's own waiting has no end where a server is frozen. */
static bool await_result(sql *db, int silence_ms) {
    PGconn *connection = db->handle;
    int unsent;
    while ((unsent = PQflush(connection)) > 0 || (unsent == 0 && PQisBusy(connection))) {
        struct pollfd socket = {.fd = PQsocket(connection),
                                .events = (short)(POLLIN | (unsent ? POLLOUT : 0))};
        if (poll(&socket, 1, silence_ms) == 0) {
            sql_fail(db, STORE_UNAVAILABLE, "PostgreSQL has not answered for %d s", silence_ms / 1000);
            return false;
        }
        if (!PQconsumeInput(connection))
            break;
    }
    if (unsent >= 0 && PQstatus(connection) == CONNECTION_OK && !PQisBusy(connection))
        return true;
    sql_fail(db, STORE_UNAVAILABLE, "%s", PQerrorMessage(connection));
    return false;
}

static sql_value column_of(const PGresult *result, int row, int column) {
    sql_value value = sql_blob(PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column));
    if (PQftype(result, column) == OID_INT8 || PQftype(result, column) == OID_INT4)
        for (size_t i = 0; i < value.bytes.size; i++)
            value.integer = (int64_t)((uint64_t)value.integer << 8 | (unsigned char)value.bytes.data[i]);
    return value;
}

static size_t read_result(sql *db, const PGresult *result, sql_row_handler *on_row, void *context) {
    if (PQresultStatus(result) != PGRES_TUPLES_OK && PQresultStatus(result) != PGRES_COMMAND_OK) {
        const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
        bool full = state && strcmp(state, "53100") == 0;
        sql_fail(db, full ? STORE_DISK_FULL : STORE_UNAVAILABLE, "%s", PQresultErrorMessage(result));
        return 0;
    }
    for (int row = 0; on_row && row < PQntuples(result); row++) {
        sql_value columns[SQL_MOST_VALUES] = {0};
        for (int i = 0; i < PQnfields(result) && i < SQL_MOST_VALUES; i++)
            columns[i] = column_of(result, row, i);
        on_row(context, columns);
    }
    return (size_t)PQntuples(result);
}

static size_t run_within(sql *db, int silence_ms, const char *text, const sql_value *parameters,
                         sql_row_handler *on_row, void *context) {
    if (!send_statement(db->handle, text, parameters)) {
        sql_fail(db, STORE_UNAVAILABLE, "%s", PQerrorMessage(db->handle));
        return 0;
    }
    size_t rows = 0;
    for (PGresult *result; await_result(db, silence_ms) && (result = PQgetResult(db->handle));
         PQclear(result))
        rows += read_result(db, result, on_row, context);
    return rows;
}

static size_t run(sql *db, const char *text, const sql_value *parameters, sql_row_handler *on_row,
                  void *context) {
    return run_within(db, STATEMENT_MS, text, parameters, on_row, context);
}

static void read_version(void *version, const sql_value *columns) {
    *(int64_t *)version = columns[0].integer;
}

static int64_t schema_version(sql *db) {
    static const char find[] =
        "SELECT 1 FROM pg_class WHERE relname = 'elastica_schema' AND pg_table_is_visible(oid)";
    int64_t version = 0;
    if (!db->fault && !db->has_schema)
        db->has_schema = run_within(db, GREETING_MS, find, NULL, NULL, NULL);
    if (!db->fault && db->has_schema)
        run_within(db, GREETING_MS, "SELECT version FROM elastica_schema", &(sql_value){.type = SQL_END},
                   read_version, &version);
    return version;
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

/* libpq gives a line for each host that it has tried, and indents its advice. */
static void fail_to_connect(sql *db) {
    byte_buffer causes = {0};
    for (const char *line = PQerrorMessage(db->handle); *line; line += strspn(line, "\n")) {
        const size_t size = strcspn(line, "\n");
        if (*line != '\t')
            buffer_printf(&causes, "%s%.*s", causes.size ? "; " : "", (int)size, line);
        line += size;
    }
    sql_fail(db, STORE_UNAVAILABLE, "%s", buffer_string(&causes) ? causes.data : "out of memory");
    buffer_release(&causes);
}

/* What comes before the location is a default that it may override. A standby is passed over, so that of
 * several hosts the primary is found, also after a promotion. */
static void connect_to(sql *db, const char *location) {
    const char *names[] = {"connect_timeout",      "tcp_user_timeout", "fallback_application_name",
                           "target_session_attrs", "dbname",           NULL};
    const char *values[] = {"5", "15000", "elasticad", "read-write", location, NULL};
    db->has_schema = false;
    db->handle = PQconnectdbParams(names, values, 1);
    if (PQstatus(db->handle) != CONNECTION_OK || PQsetnonblocking(db->handle, 1) != 0)
        fail_to_connect(db);
    PQsetNoticeProcessor(db->handle, ignore_notice, NULL);
}

static void disconnect(sql *db) {
    PQfinish(db->handle);
    db->handle = NULL;
}

/* EXTERNAL turns off PostgreSQL's own compression, which is slower than the fits that it would store. */
static const char *const migrations[SCHEMA_VERSION] = {
    SCHEMA_1("BYTEA") "ALTER TABLE elastica_chunks ALTER items SET STORAGE EXTERNAL;"
                      "ALTER TABLE elastica_results ALTER lines SET STORAGE EXTERNAL;"
                      "CREATE OR REPLACE FUNCTION elastica_now_ms() RETURNS BIGINT LANGUAGE sql STABLE AS "
                      "'SELECT CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)';"
                      "CREATE TABLE elastica_schema (version BIGINT NOT NULL);"
                      "INSERT INTO elastica_schema VALUES (1)",
};

/* The timeout frees the rows of a daemon that freezes in mid-transaction. */
#define BEGIN "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '15s'"

const sql_driver postgres_driver = {
    .connect = connect_to,
    .disconnect = disconnect,
    .run = run,
    .schema_version = schema_version,
    .migrations = migrations,
    .begin_migration = BEGIN "; SELECT pg_advisory_xact_lock(1162625363)", /* daemons may start together */
    .begin_durable = BEGIN "; SELECT set_config('synchronous_commit', 'local', true) "
                           "WHERE current_setting('synchronous_commit') = 'off'",
    .begin = BEGIN,
    .blob_slice = 1 << 20,
    .skip_locked = "FOR UPDATE SKIP LOCKED",
};
