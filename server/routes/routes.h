/* What the daemon serves. */
#ifndef SERVER_ROUTES_H
#define SERVER_ROUTES_H

#include "http/request.h"

/* For http_server.admit. */
bool routes_admit(http_request *request);

#endif
