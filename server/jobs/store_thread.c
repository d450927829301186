#include "jobs/store_thread.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>

struct store_thread {
    event_loop *loop;
    loop_watch bell;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t wake;
    list_node posted, done;
    bool closing;

    job_store store; /* these two are the thread's alone */
    double unreachable_ms;
};

/* A call that waited while a connection failed shares that failure, so that waits do not add up. */
static void carry_out(store_thread *thread, store_call *call) {
    if (call->posted_ms < thread->unreachable_ms)
        call->status = thread->store.db.fault;
    else if ((call->status = store_connect(&thread->store)) == STORE_OK)
        call->status = call->run(&thread->store, call);
    else
        thread->unreachable_ms = now_ms();
    memcpy(call->error, thread->store.db.error, sizeof call->error);
}

static store_call *await_call(store_thread *thread) {
    pthread_mutex_lock(&thread->lock);
    while (list_empty(&thread->posted) && !thread->closing)
        pthread_cond_wait(&thread->wake, &thread->lock);
    list_node *link = list_pop(&thread->posted);
    store_call *call = link ? CONTAINER_OF(link, store_call, link) : NULL;
    if (call)
        call->waiting = false;
    pthread_mutex_unlock(&thread->lock);
    return call;
}

static void *work(void *context) {
    store_thread *thread = context;
    for (store_call *call; (call = await_call(thread));) {
        carry_out(thread, call);
        pthread_mutex_lock(&thread->lock);
        list_append(&thread->done, &call->link);
        pthread_mutex_unlock(&thread->lock);
        eventfd_write(thread->bell.fd, 1);
    }
    store_disconnect(&thread->store);
    return NULL;
}

static void deliver(loop_watch *bell) {
    store_thread *thread = CONTAINER_OF(bell, store_thread, bell);
    eventfd_t rings;
    eventfd_read(bell->fd, &rings);
    for (;;) {
        pthread_mutex_lock(&thread->lock);
        list_node *link = list_pop(&thread->done);
        pthread_mutex_unlock(&thread->lock);
        if (!link)
            return;
        store_call *call = CONTAINER_OF(link, store_call, link);
        call->on_done(call);
    }
}

store_thread *store_thread_open(event_loop *loop, const store_config *config) {
    store_thread *thread = malloc(sizeof *thread);
    if (!thread)
        return NULL;
    *thread = (store_thread){.loop = loop,
                             .bell = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), deliver},
                             .lock = PTHREAD_MUTEX_INITIALIZER,
                             .wake = PTHREAD_COND_INITIALIZER,
                             .store = store_new(config)};
    list_init(&thread->posted);
    list_init(&thread->done);
    if (thread->bell.fd >= 0 && loop_add(loop, &thread->bell) &&
        pthread_create(&thread->thread, NULL, work, thread) == 0)
        return thread;
    loop_drop(loop, &thread->bell);
    free(thread);
    return NULL;
}

void store_thread_post(store_thread *thread, store_call *call) {
    call->posted_ms = now_ms();
    call->waiting = true;
    pthread_mutex_lock(&thread->lock);
    list_append(&thread->posted, &call->link);
    pthread_cond_signal(&thread->wake);
    pthread_mutex_unlock(&thread->lock);
}

bool store_thread_withdraw(store_thread *thread, store_call *call) {
    pthread_mutex_lock(&thread->lock);
    bool in_time = call->waiting;
    if (in_time)
        list_remove(&call->link);
    pthread_mutex_unlock(&thread->lock);
    return in_time;
}

bool store_thread_close(store_thread *thread) {
    if (!thread)
        return true;
    pthread_mutex_lock(&thread->lock);
    thread->closing = true;
    pthread_cond_signal(&thread->wake);
    pthread_mutex_unlock(&thread->lock);
    struct timespec until = wall_time_in(1000);
    if (pthread_timedjoin_np(thread->thread, NULL, &until) != 0)
        return false;
    deliver(&thread->bell);
    loop_drop(thread->loop, &thread->bell);
    free(thread);
    return true;
}
