/* Runs the rounds of shares.h on all idle cores. The process that has the request works shares itself, and
 * forks a helper for each core that it can borrow. A helper leaves after its current share when its core is
 * wanted back. The share of a helper that dies is worked again. */
#ifndef SERVER_POOL_SHARING_RUNNER_H
#define SERVER_POOL_SHARING_RUNNER_H

#include "pool/sharing/cores.h"
#include "pool/sharing/journal.h"

typedef struct {
    const core_account *cores;
    share_journal *journal;

    /* Whether portable shares are kept in the journal, for a next worker. */
    bool keeps_shares;

    /* Whether the journal holds what an earlier worker kept of this very request. */
    bool resumes;

    /* Told how far the outermost round with a noun has come. May be NULL. */
    void (*on_progress)(size_t done, size_t count, const char *noun);
} sharing_config;

/* Between these two, run_shares() uses helpers. They enclose one request. */
void sharing_begin(const sharing_config *given);
void sharing_end(void);

#endif
