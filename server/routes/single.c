/* The routes that take one request to one worker. */
#include "base/clock.h"
#include "base/digits.h"
#include "base/metrics.h"
#include "base/problem.h"
#include "http/body.h"
#include "http/reply.h"
#include "routes/handlers.h"

#include <stdlib.h>

typedef struct {
    pool_task task;
    request *request;
} single;

static void end_single(request *r) {
    single *work = r->work;
    pool_cancel(&work->task);
    free(work);
}

static void add_header_from(request *r, const char *name, buffer *value) {
    if (buffer_string(value))
        reply_header(r, name, value->data);
    value->size = 0;
}

static void describe_answer(request *r, const api_response *answer, double total_ms) {
    const struct {
        const char *prefix;
        double ms;
    } timings[] = {
        {"queue;dur=", total_ms - answer->parse_ms - answer->solve_ms - answer->print_ms},
        {", parse;dur=", answer->parse_ms},
        {", solve;dur=", answer->solve_ms},
        {", print;dur=", answer->print_ms},
        {", total;dur=", total_ms},
    };
    buffer value = {0};
    for (size_t i = 0; i < sizeof timings / sizeof *timings; i++) {
        buffer_text(&value, timings[i].prefix);
        append_milliseconds(&value, timings[i].ms);
    }
    add_header_from(r, "Server-Timing", &value);
    if (answer->warnings) {
        append_digits(&value, answer->warnings, 1);
        add_header_from(r, "X-Elastica-Warnings", &value);
    }
    buffer_release(&value);
    reply_header(r, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT);
}

static void on_answer(pool_task *task, api_response answer) {
    request *r = CONTAINER_OF(task, single, task)->request;
    budget *memory = &r->server->memory;
    body_release(r);
    metrics_count_answer(&answer);
    describe_answer(r, &answer, now_ms() - task->arrived_ms);
    /* An answer stays in memory until its client has read it. One that is over the whole budget takes all. */
    if (budget_cover(memory, &r->held, answer.size < memory->limit ? answer.size : memory->limit)) {
        reply_with(r, answer);
        return;
    }
    api_response_free(&answer);
    reply_problem(r, "busy",
                  "Other large requests hold the memory that this answer needs. Try again shortly.");
}

bool admit_to_queue(request *r) {
    if (pool_has_room(r->server->pool))
        return true;
    reply_problem(r, "busy",
                  "The queue is full (--queue). Try again shortly, or send many curves as one batch.");
    return false;
}

void handle_single(request *r) {
    if (!admit_to_queue(r))
        return;
    single *work = malloc(sizeof *work);
    if (!work) {
        reply_out_of_memory(r);
        return;
    }
    const buffer *body = &r->body.bytes;
    api_request asked = {.route = r->route->api,
                         .body = {body->data ? body->data : "", body->size},
                         .content_type = bytes_of(request_header(r, MHD_HTTP_HEADER_CONTENT_TYPE)),
                         .accept = bytes_of(request_header(r, MHD_HTTP_HEADER_ACCEPT)),
                         .query = r->query,
                         .limits = r->server->settings->limits};
    *work = (single){{.request = asked, .arrived_ms = now_ms(), .on_answer = on_answer}, r};
    r->work = work;
    r->end_work = end_single;
    pool_submit(r->server->pool, NULL, &work->task);
}
