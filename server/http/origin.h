/* Which web pages may call. A browser names the page's origin in the header Origin. It keeps a foreign page
 * from reading an answer, but still sends that page's plain POST, so the daemon must refuse it. */
#ifndef SERVER_HTTP_ORIGIN_H
#define SERVER_HTTP_ORIGIN_H

#include "http/request.h"

/* True for no origin, the daemon's own, or one of --cors-origin. Otherwise the request has a 403 as its
 * reply. */
bool origin_admit(http_request *asked);

/* For every reply, errors too, so that an allowed page can read why it was refused. */
void cors_add_headers(http_request *asked);

/* What a preflight needs beyond those. */
void cors_add_preflight_headers(http_request *asked, const char *methods);

#endif
