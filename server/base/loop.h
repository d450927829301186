/* The event loop. All of the daemon but its log and its database runs on this one thread, without locks. */
#ifndef SERVER_BASE_LOOP_H
#define SERVER_BASE_LOOP_H

#include <stdbool.h>

typedef struct {
    int epoll_fd;
    double polled_ms;
} event_loop;

/* Its memory must outlive the loop_wait() in which another watch's callback removes it. */
typedef struct loop_watch {
    int fd;
    void (*on_readable)(struct loop_watch *watch);
} loop_watch;

bool loop_open(event_loop *loop);
void loop_close(event_loop *loop);

bool loop_add(event_loop *loop, loop_watch *watch);

/* Also closes the descriptor, and leaves -1 in its place. */
void loop_drop(event_loop *loop, loop_watch *watch);

/* Sleeps until something is readable or now_ms() reaches `due_ms`, and runs the callbacks. */
void loop_wait(event_loop *loop, double due_ms);

#endif
