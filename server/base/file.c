#include "base/file.h"

#include <errno.h>
#include <unistd.h>

static bool advance(ssize_t moved, size_t *done) {
    if (moved > 0)
        *done += (size_t)moved;
    if (moved == 0)
        errno = EIO;
    return moved > 0 || errno == EINTR;
}

bool file_read_at(int fd, uint64_t offset, void *bytes, size_t size) {
    for (size_t done = 0; done < size;)
        if (!advance(pread(fd, (char *)bytes + done, size - done, (off_t)(offset + done)), &done))
            return false;
    return true;
}

bool file_write_at(int fd, uint64_t offset, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;)
        if (!advance(pwrite(fd, (const char *)bytes + done, size - done, (off_t)(offset + done)), &done))
            return false;
    return true;
}
