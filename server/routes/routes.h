/* What the daemon serves. */
#ifndef SERVER_ROUTES_H
#define SERVER_ROUTES_H

#include "http/request.h"

typedef enum { BODY_NONE, BODY_WHOLE, BODY_ITEMS } body_kind;

typedef struct route {
    const char *method;
    const char
        *path; /* {id} stands for one segment, and a last * for anything. It is also the metrics' label */

    /* Called once the body is in. It replies, or starts work that will. */
    void (*handle)(request *r);
    body_kind body;
    api_route api; /* for handle_single() */
} route;

/* Finds the request's route, and decides from the headers whether to take it. False where it has replied. */
bool routes_admit(request *r);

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
