/* This process's memory, as the kernel counts it. */
#ifndef SERVER_BASE_MEMORY_H
#define SERVER_BASE_MEMORY_H

#include <stddef.h>

/* In bytes; 0 where there is no /proc. */
typedef struct {
    size_t mapped, resident;
} process_memory;

process_memory process_memory_now(void);

#endif
