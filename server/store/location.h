/* What --database names. The text may hold a password, so no message quotes it, and one that libpq would
 * misread is refused: it would report parts of the password as the host or the port. */
#ifndef SERVER_STORE_LOCATION_H
#define SERVER_STORE_LOCATION_H

#include <stdbool.h>

/* A postgres:// URL, or libpq's "host=… dbname=…". Anything else is an SQLite file's path. */
bool location_is_postgres(const char *location);

/* NULL, or what is wrong with it. */
const char *location_fault(const char *location);

#endif
