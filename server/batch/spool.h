/* Bytes that are written once and then read back. They go to a nameless temporary file, and stay in memory
 * while they are few, or where no folder takes them. */
#ifndef SERVER_BATCH_SPOOL_H
#define SERVER_BATCH_SPOOL_H

#include "base/budget.h"
#include "text/buffer.h"

#include <stdint.h>

typedef struct {
    const char *folder; /* NULL to try $TMPDIR, /var/tmp and /tmp */
    budget *memory;
} spool_place;

typedef struct {
    spool_place place;
    int fd;
    uint64_t file_size; /* the first bytes are in the file, */
    buffer tail;        /* and the rest are here */
    size_t held;        /* of the budget */
    bool file_refused;
    buffer window; /* what was last read */
    uint64_t window_offset;
} spool;

spool spool_new(spool_place place);
void spool_release(spool *s);

static inline uint64_t spool_size(const spool *s) {
    return s->file_size + s->tail.size;
}

/* False where neither a file nor the budget has room. */
bool spool_append(spool *s, const void *bytes, size_t size);

/* Valid until the next call; NULL if reading fails. Reading forwards is buffered. */
const char *spool_read(spool *s, uint64_t offset, size_t size);

/* Frees what reading holds. */
void spool_rest(spool *s);

#endif
