/* The event loop. All of the daemon but its log and its database runs on this one thread, without locks. */
#ifndef SERVER_BASE_LOOP_H
#define SERVER_BASE_LOOP_H

#include <stdbool.h>

typedef struct {
    int epoll_fd;
    double polled_ms;
} loop;

/* Its memory must outlive the loop_wait() in which another watch's callback removes it. */
typedef struct loop_watch {
    int fd;
    void (*on_readable)(struct loop_watch *watch);
} loop_watch;

bool loop_open(loop *l);
void loop_close(loop *l);

bool loop_add(loop *l, loop_watch *watch);

/* Also closes the descriptor, and leaves -1 in its place. */
void loop_drop(loop *l, loop_watch *watch);

/* Sleeps until something is readable or now_ms() reaches `due_ms`, and runs the callbacks. */
void loop_wait(loop *l, double due_ms);

#endif
