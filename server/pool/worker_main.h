/* What runs inside a worker process. */
#ifndef SERVER_POOL_WORKER_MAIN_H
#define SERVER_POOL_WORKER_MAIN_H

#include "api.h"

/* A worker is started as `PROGRAM --worker MEMORY_CAP PLACE`, with these descriptors. */
#define WORKER_FLAG "--worker"
enum { WORKER_BELL_FD = 3, WORKER_CHANNEL_FD, WORKER_JOURNAL_FD, WORKER_CORES_FD, WORKER_FD_END };

typedef api_response worker_handler(const api_request *request);

/* In a process that the pool started, this serves the pool and exits. In any other it returns. */
void worker_main_if_asked(int argc, char **argv, worker_handler *handle);

#endif
