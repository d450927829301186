/* A file that embed_files() has compiled into the program. */
#ifndef EMBEDDED_H
#define EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *name; /* relative to BASE; NULL ends a table */
    const char *data; /* followed by a NUL that `size` does not count */
    size_t size;
} embedded_file;

#endif
