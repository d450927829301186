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
    http_request *request;
} single;

static void end_single(http_request *request) {
    single *work = request->work;
    pool_cancel(&work->task);
    free(work);
}

static void add_header_from(http_request *request, const char *name, byte_buffer *value) {
    if (buffer_string(value))
        reply_header(request, name, value->data);
    value->size = 0;
}

static void describe_answer(http_request *request, const api_response *answer, double total_ms) {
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
    byte_buffer value = {0};
    for (size_t i = 0; i < sizeof timings / sizeof *timings; i++) {
        buffer_text(&value, timings[i].prefix);
        append_milliseconds(&value, timings[i].ms);
    }
    add_header_from(request, "Server-Timing", &value);
    if (answer->warnings) {
        append_digits(&value, answer->warnings, 1);
        add_header_from(request, "X-Elastica-Warnings", &value);
    }
    buffer_release(&value);
    reply_header(request, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT);
}

static void on_answer(pool_task *task, api_response answer) {
    http_request *request = CONTAINER_OF(task, single, task)->request;
    memory_budget *memory = &request->server->memory;
    body_release(request);
    metrics_count_answer(&answer);
    describe_answer(request, &answer, now_ms() - task->arrived_ms);
    /* An answer stays in memory until its client has read it. One that is over the whole budget takes all. */
    if (budget_cover(memory, &request->held, answer.size < memory->limit ? answer.size : memory->limit)) {
        reply_with(request, answer);
        return;
    }
    api_response_free(&answer);
    reply_problem(request, "busy",
                  "Other large requests hold the memory that this answer needs. Try again shortly.");
}

bool admit_to_queue(http_request *request) {
    if (pool_has_room(request->server->pool))
        return true;
    reply_problem(request, "busy",
                  "The queue is full (--queue). Try again shortly, or send many curves as one batch.");
    return false;
}

void handle_single(http_request *request) {
    if (!admit_to_queue(request))
        return;
    single *work = malloc(sizeof *work);
    if (!work) {
        reply_out_of_memory(request);
        return;
    }
    const byte_buffer *body = &request->body.bytes;
    api_request asked = {.route = request->route->api,
                         .body = {body->data ? body->data : "", body->size},
                         .content_type = bytes_of(request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE)),
                         .accept = bytes_of(request_header(request, MHD_HTTP_HEADER_ACCEPT)),
                         .query = request->query,
                         .limits = request->server->settings->limits};
    *work = (single){{.request = asked, .arrived_ms = now_ms(), .on_answer = on_answer}, request};
    request->work = work;
    request->end_work = end_single;
    pool_submit(request->server->pool, NULL, &work->task);
}
