/* Bytes that are written once and then read back. They go to a nameless temporary file, and stay in memory
 * while they are few, or where no folder takes them. */
#ifndef SERVER_BATCH_SPOOL_H
#define SERVER_BATCH_SPOOL_H

#include "base/budget.h"
#include "text/buffer.h"

#include <stdint.h>

typedef struct {
    const char *folder; /* NULL to try $TMPDIR, /var/tmp and /tmp */
    memory_budget *memory;
} spool_place;

typedef struct {
    spool_place place;
    int fd;
    uint64_t file_size; /* the first bytes are in the file, */
    byte_buffer tail;   /* and the rest are here */
    size_t held;        /* of the budget */
    bool file_refused;
    byte_buffer window; /* what was last read */
    uint64_t window_offset;
} body_spool;

body_spool spool_new(spool_place place);
void spool_release(body_spool *spool);

static inline uint64_t spool_size(const body_spool *spool) {
    return spool->file_size + spool->tail.size;
}

/* False where neither a file nor the budget has room. */
bool spool_append(body_spool *spool, const void *bytes, size_t size);

/* Valid until the next call; NULL if reading fails. Reading forwards is buffered. */
const char *spool_read(body_spool *spool, uint64_t offset, size_t size);

/* Frees what reading holds. */
void spool_rest(body_spool *spool);

#endif
