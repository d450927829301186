/* Ends connections that are idle, that trickle, or whose client has gone. */
#ifndef SERVER_HTTP_PATROL_H
#define SERVER_HTTP_PATROL_H

#include "http/request.h"

double patrol_due_ms(const http_server *s);
void patrol_connections(http_server *s, double now);

/* Stops its work now. libmicrohttpd closes it in its next run. */
void connection_cut(connection *c);

#endif
