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

spool spool_new(spool_place place) {
    return (spool){.place = place, .fd = -1};
}

void spool_release(spool *s) {
    if (s->fd >= 0)
        close(s->fd);
    buffer_release(&s->tail);
    buffer_release(&s->window);
    budget_return(s->place.memory, &s->held);
    *s = spool_new(s->place);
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

static void move_tail_to_file(spool *s) {
    if (s->fd < 0)
        s->fd = open_temporary(s->place.folder);
    s->file_refused = s->fd < 0 || !file_write_at(s->fd, s->file_size, s->tail.data, s->tail.size);
    if (s->file_refused) {
        log_refusal(s->place.folder, errno);
        return;
    }
    s->file_size += s->tail.size;
    s->tail.size = 0;
}

static bool append_block(spool *s, const char *bytes, size_t size) {
    buffer_append(&s->tail, bytes, size);
    if (s->tail.size >= BLOCK_SIZE && !s->file_refused)
        move_tail_to_file(s);
    return !s->tail.failed && budget_cover(s->place.memory, &s->held, s->tail.size);
}

bool spool_append(spool *s, const void *bytes, size_t size) {
    const char *rest = bytes;
    for (; size > BLOCK_SIZE; size -= BLOCK_SIZE) {
        if (!append_block(s, rest, BLOCK_SIZE))
            return false;
        rest += BLOCK_SIZE;
    }
    return append_block(s, rest, size);
}

static bool fill_window(spool *s, uint64_t offset, size_t size) {
    uint64_t left = spool_size(s) - offset;
    uint64_t left_in_file = s->file_size - offset;
    if (size < BLOCK_SIZE)
        size = left < BLOCK_SIZE ? left : BLOCK_SIZE;
    size_t from_file = size < left_in_file ? size : left_in_file;

    if (s->window.capacity > 4 * size) /* it held one large item */
        buffer_release(&s->window);
    s->window.size = 0;
    char *bytes = buffer_reserve(&s->window, size);
    if (!bytes || !file_read_at(s->fd, offset, bytes, from_file))
        return false;
    s->window.size = from_file;
    buffer_append(&s->window, s->tail.data, size - from_file);
    s->window_offset = offset;
    return true;
}

void spool_rest(spool *s) {
    buffer_release(&s->window);
}

const char *spool_read(spool *s, uint64_t offset, size_t size) {
    if (size == 0)
        return "";
    if (offset + size > spool_size(s))
        return NULL;
    if (offset >= s->file_size)
        return s->tail.data + (offset - s->file_size);
    bool cached = offset >= s->window_offset && offset + size <= s->window_offset + s->window.size;
    return cached || fill_window(s, offset, size) ? s->window.data + (offset - s->window_offset) : NULL;
}
