/* A thread with a connection of its own, which keeps the database's waits off the event loop. */
#ifndef SERVER_JOBS_STORE_THREAD_H
#define SERVER_JOBS_STORE_THREAD_H

#include "base/list.h"
#include "base/loop.h"
#include "store/store.h"

/* From its posting until on_done(), the call and all that it points to are the thread's. */
typedef struct store_call {
    store_status (*run)(job_store *store,
                        struct store_call *call); /* on the thread; skipped where it cannot connect */
    void (*on_done)(struct store_call *call);     /* on the loop */
    store_status status;
    char error[SQL_ERROR_SIZE]; /* of a fault */

    list_node link;
    bool waiting; /* posted, and not yet begun */
    double posted_ms;
} store_call;

typedef struct store_thread store_thread;

store_thread *store_thread_open(event_loop *loop, const store_config *config);
void store_thread_post(store_thread *thread, store_call *call);

/* Takes back a posted call, which then gets no on_done(). False where it is too late. */
bool store_thread_withdraw(store_thread *thread, store_call *call);

/* Lets it finish its calls, and frees it. False, with nothing freed, where it is still stuck after a second.
 */
bool store_thread_close(store_thread *thread);

#endif
