#ifndef SERVER_POOL_TIMEOUT_HINT_H
#define SERVER_POOL_TIMEOUT_HINT_H

#include "api.h"

/* The timeout_ms of a request that no worker has parsed yet, so that it can time out in the queue. It looks
 * at the query and at the top level of a JSON body, and checks neither; where it finds none, it is the
 * default. */
double timeout_hint_ms(const api_request *request);

#endif
