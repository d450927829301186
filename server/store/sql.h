/* A connection to SQLite or PostgreSQL. Statements are written once, in the SQL that both speak, with $1,
 * $2... A fault is sticky: later statements do nothing, so a caller checks once, at its end. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include "api.h"
#include "store/status.h"

#include <string.h>

enum {
    SQL_MOST_VALUES = 9,  /* parameters or columns; SQLite's driver reads one digit after the $ */
    SQL_ERROR_SIZE = 450, /* fits in a log message, with some words before it */
};

typedef struct {
    enum { SQL_END, SQL_INTEGER, SQL_TEXT, SQL_BLOB } type;
    int64_t integer;
    api_bytes bytes; /* as a parameter, a text with no data is NULL */
} sql_value;

/* The columns last only for the call. */
typedef void sql_row_handler(void *context, const sql_value *columns);

typedef struct sql {
    const struct sql_driver *driver;
    void *handle;    /* NULL while not connected */
    bool has_schema; /* seen on this connection */
    bool must_exist; /* neither a file nor the schema is created */
    store_status fault;
    char error[SQL_ERROR_SIZE];
} sql;

/* Each has elastica_now_ms(), the database's clock, so that daemons need not agree on the time. */
typedef struct sql_driver {
    /* Writes nothing to the database. */
    void (*connect)(sql *db, const char *location);
    void (*disconnect)(sql *db);

    /* One statement; or, with `parameters` NULL, any number. Returns how many rows came back. */
    size_t (*run)(sql *db, const char *text, const sql_value *parameters, sql_row_handler *on_row,
                  void *context);

    /* 0 for an empty database. It fails soon where the server does not answer. */
    int64_t (*schema_version)(sql *db);

    /* Whether the disk takes that many more bytes, and then still a deletion. NULL where it cannot tell. */
    bool (*has_room)(sql *db, uint64_t bytes);

    /* Gives some free space back to the file system. May be NULL. */
    void (*shrink)(sql *db);

    const char *const *migrations; /* from each version to the next */
    const char *begin_migration, *begin_durable, *begin;
    size_t blob_slice;       /* bytes to read at a time; 0 where each slice would cost the whole blob */
    const char *skip_locked; /* ends a SELECT of rows that the statement then changes */
} sql_driver;

extern const sql_driver sqlite_driver, postgres_driver;

void sql_fail(sql *db, store_status fault, const char *format, ...) __attribute__((format(printf, 3, 4)));

size_t sql_query(sql *db, const char *text, const sql_value *parameters, sql_row_handler *on_row,
                 void *context);

static inline size_t sql_run(sql *db, const char *text, const sql_value *parameters) {
    return sql_query(db, text, parameters, NULL, NULL);
}

/* The first column of the last row; 0 with none. */
int64_t sql_integer_of(sql *db, const char *text, const sql_value *parameters);

/* Commits where `status` is STORE_OK and there was no fault, or else rolls back. Returns the outcome. */
store_status sql_end(sql *db, store_status status);

#define SQL_WITH(...) ((const sql_value[]){__VA_ARGS__, {.type = SQL_END}})

static inline sql_value sql_integer(uint64_t integer) {
    return (sql_value){.type = SQL_INTEGER, .integer = (int64_t)integer};
}

static inline sql_value sql_text(const char *text) {
    return (sql_value){.type = SQL_TEXT, .bytes = {text, text ? strlen(text) : 0}};
}

static inline sql_value sql_blob(const char *data, size_t size) {
    return (sql_value){.type = SQL_BLOB, .bytes = {data ? data : "", size}};
}

#endif
