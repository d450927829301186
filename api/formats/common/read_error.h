/* Why a file could not be read. The readers of drawings and of models share it. */
#ifndef API_FORMATS_READ_ERROR_H
#define API_FORMATS_READ_ERROR_H

#include <stddef.h>

typedef struct {
    const char *code; /* static: malformed, invalid, too_large or unsupported_media_type */
    size_t line;      /* from 1; 0 where there is none */
    char detail[400];
} read_error;

/* Writes the error as valid UTF-8. */
void read_error_set(read_error *error, const char *code, size_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
