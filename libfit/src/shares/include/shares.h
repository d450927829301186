/* Work that several cores can share. A round is a number of shares that do not depend on each other. Each
 * share is worked into plain bytes, and the bytes are taken in order, so the outcome is that of the loop
 *
 *     for each index: work(context, index, &bytes); if (!take(context, index, &bytes)) break;
 *
 * which is also what runs unless the program has set a runner. A runner may work a share in a forked copy of
 * the process. So `work` can read anything through pointers, but only what it puts in its bytes comes back.
 * Rounds may follow each other, and `work` may run rounds of its own.
 *
 * The api layer and the server use this; it is no part of the installed library. */
#ifndef FIT_SHARES_H
#define FIT_SHARES_H

#include <stdbool.h>
#include <stddef.h>

/* What a share gives. It starts zeroed. */
typedef struct {
    unsigned char *data; /* from malloc() */
    size_t size, capacity;
    size_t read; /* how far share_get() has come */
    bool failed; /* there was no memory; share_put() sets it, and `work` may too */
} share_bytes;

void share_put(share_bytes *bytes, const void *value, size_t size);

/* Copies out the next `size` bytes, which must have been put. */
void share_get(share_bytes *bytes, void *value, size_t size);

/* A string literal of the program, or NULL, in a form that holds in every process that runs the program. */
void share_put_constant(share_bytes *bytes, const char *text);
const char *share_get_constant(share_bytes *bytes);

typedef struct {
    size_t count;
    void *context;

    /* Must give the same bytes whichever shares have been worked or taken before it, and may be called again
     * for the same index. It watches the deadline itself, and reports a time-out in its bytes. */
    void (*work)(const void *context, size_t index, share_bytes *bytes);

    /* Runs in the caller's process. False ends the round, and drops the work on later shares. */
    bool (*take)(void *context, size_t index, share_bytes *bytes);

    /* The rest is optional. */

    /* A guess at the whole round's time. Bringing in another core costs about a millisecond, so without a
     * guess of several a runner first times a share alone. */
    double expected_ms;

    /* No address is read from the bytes, except by share_get_constant(). They can then outlive a worker that
     * is killed, and the next worker need not work them again. */
    bool portable;

    const char *noun; /* "paths": what the shares are, for a display of progress */
} share_round;

/* False where a share's bytes have `failed`. That share and the later ones are then not taken. */
bool run_shares(const share_round *round);

/* ---- For the program that has the cores ---- */

typedef bool share_runner(const share_round *round);

/* Has run_shares() call `runner` on this thread. NULL brings back the plain loop. */
void shares_set_runner(share_runner *runner);

#endif
