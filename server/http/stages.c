#include "http/stages.h"

#include "base/clock.h"
#include "base/digits.h"
#include "base/metrics.h"
#include "http/body.h"
#include "http/origin.h"
#include "http/reply.h"

#include <stdlib.h>

static void choose_id(http_request *request, const char *offered) {
    if (offered && is_plain_text(offered, LONGEST_REQUEST_ID)) {
        memcpy(request->id, offered, strlen(offered) + 1);
        return;
    }
    unsigned char id[sizeof request->server->next_id];
    memcpy(id, request->server->next_id, sizeof id);
    request->server->next_id[1]++;
    write_hex(request->id, id, sizeof id);
}

static void on_headers(http_request *request, const char *method) {
    memcpy(request->method, method, strnlen(method, sizeof request->method - 1));
    choose_id(request, request_header(request, "X-Request-Id"));
    cors_add_headers(request);
    request->stage = STAGE_UPLOAD;
    request->body.last_byte_ms = request->arrived_ms;
    if (request->server->admit(request) && body_begin(request)) {
        request->accepted = true;
        request->server->accepted++;
    }
}

static void on_upload(http_request *request, const char *upload, size_t *size) {
    api_bytes rest = {upload, *size};
    request->body.last_byte_ms = now_ms();
    if (!request->reply.status)
        body_feed(request, &rest);
    rest.size = request->reply.status ? 0 : rest.size;
    request->body.received += *size - rest.size;
    *size = rest.size;
    if (rest.size) { /* lets the others have a turn, and comes back even if no more bytes do */
        request_sleep(request);
        request_wake(request);
    }
}

enum MHD_Result request_advance(http_request *request, const char *method, const char *upload,
                                size_t *upload_size) {
    if (request->connection->cut)
        return MHD_NO;
    if (request->stage == STAGE_HEADERS || *upload_size) {
        if (request->stage == STAGE_HEADERS)
            on_headers(request, method);
        else
            on_upload(request, upload, upload_size);
        if (!request->reply.status || body_is_worth_awaiting(request))
            return MHD_YES;
        reply_send_early(request);
        return MHD_NO;
    }
    if (request->stage == STAGE_UPLOAD) {
        request->stage = STAGE_HANDLED;
        if (!request->reply.status && body_finish(request))
            request->route->handle(request);
    }
    if (request->reply.status)
        return reply_send(request);
    request_sleep(request);
    return MHD_YES;
}

static void log_string(byte_buffer *line, const char *name, const char *text) {
    log_text(line, name, text, strlen(text));
}

/* The query is left out, since clients put secrets in one. */
static void log_request(const http_request *request, int status, double ms) {
    byte_buffer *line = &request->server->log_line;
    log_begin(line, LOG_INFO, "request");
    log_string(line, "request_id", request->id);
    log_string(line, "client", request->connection->client);
    log_string(line, "method", request->method);
    log_string(line, "path", request->path);
    log_count(line, "status", (uint64_t)status);
    if (request->reply.code)
        log_string(line, "code", request->reply.code);
    log_milliseconds(line, "duration_ms", ms);
    log_count(line, "bytes_in", request->body.received);
    log_count(line, "bytes_out", request->reply.sent);
    log_send(line);
}

static int final_status(const http_request *request, bool sent_whole) {
    if (sent_whole && request->stage != STAGE_SENDING)
        return MHD_HTTP_BAD_REQUEST; /* libmicrohttpd has refused it as HTTP */
    if (sent_whole || (request->stage == STAGE_SENDING && request->reply.code))
        return request->reply.status;
    if (request->reply.stream == STREAM_BROKEN)
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    return request->connection->cut && request->stage <= STAGE_UPLOAD ? STATUS_CLIENT_TOO_SLOW
                                                                      : STATUS_CLIENT_GONE;
}

void request_end(http_request *request, bool sent_whole) {
    double now = now_ms();
    int status = final_status(request, sent_whole);
    if (!*request->id)
        choose_id(request, NULL);
    metrics_count_request(request->route ? request->route->path : "other", status, now - request->arrived_ms);
    if (log_wants(LOG_INFO))
        log_request(request, status, now - request->arrived_ms);

    request_drop_work(request);
    body_release(request);
    reply_release(request);
    if (request->accepted)
        request->server->accepted--;
    if (request->has_batch_place)
        request->server->batches--;
    request->connection->request = NULL;
    request->connection->idle_since_ms = now;
    free(request);
}
