#include "base/loop.h"

#include "base/clock.h"

#include <sys/epoll.h>
#include <unistd.h>

enum {
    EVENTS_AT_ONCE = 64,      /* any more wait for the next turn */
    LONGEST_SLEEP_MS = 60000, /* only keeps a far deadline within an int */
};

/* With work to do at once, a look at the descriptors so recent is not worth another system call. */
static const double FRESH_MS = 0.05;

bool loop_open(event_loop *loop) {
    *loop = (event_loop){.epoll_fd = epoll_create1(EPOLL_CLOEXEC)};
    return loop->epoll_fd >= 0;
}

void loop_close(event_loop *loop) {
    close(loop->epoll_fd);
}

bool loop_add(event_loop *loop, loop_watch *watch) {
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = watch};
    return epoll_ctl(loop->epoll_fd, EPOLL_CTL_ADD, watch->fd, &event) == 0;
}

void loop_drop(event_loop *loop, loop_watch *watch) {
    if (watch->fd < 0)
        return;
    epoll_ctl(loop->epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
    close(watch->fd);
    watch->fd = -1;
}

void loop_wait(event_loop *loop, double due_ms) {
    struct epoll_event events[EVENTS_AT_ONCE];
    double now = now_ms();
    if (due_ms <= now && now - loop->polled_ms < FRESH_MS)
        return;
    int timeout_ms = (int)fmin(fmax(ceil(due_ms - now), 0), LONGEST_SLEEP_MS);
    int count = epoll_wait(loop->epoll_fd, events, EVENTS_AT_ONCE, timeout_ms);
    loop->polled_ms = now_ms();
    for (int i = 0; i < count; i++) {
        loop_watch *watch = events[i].data.ptr;
        if (watch->fd >= 0)
            watch->on_readable(watch);
    }
}
