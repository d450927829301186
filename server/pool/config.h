/* How a pool is set up. The pool and each of its workers read it. */
#ifndef SERVER_POOL_CONFIG_H
#define SERVER_POOL_CONFIG_H

#include <stddef.h>
#include <sys/types.h>

typedef struct {
    size_t workers;
    size_t queue;         /* single requests that may wait */
    size_t worker_memory; /* bytes of address space each; 0 for no cap */

    /* Told why a worker was lost. May be NULL. */
    void (*on_worker_lost)(pid_t pid, const char *reason);
} pool_config;

#endif
