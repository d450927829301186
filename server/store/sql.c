#include "store/sql.h"

#include <stdarg.h>
#include <stdio.h>

void sql_fail(sql *db, store_status fault, const char *format, ...) {
    if (db->fault)
        return;
    db->fault = fault;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(db->error, sizeof db->error, format, arguments);
    va_end(arguments);
    db->error[strcspn(db->error, "\n")] = '\0'; /* libpq adds lines of advice */
}

size_t sql_query(sql *db, const char *text, const sql_value *parameters, sql_row_handler *on_row,
                 void *context) {
    return db->fault ? 0 : db->driver->run(db, text, parameters, on_row, context);
}

static void read_integer(void *integer, const sql_value *columns) {
    *(int64_t *)integer = columns[0].integer;
}

int64_t sql_integer_of(sql *db, const char *text, const sql_value *parameters) {
    int64_t integer = 0;
    sql_query(db, text, parameters ? parameters : &(sql_value){.type = SQL_END}, read_integer, &integer);
    return integer;
}

store_status sql_end(sql *db, store_status status) {
    sql_run(db, status == STORE_OK ? "COMMIT" : "ROLLBACK", NULL);
    if (db->fault && db->handle)
        db->driver->disconnect(db); /* which rolls back, whatever state the connection is in */
    return db->fault ? db->fault : status;
}
