#include "http/body.h"

#include "base/problem.h"
#include "http/reply.h"

#include <stdlib.h>
#include <strings.h>

enum {
    /* A refused body up to this size is read to its end, to keep the connection. */
    SHORT_BODY = 64 << 10,
    UNPACKED_A_TURN = 256 << 10, /* bounds how long one gzip body keeps the loop from the others */
};

static bool takes_items(const http_request *request) {
    return request->route->body == BODY_ITEMS;
}

static bool takes_models(const http_request *request) {
    return request->route->body == BODY_WHOLE && request->route->api == API_CUT;
}

static uint64_t declared_size(const http_request *request) {
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

/* gzip adds a little to what it cannot shrink. This also ends a stream that unpacks to nothing for ever. */
static uint64_t most_on_the_wire(const request_body *body) {
    return body->gzip ? body->limit + body->limit / 64 + 1024 : body->limit;
}

static bool refuse(http_request *request, api_response problem) {
    reply_with(request, problem);
    body_release(request);
    return false;
}

static bool refuse_as_too_large(http_request *request) {
    const char *flag = "--max-body-bytes";
    const char *advice = "Send fewer points or paths at once.";
    if (takes_items(request)) {
        flag = "--max-batch-bytes";
        advice = "Split it into several.";
    } else if (takes_models(request)) {
        flag = "--max-model-bytes";
        advice = "Save the mesh in binary, or reduce it to what the tolerance needs.";
    }
    return refuse(request,
                  problem_of("too_large", "The body%s is larger than %zu bytes (%s). %s",
                             request->body.gzip ? ", unpacked," : "", request->body.limit, flag, advice));
}

static bool refuse_for_memory(http_request *request) {
    const memory_budget *memory = &request->server->memory;
    if (request->body.unpacked > memory->limit)
        return refuse(request,
                      problem_of("too_large", "The body is larger than %zu bytes (--max-buffered-bytes).",
                                 memory->limit));
    return refuse(request,
                  api_problem("busy", "Other large requests hold the daemon's memory. Try again shortly."));
}

static bool begin_coding(http_request *request) {
    const char *coding = request_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (!coding || !*coding || strcasecmp(coding, "identity") == 0)
        return true;
    if (strcasecmp(coding, "gzip") != 0 && strcasecmp(coding, "x-gzip") != 0) {
        reply_header(request, MHD_HTTP_HEADER_ACCEPT_ENCODING, "gzip");
        return refuse(
            request, api_problem("unsupported_media_type", "Content-Encoding must be gzip, or be left out."));
    }
    request->body.gzip = gzip_reader_new();
    return request->body.gzip || refuse_for_memory(request);
}

static bool begin_items(http_request *request) {
    const daemon_settings *settings = request->server->settings;
    item_list_config config = {{settings->spool_dir, &request->server->memory},
                               settings->limits.max_body_bytes,
                               settings->max_batch_items};
    request->body.items =
        item_list_new(&config, bytes_of(request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE)));
    return request->body.items || refuse_for_memory(request);
}

bool body_begin(http_request *request) {
    const daemon_settings *settings = request->server->settings;
    request->body.limit = takes_items(request)    ? settings->max_batch_bytes
                          : takes_models(request) ? settings->max_model_bytes
                                                  : settings->limits.max_body_bytes;
    if (request->route->body != BODY_NONE && !begin_coding(request))
        return false;
    if (declared_size(request) > most_on_the_wire(&request->body))
        return refuse_as_too_large(request);
    return !takes_items(request) || begin_items(request);
}

static bool keep(http_request *request, api_bytes bytes) {
    request_body *body = &request->body;
    body->unpacked += bytes.size;
    if (body->unpacked > body->limit)
        return refuse_as_too_large(request);
    if (request->route->body == BODY_NONE || bytes.size == 0)
        return true;
    if (takes_items(request)) {
        api_response problem;
        return item_list_feed(body->items, bytes, &problem) || refuse(request, problem);
    }
    buffer_append(&body->bytes, bytes.data, bytes.size);
    return (!body->bytes.failed &&
            budget_cover(&request->server->memory, &request->held, body->bytes.size)) ||
           refuse_for_memory(request);
}

static void unpack(http_request *request, api_bytes *bytes) {
    char block[32 << 10];
    long size;
    uint64_t enough = request->body.unpacked + UNPACKED_A_TURN;
    do {
        size = gzip_read(request->body.gzip, bytes, block, sizeof block);
        if (size < 0)
            refuse(request,
                   api_problem("malformed", "Content-Encoding says gzip, but the body is not valid gzip."));
        if (size < 0 || !keep(request, (api_bytes){block, (size_t)size}))
            return;
    } while (bytes->size ? request->body.unpacked < enough : size == sizeof block);
}

void body_feed(http_request *request, api_bytes *bytes) {
    if (request->body.received + bytes->size > most_on_the_wire(&request->body))
        refuse_as_too_large(request);
    else if (request->body.gzip)
        unpack(request, bytes);
    else if (keep(request, *bytes))
        bytes->size = 0;
}

bool body_finish(http_request *request) {
    request_body *body = &request->body;
    if (body->gzip && !gzip_reader_is_complete(body->gzip))
        return refuse(request, api_problem("malformed", "The gzip body ends too early."));
    gzip_reader_free(body->gzip);
    body->gzip = NULL;
    api_response problem;
    return !body->items || item_list_finish(body->items, request->query, &problem) ||
           refuse(request, problem);
}

bool body_is_worth_awaiting(const http_request *request) {
    if (request_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING))
        return false;
    uint64_t size = declared_size(request);
    bool held_back = request_header(request, MHD_HTTP_HEADER_EXPECT) && request->body.received == 0;
    return size == 0 ||
           (size <= SHORT_BODY && !held_back && request->reply.status != MHD_HTTP_CONTENT_TOO_LARGE);
}

void body_release(http_request *request) {
    gzip_reader_free(request->body.gzip);
    request->body.gzip = NULL;
    item_list_free(request->body.items);
    request->body.items = NULL;
    buffer_release(&request->body.bytes);
    budget_return(&request->server->memory, &request->held);
}
