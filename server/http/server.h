/* The HTTP side of the daemon: libmicrohttpd, driven by our own loop. No callback blocks; a request that must
 * wait has its connection suspended. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "base/budget.h"
#include "config/settings.h"
#include "http/token.h"
#include "net/linger.h"
#include "pool/pool.h"

typedef enum {
    PHASE_SERVING,
    PHASE_LEAVING, /* /ready says no, so that a balancer turns away, but all is still served */
    PHASE_DRAINING /* new work is refused */
} server_phase;

typedef struct {
    /* Set by the caller, before http_server_start(). */
    const settings *settings;
    loop *loop;
    pool *pool;
    struct jobs *jobs;
    token token;
    server_phase phase;

    struct MHD_Daemon *mhd;
    loop_watch mhd_watch;
    bool stirred;      /* a socket is ready, or a connection was resumed: libmicrohttpd must run */
    double mhd_due_ms; /* when it must even so */
    list connections;
    size_t connection_count, max_connections;
    size_t accepted; /* requests that a shutdown waits for */
    size_t batches;
    budget memory;
    lingerers lingerers;
    bool has_lingerers;
    double swept_ms;
    uint64_t next_id[2]; /* a random half, and a count */
    buffer log_line;
} http_server;

/* Takes over the listening socket. */
bool http_server_start(http_server *s, int listener);

/* Reads, handles and writes what it can without waiting. */
void http_server_step(http_server *s);

/* When, by now_ms(), the next step is due even if no socket stirs. */
double http_server_due_ms(const http_server *s);

/* Cuts every connection that is left. */
void http_server_stop(http_server *s);

#endif
