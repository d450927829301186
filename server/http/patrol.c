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

void connection_cut(http_connection *connection) {
    connection->cut = true;
    shutdown(connection->fd, SHUT_RDWR);
    if (connection->request) {
        request_drop_work(connection->request);
        request_wake(connection->request);
    }
}

/* When a connection on which we wait for the client has had its time. Headers get no more by trickling in; a
 * body earns time by its bytes. */
static double patience_ends_ms(const http_connection *connection) {
    const daemon_settings *settings = connection->server->settings;
    const http_request *request = connection->request;
    if (connection->cut || (request && request->stage > STAGE_UPLOAD))
        return NEVER;
    if (!request || request->stage == STAGE_HEADERS)
        return connection->idle_since_ms + settings->idle_timeout_ms;
    double earned_ms = 1e3 * (double)request->body.received / (double)settings->min_upload_rate;
    return fmin(request->arrived_ms + earned_ms, request->body.last_byte_ms) + settings->idle_timeout_ms;
}

static int socket_events(const http_connection *connection) {
    struct pollfd probe = {.fd = connection->fd, .events = POLLRDHUP};
    return poll(&probe, 1, 0) > 0 ? probe.revents : 0;
}

/* libmicrohttpd misses an end that comes together with the last bytes. */
static bool upload_has_ended(const http_connection *connection) {
    int unread = 0;
    return socket_events(connection) && ioctl(connection->fd, FIONREAD, &unread) == 0 && unread == 0;
}

/* libmicrohttpd does not watch a suspended connection. A client that has closed looks just like one that has
 * only ended its sending and still reads, until it is sent something: the first then resets the connection.
 * An urgent byte does that, and is no part of the stream that the second reads. */
static bool reader_has_gone(http_connection *connection) {
    int events = socket_events(connection);
    if (events == POLLRDHUP && !connection->prodded)
        connection->prodded = send(connection->fd, "\n", 1, MSG_OOB | MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
    return events & (POLLERR | POLLHUP);
}

static bool client_has_gone(http_connection *connection, double now) {
    const http_request *request = connection->request;
    if (connection->cut || !request || request->stage == STAGE_HEADERS ||
        now - request->body.last_byte_ms < PATROL_EVERY_MS)
        return false;
    return request->suspended ? reader_has_gone(connection)
                              : request->stage == STAGE_UPLOAD && upload_has_ended(connection);
}

/* Closes the connection that would time out first. False where all are busy, or new. */
static bool make_room(http_server *server, double now) {
    http_connection *chosen = NULL;
    double earliest = now + server->settings->idle_timeout_ms - NEWCOMER_MS;
    LIST_EACH(link, &server->connections) {
        http_connection *connection = CONTAINER_OF(link, http_connection, link);
        if (patience_ends_ms(connection) < earliest) {
            earliest = patience_ends_ms(connection);
            chosen = connection;
        }
    }
    if (chosen)
        connection_cut(chosen);
    return chosen != NULL;
}

/* Its client has taken nothing of an answer for as long as an idle one is kept. */
static bool reader_has_stalled(const http_connection *connection) {
    const http_request *request = connection->request;
    struct tcp_info tcp;
    socklen_t size = sizeof tcp;
    return !connection->cut && request && request->stage == STAGE_SENDING && !request->suspended &&
           getsockopt(connection->fd, IPPROTO_TCP, TCP_INFO, &tcp, &size) == 0 &&
           tcp.tcpi_last_data_sent > connection->server->settings->idle_timeout_ms;
}

static void cut_stalled_readers(http_server *server, size_t most) {
    LIST_EACH(link, &server->connections) {
        http_connection *connection = CONTAINER_OF(link, http_connection, link);
        if (most && reader_has_stalled(connection)) {
            connection_cut(connection);
            most--;
        }
    }
}

double patrol_due_ms(const http_server *server) {
    if (!server->connection_count && !server->has_lingerers)
        return NEVER;
    return server->patrolled_ms +
           (server->connection_count > server->max_connections ? CROWDED_PATROL_EVERY_MS : PATROL_EVERY_MS);
}

void patrol_connections(http_server *server, double now) {
    server->patrolled_ms = now;
    server->has_lingerers = lingerers_expire(&server->lingerers, now) > 0;
    size_t open = 0;
    LIST_EACH(link, &server->connections) {
        http_connection *connection = CONTAINER_OF(link, http_connection, link);
        if (now > patience_ends_ms(connection)) {
            connection_cut(connection);
        } else if (client_has_gone(connection, now)) {
            connection->request->stage = STAGE_HANDLED; /* which is logged as gone, not as slow */
            connection_cut(connection);
        }
        if (!connection->cut)
            open++;
    }
    while (open > server->max_connections && make_room(server, now))
        open--;
    if (open > server->max_connections)
        cut_stalled_readers(server, open - server->max_connections);
}
