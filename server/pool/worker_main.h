/* What runs inside a worker process. */
#ifndef SERVER_POOL_WORKER_MAIN_H
#define SERVER_POOL_WORKER_MAIN_H

#include "pool/channel.h"

/* In a process that the pool started, this serves the pool and exits. In any other it returns. */
void worker_main_if_asked(int argc, char **argv, worker_handler *handle);

#endif
