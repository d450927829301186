#include "jobs/store_thread.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>

struct store_thread {
    loop *loop;
    loop_watch bell;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t wake;
    list posted, done;
    bool closing;

    store store; /* these two are the thread's alone */
    double unreachable_ms;
};

/* A call that waited while a connection failed shares that failure, so that waits do not add up. */
static void carry_out(store_thread *t, store_call *call) {
    if (call->posted_ms < t->unreachable_ms)
        call->status = t->store.db.fault;
    else if ((call->status = store_connect(&t->store)) == STORE_OK)
        call->status = call->run(&t->store, call);
    else
        t->unreachable_ms = now_ms();
    memcpy(call->error, t->store.db.error, sizeof call->error);
}

static store_call *await_call(store_thread *t) {
    pthread_mutex_lock(&t->lock);
    while (list_empty(&t->posted) && !t->closing)
        pthread_cond_wait(&t->wake, &t->lock);
    list *link = list_pop(&t->posted);
    store_call *call = link ? CONTAINER_OF(link, store_call, link) : NULL;
    if (call)
        call->waiting = false;
    pthread_mutex_unlock(&t->lock);
    return call;
}

static void *work(void *context) {
    store_thread *t = context;
    for (store_call *call; (call = await_call(t));) {
        carry_out(t, call);
        pthread_mutex_lock(&t->lock);
        list_append(&t->done, &call->link);
        pthread_mutex_unlock(&t->lock);
        eventfd_write(t->bell.fd, 1);
    }
    store_disconnect(&t->store);
    return NULL;
}

static void deliver(loop_watch *bell) {
    store_thread *t = CONTAINER_OF(bell, store_thread, bell);
    eventfd_t rings;
    eventfd_read(bell->fd, &rings);
    for (;;) {
        pthread_mutex_lock(&t->lock);
        list *link = list_pop(&t->done);
        pthread_mutex_unlock(&t->lock);
        if (!link)
            return;
        store_call *call = CONTAINER_OF(link, store_call, link);
        call->on_done(call);
    }
}

store_thread *store_thread_open(loop *l, const store_config *config) {
    store_thread *t = malloc(sizeof *t);
    if (!t)
        return NULL;
    *t = (store_thread){.loop = l,
                        .bell = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), deliver},
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .wake = PTHREAD_COND_INITIALIZER,
                        .store = store_new(config)};
    list_init(&t->posted);
    list_init(&t->done);
    if (t->bell.fd >= 0 && loop_add(l, &t->bell) && pthread_create(&t->thread, NULL, work, t) == 0)
        return t;
    loop_drop(l, &t->bell);
    free(t);
    return NULL;
}

void store_thread_post(store_thread *t, store_call *call) {
    call->posted_ms = now_ms();
    call->waiting = true;
    pthread_mutex_lock(&t->lock);
    list_append(&t->posted, &call->link);
    pthread_cond_signal(&t->wake);
    pthread_mutex_unlock(&t->lock);
}

bool store_thread_withdraw(store_thread *t, store_call *call) {
    pthread_mutex_lock(&t->lock);
    bool in_time = call->waiting;
    if (in_time)
        list_remove(&call->link);
    pthread_mutex_unlock(&t->lock);
    return in_time;
}

bool store_thread_close(store_thread *t) {
    if (!t)
        return true;
    pthread_mutex_lock(&t->lock);
    t->closing = true;
    pthread_cond_signal(&t->wake);
    pthread_mutex_unlock(&t->lock);
    struct timespec until = wall_time_in(1000);
    if (pthread_timedjoin_np(t->thread, NULL, &until) != 0)
        return false;
    deliver(&t->bell);
    loop_drop(t->loop, &t->bell);
    free(t);
    return true;
}
