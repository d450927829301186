/* Ends connections that are idle, that trickle, or whose client has gone. */
#ifndef SERVER_HTTP_PATROL_H
#define SERVER_HTTP_PATROL_H

#include "http/request.h"

double patrol_due_ms(const http_server *server);
void patrol_connections(http_server *server, double now);

/* Stops its work now. libmicrohttpd closes it in its next run. */
void connection_cut(http_connection *connection);

#endif
