/* A time after which work stops. It never changes an answer: late work has none. */
#ifndef FIT_DEADLINE_H
#define FIT_DEADLINE_H

#include <stdbool.h>
#include <time.h>

typedef struct {
    double ms; /* on the monotonic clock; 0 for never */
} deadline;

static inline double clock_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static inline deadline deadline_after(double timeout_ms) {
    return (deadline){timeout_ms > 0 ? clock_ms() + timeout_ms : 0};
}

static inline bool deadline_passed(deadline due) {
    return due.ms > 0 && clock_ms() > due.ms;
}

#endif
