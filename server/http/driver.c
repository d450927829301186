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

static connection *connection_of(struct MHD_Connection *mhd) {
    return MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static connection *open_connection(http_server *s, struct MHD_Connection *mhd) {
    connection *c = malloc(sizeof *c);
    if (!c)
        return NULL;
    *c = (connection){.server = s,
                      .mhd = mhd,
                      .fd = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
                      .idle_since_ms = now_ms()};
    const struct sockaddr *from =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    address client = {0};
    memcpy(&client, from, from->sa_family == AF_INET6 ? sizeof client.v6 : sizeof client.v4);
    address_text(&client, c->client);
    list_append(&s->connections, &c->link);
    s->connection_count++;
    return c;
}

static void on_connection(void *server, struct MHD_Connection *mhd, void **context,
                          enum MHD_ConnectionNotificationCode event) {
    connection *c = *context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = open_connection(server, mhd);
    } else if (c) {
        if (c->request)
            request_end(c->request, false);
        list_remove(&c->link);
        c->server->connection_count--;
        free(c);
    }
}

/* The one callback that sees the query before it is decoded. */
static void *on_request_line(void *unused, const char *target, struct MHD_Connection *mhd) {
    (void)unused;
    connection *c = connection_of(mhd);
    if (!c)
        return NULL;
    if (c->request)
        request_end(c->request, false);
    c->request = request_begin(c, target ? target : "");
    return c->request;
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

bool http_server_start(http_server *s, int listener) {
    const settings *chosen = s->settings;
    list_init(&s->connections);
    lingerers_init(&s->lingerers, s->loop);
    s->memory.limit = chosen->max_buffered_bytes;
    s->max_connections = affordable_connections(chosen->max_connections);
    if (getrandom(s->next_id, sizeof *s->next_id, 0) != sizeof *s->next_id)
        return false;

    unsigned most = (unsigned)(s->max_connections + SPARE_CONNECTIONS);
    unsigned silent_seconds = (unsigned)ceil(fmax(chosen->send_timeout_ms, chosen->idle_timeout_ms) / 1e3);
    /* Turbo also leaves out a shutdown() that would defeat the lingering. */
    s->mhd = MHD_start_daemon(MHD_USE_EPOLL | MHD_USE_TURBO | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                              on_request, NULL, MHD_OPTION_LISTEN_SOCKET, listener, //
                              MHD_OPTION_CONNECTION_LIMIT, most,                    //
                              MHD_OPTION_CONNECTION_TIMEOUT, silent_seconds,        //
                              MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,                 //
                              MHD_OPTION_NOTIFY_CONNECTION, on_connection, s,       //
                              MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL,   //
                              MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,      //
                              MHD_OPTION_END);
    if (!s->mhd)
        return false;
    s->mhd_watch =
        (loop_watch){MHD_get_daemon_info(s->mhd, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, on_sockets_ready};
    return loop_add(s->loop, &s->mhd_watch);
}

static void run_mhd(http_server *s) {
    size_t before = s->connection_count;
    s->stirred = false;
    MHD_run(s->mhd);
    if (s->connection_count < before) /* at its limit, only a further run listens again */
        s->stirred = true;
    MHD_UNSIGNED_LONG_LONG ms;
    if (MHD_get_timeout(s->mhd, &ms) == MHD_YES)
        s->mhd_due_ms = ms ? now_ms() + (double)ms : 0;
    else
        s->mhd_due_ms = NEVER;
}

void http_server_step(http_server *s) {
    double now = now_ms();
    if (now >= patrol_due_ms(s))
        patrol_connections(s, now);
    if (s->stirred || now >= s->mhd_due_ms)
        run_mhd(s);
}

double http_server_due_ms(const http_server *s) {
    return s->stirred ? 0 : fmin(s->mhd_due_ms, patrol_due_ms(s));
}

void http_server_stop(http_server *s) {
    if (!s->mhd)
        return;
    int listener = MHD_quiesce_daemon(s->mhd);
    if (listener >= 0)
        close(listener);
    LIST_EACH(link, &s->connections) { /* none may be left suspended */
        connection_cut(CONTAINER_OF(link, connection, link));
    }
    MHD_run(s->mhd);
    MHD_stop_daemon(s->mhd);
    lingerers_expire(&s->lingerers, NEVER);
    buffer_release(&s->log_line);
}
