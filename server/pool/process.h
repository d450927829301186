/* A worker process, seen from the daemon. */
#ifndef SERVER_POOL_PROCESS_H
#define SERVER_POOL_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

/* Runs this program again as a worker. `*bell_fd` is a socket: a byte to the worker means "a chunk is
 * seated", a byte from it "I am free", and its end that the worker has died. Returns -1, with errno set, on
 * failure. */
pid_t process_start(int channel_fd, size_t memory_cap, int *bell_fd);

bool process_is_stopped(pid_t pid);

/* Gives it `patience_ms` to exit, kills it, and returns its wait status. */
int process_end(pid_t pid, double patience_ms);

#endif
