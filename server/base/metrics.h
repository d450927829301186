/* Counts of what the daemon has done, and their text in Prometheus' format. For the loop's thread alone. */
#ifndef SERVER_BASE_METRICS_H
#define SERVER_BASE_METRICS_H

#include "api.h"
#include "text/buffer.h"

#define METRICS_CONTENT_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* `route` is a static name from the table of routes, never a client's text. */
void metrics_count_request(const char *route, int status, double ms);

void metrics_count_answer(const api_response *answer);
void metrics_count_item(const api_response *result);

/* What other parts of the daemon know at the moment. */
typedef struct {
    double queue_depth, queue_capacity, workers, workers_busy, worker_restarts, batches, connections,
        database_up;
} metrics_readings;

void metrics_write(byte_buffer *out, const metrics_readings *now);

#endif
