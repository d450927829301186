/* Sockets whose request was refused in mid-upload. Closing one at once would reset it, and a client that
 * reads only after it has sent everything would never see the refusal. So the rest is read and dropped, for a
 * while. */
#ifndef SERVER_NET_LINGER_H
#define SERVER_NET_LINGER_H

#include "base/loop.h"

#include <stddef.h>

/* Bounds the descriptors that refused clients can hold. */
enum { MOST_LINGERING = 256 };

typedef struct {
    loop_watch watch;
    event_loop *loop;
    double until_ms;
} lingering_socket;

typedef struct {
    lingering_socket sockets[MOST_LINGERING];
    size_t next; /* the oldest gives way when all are taken */
} lingering_set;

void lingerers_init(lingering_set *lingerers, event_loop *events);

/* Ends the sending side, and holds a copy of the descriptor. */
void lingerers_add(lingering_set *lingerers, int fd);

/* Closes those whose time is up by `now`, and returns how many are left. */
size_t lingerers_expire(lingering_set *lingerers, double now);

#endif
