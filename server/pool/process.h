/* A worker process, seen from the daemon. */
#ifndef SERVER_POOL_PROCESS_H
#define SERVER_POOL_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

/* A worker is started as `PROGRAM --worker MEMORY_CAP PLACE`, with these descriptors. */
#define WORKER_FLAG "--worker"
enum { WORKER_BELL_FD = 3, WORKER_CHANNEL_FD, WORKER_JOURNAL_FD, WORKER_CORES_FD, WORKER_FD_END };

typedef struct {
    int channel_fd, journal_fd, cores_fd;
    size_t memory_cap;
    size_t place; /* in the pool */
} process_setup;

/* Runs this program again as a worker. `*bell_fd` is a socket: a byte to the worker means "a chunk is
 * seated", a byte from it "I am free", and its end that the worker has died. Returns -1, with errno set, on
 * failure. */
pid_t process_start(const process_setup *setup, int *bell_fd);

bool process_is_stopped(pid_t pid);

/* Gives it `patience_ms` to exit, kills it, and returns its wait status. */
int process_end(pid_t pid, double patience_ms);

#endif
