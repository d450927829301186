/* Calls from web pages of other origins. */
#ifndef SERVER_HTTP_CORS_H
#define SERVER_HTTP_CORS_H

#include "http/request.h"

/* For every reply, errors too, so that an allowed page can read why it was refused. */
void cors_add_headers(request *r);

/* What a preflight needs beyond those. */
void cors_add_preflight_headers(request *r, const char *methods);

#endif
