#include "net/linger.h"

#include "base/clock.h"
#include "base/list.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>

enum {
    /* The time that a client gets to finish sending, and then to read its refusal. */
    LINGER_MS = 10000,
    DROPPED_AT_ONCE = 1 << 20, /* bounds one socket's turn in the loop */
};

static void drop_input(loop_watch *watch) {
    static char unused[DROPPED_AT_ONCE]; /* MSG_TRUNC leaves it untouched */
    ssize_t got = recv(watch->fd, unused, sizeof unused, MSG_TRUNC | MSG_DONTWAIT);
    if (got == 0 || (got < 0 && errno != EAGAIN))
        loop_drop(CONTAINER_OF(watch, lingering_socket, watch)->loop, watch);
}

void lingerers_init(lingerers *l, loop *events) {
    l->next = 0;
    for (size_t i = 0; i < MOST_LINGERING; i++)
        l->sockets[i] = (lingering_socket){.watch = {-1, drop_input}, .loop = events};
}

void lingerers_add(lingerers *l, int fd) {
    lingering_socket *s = &l->sockets[l->next++ % MOST_LINGERING];
    loop_drop(s->loop, &s->watch);
    shutdown(fd, SHUT_WR);
    s->watch.fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    s->until_ms = now_ms() + LINGER_MS;
    if (s->watch.fd >= 0 && !loop_add(s->loop, &s->watch))
        loop_drop(s->loop, &s->watch);
}

size_t lingerers_expire(lingerers *l, double now) {
    size_t left = 0;
    for (lingering_socket *s = l->sockets; s < l->sockets + MOST_LINGERING; s++) {
        if (now >= s->until_ms)
            loop_drop(s->loop, &s->watch);
        if (s->watch.fd >= 0)
            left++;
    }
    return left;
}
