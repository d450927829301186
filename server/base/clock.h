/* The clock of all deadlines and durations, in milliseconds. */
#ifndef SERVER_BASE_CLOCK_H
#define SERVER_BASE_CLOCK_H

#include <math.h>
#include <time.h>

#define NEVER ((double)INFINITY)

/* Monotonic, and the same in the daemon and its workers. */
static inline double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

/* For the timed waits of pthreads. */
static inline struct timespec wall_time_in(long ms) {
    struct timespec then;
    clock_gettime(CLOCK_REALTIME, &then);
    long ns = then.tv_nsec + ms % 1000 * 1000000;
    return (struct timespec){then.tv_sec + ms / 1000 + ns / 1000000000, ns % 1000000000};
}

#endif
