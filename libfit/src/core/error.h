/* Filling in an elastica_error. */
#ifndef FIT_ERROR_H
#define FIT_ERROR_H

#include <elastica/elastica.h>

/* Fills `error`, which may be NULL, and returns `status`. */
elastica_status fail(elastica_error *error, elastica_status status, const char *field, const char *format,
                     ...) __attribute__((format(printf, 4, 5)));

/* The same, with the status's own message and no field. */
elastica_status fail_plainly(elastica_error *error, elastica_status status);

#endif
