/* What each route does once its request's body is in. The table in routes.c names them. */
#ifndef SERVER_ROUTES_HANDLERS_H
#define SERVER_ROUTES_HANDLERS_H

#include "http/request.h"

/* False, with a 503 as the reply, where the queue is full. */
bool admit_to_queue(http_request *request);

void handle_single(http_request *request);
void handle_batch(http_request *request);

void handle_job_submit(http_request *request);
void handle_job_progress(http_request *request);
void handle_job_delete(http_request *request);
void handle_job_results(http_request *request);

void handle_health(http_request *request);
void handle_ready(http_request *request);
void handle_metrics(http_request *request);
void handle_openapi(http_request *request);
void handle_playground(http_request *request);

#endif
