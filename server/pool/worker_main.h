/* What runs inside a worker process. */
#ifndef SERVER_POOL_WORKER_MAIN_H
#define SERVER_POOL_WORKER_MAIN_H

#include "api.h"

/* A worker is started as `PROGRAM --worker MEMORY_CAP`, with these descriptors. */
#define WORKER_FLAG "--worker"
enum { WORKER_BELL_FD = 3, WORKER_CHANNEL_FD = 4 };

typedef api_response worker_handler(const api_request *request);

/* In a process that the pool started, this serves the pool and exits. In any other it returns. */
void worker_main_if_asked(int argc, char **argv, worker_handler *handle);

#endif
