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

void lingerers_init(lingering_set *lingerers, event_loop *events) {
    lingerers->next = 0;
    for (size_t i = 0; i < MOST_LINGERING; i++)
        lingerers->sockets[i] = (lingering_socket){.watch = {-1, drop_input}, .loop = events};
}

void lingerers_add(lingering_set *lingerers, int fd) {
    lingering_socket *lingering = &lingerers->sockets[lingerers->next++ % MOST_LINGERING];
    loop_drop(lingering->loop, &lingering->watch);
    shutdown(fd, SHUT_WR);
    lingering->watch.fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    lingering->until_ms = now_ms() + LINGER_MS;
    if (lingering->watch.fd >= 0 && !loop_add(lingering->loop, &lingering->watch))
        loop_drop(lingering->loop, &lingering->watch);
}

size_t lingerers_expire(lingering_set *lingerers, double now) {
    size_t left = 0;
    for (lingering_socket *lingering = lingerers->sockets; lingering < lingerers->sockets + MOST_LINGERING;
         lingering++) {
        if (now >= lingering->until_ms)
            loop_drop(lingering->loop, &lingering->watch);
        if (lingering->watch.fd >= 0)
            left++;
    }
    return left;
}
