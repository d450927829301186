/* Quick looks at a request that no worker has parsed. They check nothing. */
#ifndef SERVER_POOL_PEEK_H
#define SERVER_POOL_PEEK_H

#include "api.h"

/* The text from the value of a JSON object's member to the end of the body. Empty where there is none. */
api_bytes peek_member(api_bytes body, const char *name);

/* The request's timeout_ms, so that it can time out in the queue: from the top level of a JSON body, or the
 * query, or else the default. */
double timeout_hint_ms(const api_request *request);

#endif
