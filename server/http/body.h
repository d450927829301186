/* A request's body on its way in: unpacked, held to its limits, and kept as its route wants it. Where one of
 * these returns false or gives up, the request has its refusal as a reply. */
#ifndef SERVER_HTTP_BODY_H
#define SERVER_HTTP_BODY_H

#include "http/request.h"

bool body_begin(http_request *request);

/* Advances `*bytes`. It leaves some only where they unpack to a great deal. */
void body_feed(http_request *request, api_bytes *bytes);

bool body_finish(http_request *request);

/* For a refused request: the body is on its way and short, so reading it saves the connection. */
bool body_is_worth_awaiting(const http_request *request);

/* Also gives back the request's share of the memory budget. */
void body_release(http_request *request);

#endif
