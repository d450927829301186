/* Drives libmicrohttpd from our own loop. No callback blocks; a request that must wait has its connection
 * suspended.
 *
 * Each file of this folder uses only those after it: driver, stages and patrol, body and origin, reply,
 * request, and last the plain data of route.h and server.h. The routes use this folder, which knows them only
 * as http_server.admit. */
#ifndef SERVER_HTTP_DRIVER_H
#define SERVER_HTTP_DRIVER_H

#include "http/server.h"

/* Takes over the listening socket. */
bool http_server_start(http_server *server, int listener);

/* Reads, handles and writes what it can without waiting. */
void http_server_step(http_server *server);

/* When, by now_ms(), the next step is due even if no socket stirs. */
double http_server_due_ms(const http_server *server);

/* Cuts every connection that is left. */
void http_server_stop(http_server *server);

#endif
