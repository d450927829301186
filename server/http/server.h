/* What all requests share: the parts of the daemon, and the counts that limit them. */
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

struct http_request;

typedef struct {
    /* Set by the caller, before http_server_start(). */
    const daemon_settings *settings;
    event_loop *loop;
    worker_pool *pool;
    struct job_service *jobs;
    access_token token;
    bool on_loopback; /* it listens there alone */
    server_phase phase;

    /* Sets the request's route, and decides from the headers whether to take it. False where it has replied.
     */
    bool (*admit)(struct http_request *asked);

    struct MHD_Daemon *mhd;
    loop_watch mhd_watch;
    bool stirred;      /* a socket is ready, or a connection was resumed: libmicrohttpd must run */
    double mhd_due_ms; /* when it must even so */
    list_node connections;
    size_t connection_count, max_connections;
    size_t accepted; /* requests that a shutdown waits for */
    size_t batches;
    memory_budget memory;
    lingering_set lingerers;
    bool has_lingerers;
    double patrolled_ms;
    uint64_t next_id[2]; /* a random half, and a count */
    byte_buffer log_line;
} http_server;

#endif
