/* The finished shares of one request, in a file in memory. Helpers hand their shares to the worker through
 * it. The daemon holds it open too, so that the shares outlive a worker that is killed. Any number of
 * processes may add to it at once, and one that dies in mid-write leaves no trace. */
#ifndef SERVER_POOL_SHARING_JOURNAL_H
#define SERVER_POOL_SHARING_JOURNAL_H

#include "shares.h"

#include <stdint.h>

typedef struct {
    int fd;
    struct journal_head *head;

    /* What an earlier worker kept, by ascending key. */
    struct journal_entry *inherited;
    size_t inherited_count;
} share_journal;

/* An empty journal's file, or -1 with errno set. */
int journal_create_file(void);

/* Replaces one journal's content by another's. No process may be using `to_fd`. */
bool journal_copy_file(int from_fd, int to_fd);

bool journal_attach(share_journal *journal, int fd);
void journal_close(share_journal *journal);

/* False once it is so large that no more should be kept. */
bool journal_keeps_more(const share_journal *journal);

/* Returns the record's position, or 0 where there is no room. A record with a `key` other than 0 is kept for
 * the next worker. */
uint64_t journal_add(const share_journal *journal, uint64_t key, const share_bytes *bytes);

/* Replaces `bytes`. A record that is not kept can be read once. False without memory. */
bool journal_read(const share_journal *journal, uint64_t position, share_bytes *bytes);

/* Lists the kept records, for journal_find(). Without memory it lists fewer. */
void journal_inherit(share_journal *journal);

/* The position of an inherited record, or 0. */
uint64_t journal_find(const share_journal *journal, uint64_t key);

/* No other process may be using it. */
void journal_clear(share_journal *journal);

#endif
