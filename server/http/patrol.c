#include "http/patrol.h"

#include "base/clock.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

enum {
    /* How late a time-out or a lost client may be noticed; each patrol visits every connection. */
    PATROL_EVERY_MS = 100,
    CROWDED_PATROL_EVERY_MS = 10, /* the same while newcomers wait for room */
    NEWCOMER_MS = 250             /* in which a connection is not closed to make room */
};

void connection_cut(connection *c) {
    c->cut = true;
    shutdown(c->fd, SHUT_RDWR);
    if (c->request) {
        request_drop_work(c->request);
        request_wake(c->request);
    }
}

/* When a connection on which we wait for the client has had its time. Headers get no more by trickling in; a
 * body earns time by its bytes. */
static double patience_ends_ms(const connection *c) {
    const settings *s = c->server->settings;
    const request *r = c->request;
    if (c->cut || (r && r->stage > STAGE_UPLOAD))
        return NEVER;
    if (!r || r->stage == STAGE_HEADERS)
        return c->idle_since_ms + s->idle_timeout_ms;
    double earned_ms = 1e3 * (double)r->body.received / (double)s->min_upload_rate;
    return fmin(r->arrived_ms + earned_ms, r->body.last_byte_ms) + s->idle_timeout_ms;
}

static int socket_events(const connection *c) {
    struct pollfd probe = {.fd = c->fd, .events = POLLRDHUP};
    return poll(&probe, 1, 0) > 0 ? probe.revents : 0;
}

/* libmicrohttpd misses an end that comes together with the last bytes. */
static bool upload_has_ended(const connection *c) {
    int unread = 0;
    return socket_events(c) && ioctl(c->fd, FIONREAD, &unread) == 0 && unread == 0;
}

/* libmicrohttpd does not watch a suspended connection. A client that has closed looks just like one that has
 * only ended its sending and still reads, until it is sent something: the first then resets the connection.
 * An urgent byte does that, and is no part of the stream that the second reads. */
static bool reader_has_gone(connection *c) {
    int events = socket_events(c);
    if (events == POLLRDHUP && !c->prodded)
        c->prodded = send(c->fd, "\n", 1, MSG_OOB | MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
    return events & (POLLERR | POLLHUP);
}

static bool client_has_gone(connection *c, double now) {
    const request *r = c->request;
    if (c->cut || !r || r->stage == STAGE_HEADERS || now - r->body.last_byte_ms < PATROL_EVERY_MS)
        return false;
    return r->suspended ? reader_has_gone(c) : r->stage == STAGE_UPLOAD && upload_has_ended(c);
}

/* Closes the connection that would time out first. False where all are busy, or new. */
static bool make_room(http_server *s, double now) {
    connection *chosen = NULL;
    double earliest = now + s->settings->idle_timeout_ms - NEWCOMER_MS;
    LIST_EACH(link, &s->connections) {
        connection *c = CONTAINER_OF(link, connection, link);
        if (patience_ends_ms(c) < earliest) {
            earliest = patience_ends_ms(c);
            chosen = c;
        }
    }
    if (chosen)
        connection_cut(chosen);
    return chosen != NULL;
}

/* Its client has taken nothing of an answer for as long as an idle one is kept. */
static bool reader_has_stalled(const connection *c) {
    const request *r = c->request;
    struct tcp_info tcp;
    socklen_t size = sizeof tcp;
    return !c->cut && r && r->stage == STAGE_SENDING && !r->suspended &&
           getsockopt(c->fd, IPPROTO_TCP, TCP_INFO, &tcp, &size) == 0 &&
           tcp.tcpi_last_data_sent > c->server->settings->idle_timeout_ms;
}

static void cut_stalled_readers(http_server *s, size_t most) {
    LIST_EACH(link, &s->connections) {
        connection *c = CONTAINER_OF(link, connection, link);
        if (most && reader_has_stalled(c)) {
            connection_cut(c);
            most--;
        }
    }
}

double patrol_due_ms(const http_server *s) {
    if (!s->connection_count && !s->has_lingerers)
        return NEVER;
    return s->patrolled_ms +
           (s->connection_count > s->max_connections ? CROWDED_PATROL_EVERY_MS : PATROL_EVERY_MS);
}

void patrol_connections(http_server *s, double now) {
    s->patrolled_ms = now;
    s->has_lingerers = lingerers_expire(&s->lingerers, now) > 0;
    size_t open = 0;
    LIST_EACH(link, &s->connections) {
        connection *c = CONTAINER_OF(link, connection, link);
        if (now > patience_ends_ms(c)) {
            connection_cut(c);
        } else if (client_has_gone(c, now)) {
            c->request->stage = STAGE_HANDLED; /* which is logged as gone, not as slow */
            connection_cut(c);
        }
        if (!c->cut)
            open++;
    }
    while (open > s->max_connections && make_room(s, now))
        open--;
    if (open > s->max_connections)
        cut_stalled_readers(s, open - s->max_connections);
}
