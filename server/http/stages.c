#include "http/stages.h"

#include "base/clock.h"
#include "base/digits.h"
#include "base/metrics.h"
#include "http/body.h"
#include "http/origin.h"
#include "http/reply.h"

#include <stdlib.h>

static void choose_id(request *r, const char *offered) {
    if (offered && is_plain_text(offered, LONGEST_REQUEST_ID)) {
        memcpy(r->id, offered, strlen(offered) + 1);
        return;
    }
    unsigned char id[sizeof r->server->next_id];
    memcpy(id, r->server->next_id, sizeof id);
    r->server->next_id[1]++;
    write_hex(r->id, id, sizeof id);
}

static void on_headers(request *r, const char *method) {
    memcpy(r->method, method, strnlen(method, sizeof r->method - 1));
    choose_id(r, request_header(r, "X-Request-Id"));
    cors_add_headers(r);
    r->stage = STAGE_UPLOAD;
    r->body.last_byte_ms = r->arrived_ms;
    if (r->server->admit(r) && body_begin(r)) {
        r->accepted = true;
        r->server->accepted++;
    }
}

static void on_upload(request *r, const char *upload, size_t *size) {
    api_bytes rest = {upload, *size};
    r->body.last_byte_ms = now_ms();
    if (!r->reply.status)
        body_feed(r, &rest);
    rest.size = r->reply.status ? 0 : rest.size;
    r->body.received += *size - rest.size;
    *size = rest.size;
    if (rest.size) { /* lets the others have a turn, and comes back even if no more bytes do */
        request_sleep(r);
        request_wake(r);
    }
}

enum MHD_Result request_advance(request *r, const char *method, const char *upload, size_t *upload_size) {
    if (r->connection->cut)
        return MHD_NO;
    if (r->stage == STAGE_HEADERS || *upload_size) {
        if (r->stage == STAGE_HEADERS)
            on_headers(r, method);
        else
            on_upload(r, upload, upload_size);
        if (!r->reply.status || body_is_worth_awaiting(r))
            return MHD_YES;
        reply_send_early(r);
        return MHD_NO;
    }
    if (r->stage == STAGE_UPLOAD) {
        r->stage = STAGE_HANDLED;
        if (!r->reply.status && body_finish(r))
            r->route->handle(r);
    }
    if (r->reply.status)
        return reply_send(r);
    request_sleep(r);
    return MHD_YES;
}

static void log_string(buffer *line, const char *name, const char *text) {
    log_text(line, name, text, strlen(text));
}

/* The query is left out, since clients put secrets in one. */
static void log_request(const request *r, int status, double ms) {
    buffer *line = &r->server->log_line;
    log_begin(line, LOG_INFO, "request");
    log_string(line, "request_id", r->id);
    log_string(line, "client", r->connection->client);
    log_string(line, "method", r->method);
    log_string(line, "path", r->path);
    log_count(line, "status", (uint64_t)status);
    if (r->reply.code)
        log_string(line, "code", r->reply.code);
    log_milliseconds(line, "duration_ms", ms);
    log_count(line, "bytes_in", r->body.received);
    log_count(line, "bytes_out", r->reply.sent);
    log_send(line);
}

static int final_status(const request *r, bool sent_whole) {
    if (sent_whole && r->stage != STAGE_SENDING)
        return MHD_HTTP_BAD_REQUEST; /* libmicrohttpd has refused it as HTTP */
    if (sent_whole || (r->stage == STAGE_SENDING && r->reply.code))
        return r->reply.status;
    if (r->reply.stream == STREAM_BROKEN)
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    return r->connection->cut && r->stage <= STAGE_UPLOAD ? STATUS_CLIENT_TOO_SLOW : STATUS_CLIENT_GONE;
}

void request_end(request *r, bool sent_whole) {
    double now = now_ms();
    int status = final_status(r, sent_whole);
    if (!*r->id)
        choose_id(r, NULL);
    metrics_count_request(r->route ? r->route->path : "other", status, now - r->arrived_ms);
    if (log_wants(LOG_INFO))
        log_request(r, status, now - r->arrived_ms);

    request_drop_work(r);
    body_release(r);
    reply_release(r);
    if (r->accepted)
        r->server->accepted--;
    if (r->has_batch_place)
        r->server->batches--;
    r->connection->request = NULL;
    r->connection->idle_since_ms = now;
    free(r);
}
