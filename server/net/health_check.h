/* `elasticad --health-check`: the program as a client of its own daemon. */
#ifndef SERVER_NET_HEALTH_CHECK_H
#define SERVER_NET_HEALTH_CHECK_H

#include "net/address.h"

/* Asks the daemon that listens at `address` for /health, for a container that has no curl. Returns an exit
 * status.
 */
int health_check(socket_address address);

#endif
