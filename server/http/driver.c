#include "http/driver.h"

#include "base/clock.h"
#include "http/patrol.h"
#include "http/stages.h"

#include <stdlib.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

/* Beyond --max-connections, so that newcomers get in while idle connections are closed for them. */
enum { SPARE_CONNECTIONS = 64 };

static http_connection *connection_of(struct MHD_Connection *mhd) {
    return MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static http_connection *open_connection(http_server *server, struct MHD_Connection *mhd) {
    http_connection *connection = malloc(sizeof *connection);
    if (!connection)
        return NULL;
    *connection =
        (http_connection){.server = server,
                          .mhd = mhd,
                          .fd = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
                          .idle_since_ms = now_ms()};
    const struct sockaddr *from =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    socket_address client = {0};
    memcpy(&client, from, from->sa_family == AF_INET6 ? sizeof client.v6 : sizeof client.v4);
    address_text(&client, connection->client);
    list_append(&server->connections, &connection->link);
    server->connection_count++;
    return connection;
}

static void on_connection(void *server, struct MHD_Connection *mhd, void **context,
                          enum MHD_ConnectionNotificationCode event) {
    http_connection *connection = *context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = open_connection(server, mhd);
    } else if (connection) {
        if (connection->request)
            request_end(connection->request, false);
        list_remove(&connection->link);
        connection->server->connection_count--;
        free(connection);
    }
}

/* The one callback that sees the query before it is decoded. */
static void *on_request_line(void *unused, const char *target, struct MHD_Connection *mhd) {
    (void)unused;
    http_connection *connection = connection_of(mhd);
    if (!connection)
        return NULL;
    if (connection->request)
        request_end(connection->request, false);
    connection->request = request_begin(connection, target ? target : "");
    return connection->request;
}

static enum MHD_Result on_request(void *unused, struct MHD_Connection *mhd, const char *path,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_size, void **context) {
    (void)unused;
    (void)mhd;
    (void)path;
    (void)version;
    return *context ? request_advance(*context, method, upload, upload_size) : MHD_NO;
}

static void on_completed(void *unused, struct MHD_Connection *mhd, void **context,
                         enum MHD_RequestTerminationCode how) {
    (void)unused;
    (void)mhd;
    if (*context)
        request_end(*context, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    *context = NULL;
}

/* Raises the limit on descriptors, and keeps half of a low one for spools, workers and the database. */
static size_t affordable_connections(size_t wanted) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return wanted;
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max}) == 0)
        limit.rlim_cur = limit.rlim_max;
    return wanted < limit.rlim_cur / 2 ? wanted : limit.rlim_cur / 2;
}

static void on_sockets_ready(loop_watch *watch) {
    CONTAINER_OF(watch, http_server, mhd_watch)->stirred = true;
}

bool http_server_start(http_server *server, int listener) {
    const daemon_settings *chosen = server->settings;
    list_init(&server->connections);
    lingerers_init(&server->lingerers, server->loop);
    server->memory.limit = chosen->max_buffered_bytes;
    server->max_connections = affordable_connections(chosen->max_connections);
    if (getrandom(server->next_id, sizeof *server->next_id, 0) != sizeof *server->next_id)
        return false;

    unsigned most = (unsigned)(server->max_connections + SPARE_CONNECTIONS);
    unsigned silent_seconds = (unsigned)ceil(fmax(chosen->send_timeout_ms, chosen->idle_timeout_ms) / 1e3);
    /* Turbo also leaves out a shutdown() that would defeat the lingering. */
    server->mhd = MHD_start_daemon(MHD_USE_EPOLL | MHD_USE_TURBO | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                                   on_request, NULL, MHD_OPTION_LISTEN_SOCKET, listener, //
                                   MHD_OPTION_CONNECTION_LIMIT, most,                    //
                                   MHD_OPTION_CONNECTION_TIMEOUT, silent_seconds,        //
                                   MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,                 //
                                   MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,  //
                                   MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,   //
                                   MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,      //
                                   MHD_OPTION_END);
    if (!server->mhd)
        return false;
    server->mhd_watch =
        (loop_watch){MHD_get_daemon_info(server->mhd, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, on_sockets_ready};
    return loop_add(server->loop, &server->mhd_watch);
}

static void run_mhd(http_server *server) {
    size_t before = server->connection_count;
    server->stirred = false;
    MHD_run(server->mhd);
    if (server->connection_count < before) /* at its limit, only a further run listens again */
        server->stirred = true;
    MHD_UNSIGNED_LONG_LONG ms;
    if (MHD_get_timeout(server->mhd, &ms) == MHD_YES)
        server->mhd_due_ms = ms ? now_ms() + (double)ms : 0;
    else
        server->mhd_due_ms = NEVER;
}

void http_server_step(http_server *server) {
    double now = now_ms();
    if (now >= patrol_due_ms(server))
        patrol_connections(server, now);
    if (server->stirred || now >= server->mhd_due_ms)
        run_mhd(server);
}

double http_server_due_ms(const http_server *server) {
    return server->stirred ? 0 : fmin(server->mhd_due_ms, patrol_due_ms(server));
}

void http_server_stop(http_server *server) {
    if (!server->mhd)
        return;
    int listener = MHD_quiesce_daemon(server->mhd);
    if (listener >= 0)
        close(listener);
    LIST_EACH(link, &server->connections) { /* none may be left suspended */
        connection_cut(CONTAINER_OF(link, http_connection, link));
    }
    MHD_run(server->mhd);
    MHD_stop_daemon(server->mhd);
    lingerers_expire(&server->lingerers, NEVER);
    buffer_release(&server->log_line);
}
