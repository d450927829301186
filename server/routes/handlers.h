/* What each route does once its request's body is in. The table in routes.c names them. */
#ifndef SERVER_ROUTES_HANDLERS_H
#define SERVER_ROUTES_HANDLERS_H

#include "http/request.h"

/* False, with a 503 as the reply, where the queue is full. */
bool admit_to_queue(request *r);

void handle_single(request *r);
void handle_batch(request *r);

void handle_job_submit(request *r);
void handle_job_progress(request *r);
void handle_job_delete(request *r);
void handle_job_results(request *r);

void handle_health(request *r);
void handle_ready(request *r);
void handle_metrics(request *r);
void handle_openapi(request *r);
void handle_playground(request *r);

#endif
