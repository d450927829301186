/* The program as a service: HTTP, the pool of workers and the stored jobs, on one event loop. */
#ifndef SERVER_DAEMON_H
#define SERVER_DAEMON_H

#include "config/settings.h"
#include "net/address.h"

/* Serves until SIGTERM or SIGINT, lets accepted work finish, and returns an exit status. */
int daemon_run(const daemon_settings *settings, socket_address at);

#endif
