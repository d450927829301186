/* Whole reads and writes at an offset. Both return false, with errno set, where they fall short. */
#ifndef SERVER_BASE_FILE_H
#define SERVER_BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool file_read_at(int fd, uint64_t offset, void *bytes, size_t size);
bool file_write_at(int fd, uint64_t offset, const void *bytes, size_t size);

#endif
