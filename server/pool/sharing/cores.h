/* Counts the cores of idle workers, and how many of them each busy worker has borrowed for its helpers. The
 * counts are in memory that the daemon and all workers share. They decide only how many processes run, so a
 * count that is briefly wrong never changes an answer. */
#ifndef SERVER_POOL_SHARING_CORES_H
#define SERVER_POOL_SHARING_CORES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int fd;
    struct core_counts *counts;
    size_t place; /* of the worker that borrows through this handle */
} core_account;

/* Both set errno where they fail. Close the account either way. */
bool cores_create(core_account *account, size_t places);
bool cores_attach(core_account *account, int fd, size_t place);
void cores_close(core_account *account);

void cores_set_idle(const core_account *account, int idle);

/* One core fewer is idle. */
void cores_occupy(const core_account *account);

/* Idle cores that nobody has borrowed. Below zero, a worker has had work since its core was lent. */
int cores_spare(const core_account *account);

/* Takes one spare core, if there is one. */
bool cores_borrow(const core_account *account);

/* A process that waits gives its core back, and reclaims it, spare or not, when it goes on. */
void cores_give_back(const core_account *account);
void cores_reclaim(const core_account *account);

/* The place has no helper left, whatever those that were killed have left uncounted. */
void cores_settle(const core_account *account);

#endif
