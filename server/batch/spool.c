#include "batch/spool.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* Of a read or a write: larger saves system calls, and costs each spool that much memory. */
    BLOCK_SIZE = 64 << 10,
    LOG_EVERY_MS = 10000, /* a full disk fails every spool */
};

body_spool spool_new(spool_place place) {
    return (body_spool){.place = place, .fd = -1};
}

void spool_release(body_spool *spool) {
    if (spool->fd >= 0)
        close(spool->fd);
    buffer_release(&spool->tail);
    buffer_release(&spool->window);
    budget_return(spool->place.memory, &spool->held);
    *spool = spool_new(spool->place);
}

static int open_in(const char *folder) {
    if (!folder || !*folder)
        return -1;
    int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (fd >= 0)
        return fd;
    char path[PATH_MAX]; /* some file systems have no O_TMPFILE */
    snprintf(path, sizeof path, "%s/elasticad-XXXXXX", folder);
    fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0)
        unlink(path);
    return fd;
}

static int open_temporary(const char *folder) {
    if (folder)
        return open_in(folder);
    const char *usual[] = {getenv("TMPDIR"), "/var/tmp", "/tmp"}; /* /tmp last, since it is often memory */
    int fd = -1;
    for (size_t i = 0; fd < 0 && i < sizeof usual / sizeof *usual; i++)
        fd = open_in(usual[i]);
    return fd;
}

static void log_refusal(const char *folder, int error) {
    static double next_ms;
    if (now_ms() < next_ms)
        return;
    next_ms = now_ms() + LOG_EVERY_MS;
    log_message(
        LOG_WARNING, "spool_failed",
        "cannot write to %s: %s. Batches and large results wait in memory, up to --max-buffered-bytes. "
        "Free some space, or choose another --spool-dir",
        folder ? folder : "$TMPDIR, /var/tmp or /tmp", strerror(error));
}

static void move_tail_to_file(body_spool *spool) {
    if (spool->fd < 0)
        spool->fd = open_temporary(spool->place.folder);
    spool->file_refused =
        spool->fd < 0 || !file_write_at(spool->fd, spool->file_size, spool->tail.data, spool->tail.size);
    if (spool->file_refused) {
        log_refusal(spool->place.folder, errno);
        return;
    }
    spool->file_size += spool->tail.size;
    spool->tail.size = 0;
}

static bool append_block(body_spool *spool, const char *bytes, size_t size) {
    buffer_append(&spool->tail, bytes, size);
    if (spool->tail.size >= BLOCK_SIZE && !spool->file_refused)
        move_tail_to_file(spool);
    return !spool->tail.failed && budget_cover(spool->place.memory, &spool->held, spool->tail.size);
}

bool spool_append(body_spool *spool, const void *bytes, size_t size) {
    const char *rest = bytes;
    for (; size > BLOCK_SIZE; size -= BLOCK_SIZE) {
        if (!append_block(spool, rest, BLOCK_SIZE))
            return false;
        rest += BLOCK_SIZE;
    }
    return append_block(spool, rest, size);
}

static bool fill_window(body_spool *spool, uint64_t offset, size_t size) {
    uint64_t left = spool_size(spool) - offset;
    uint64_t left_in_file = spool->file_size - offset;
    if (size < BLOCK_SIZE)
        size = left < BLOCK_SIZE ? left : BLOCK_SIZE;
    size_t from_file = size < left_in_file ? size : left_in_file;

    if (spool->window.capacity > 4 * size) /* it held one large item */
        buffer_release(&spool->window);
    spool->window.size = 0;
    char *bytes = buffer_reserve(&spool->window, size);
    if (!bytes || !file_read_at(spool->fd, offset, bytes, from_file))
        return false;
    spool->window.size = from_file;
    buffer_append(&spool->window, spool->tail.data, size - from_file);
    spool->window_offset = offset;
    return true;
}

void spool_rest(body_spool *spool) {
    buffer_release(&spool->window);
}

const char *spool_read(body_spool *spool, uint64_t offset, size_t size) {
    if (size == 0)
        return "";
    if (offset + size > spool_size(spool))
        return NULL;
    if (offset >= spool->file_size)
        return spool->tail.data + (offset - spool->file_size);
    bool cached =
        offset >= spool->window_offset && offset + size <= spool->window_offset + spool->window.size;
    return cached || fill_window(spool, offset, size) ? spool->window.data + (offset - spool->window_offset)
                                                      : NULL;
}
