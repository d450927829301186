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

static bool takes_items(const request *r) {
    return r->route->body == BODY_ITEMS;
}

static bool takes_models(const request *r) {
    return r->route->body == BODY_WHOLE && r->route->api == API_CUT;
}

static uint64_t declared_size(const request *r) {
    const char *length = request_header(r, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

/* gzip adds a little to what it cannot shrink. This also ends a stream that unpacks to nothing for ever. */
static uint64_t most_on_the_wire(const request_body *b) {
    return b->gzip ? b->limit + b->limit / 64 + 1024 : b->limit;
}

static bool refuse(request *r, api_response problem) {
    reply_with(r, problem);
    body_release(r);
    return false;
}

static bool refuse_as_too_large(request *r) {
    const char *flag = "--max-body-bytes";
    const char *advice = "Send fewer points or paths at once.";
    if (takes_items(r)) {
        flag = "--max-batch-bytes";
        advice = "Split it into several.";
    } else if (takes_models(r)) {
        flag = "--max-model-bytes";
        advice = "Save the mesh in binary, or reduce it to what the tolerance needs.";
    }
    return refuse(r, problem_of("too_large", "The body%s is larger than %zu bytes (%s). %s",
                                r->body.gzip ? ", unpacked," : "", r->body.limit, flag, advice));
}

static bool refuse_for_memory(request *r) {
    const budget *memory = &r->server->memory;
    if (r->body.unpacked > memory->limit)
        return refuse(r, problem_of("too_large", "The body is larger than %zu bytes (--max-buffered-bytes).",
                                    memory->limit));
    return refuse(r,
                  api_problem("busy", "Other large requests hold the daemon's memory. Try again shortly."));
}

static bool begin_coding(request *r) {
    const char *coding = request_header(r, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (!coding || !*coding || strcasecmp(coding, "identity") == 0)
        return true;
    if (strcasecmp(coding, "gzip") != 0 && strcasecmp(coding, "x-gzip") != 0) {
        reply_header(r, MHD_HTTP_HEADER_ACCEPT_ENCODING, "gzip");
        return refuse(
            r, api_problem("unsupported_media_type", "Content-Encoding must be gzip, or be left out."));
    }
    r->body.gzip = gzip_reader_new();
    return r->body.gzip || refuse_for_memory(r);
}

static bool begin_items(request *r) {
    const settings *s = r->server->settings;
    item_list_config config = {
        {s->spool_dir, &r->server->memory}, s->limits.max_body_bytes, s->max_batch_items};
    r->body.items = item_list_new(&config, bytes_of(request_header(r, MHD_HTTP_HEADER_CONTENT_TYPE)));
    return r->body.items || refuse_for_memory(r);
}

bool body_begin(request *r) {
    const settings *s = r->server->settings;
    r->body.limit = takes_items(r)    ? s->max_batch_bytes
                    : takes_models(r) ? s->max_model_bytes
                                      : s->limits.max_body_bytes;
    if (r->route->body != BODY_NONE && !begin_coding(r))
        return false;
    if (declared_size(r) > most_on_the_wire(&r->body))
        return refuse_as_too_large(r);
    return !takes_items(r) || begin_items(r);
}

static bool keep(request *r, api_bytes bytes) {
    request_body *b = &r->body;
    b->unpacked += bytes.size;
    if (b->unpacked > b->limit)
        return refuse_as_too_large(r);
    if (r->route->body == BODY_NONE || bytes.size == 0)
        return true;
    if (takes_items(r)) {
        api_response problem;
        return item_list_feed(b->items, bytes, &problem) || refuse(r, problem);
    }
    buffer_append(&b->bytes, bytes.data, bytes.size);
    return (!b->bytes.failed && budget_cover(&r->server->memory, &r->held, b->bytes.size)) ||
           refuse_for_memory(r);
}

static void unpack(request *r, api_bytes *bytes) {
    char block[32 << 10];
    long size;
    uint64_t enough = r->body.unpacked + UNPACKED_A_TURN;
    do {
        size = gzip_read(r->body.gzip, bytes, block, sizeof block);
        if (size < 0)
            refuse(r,
                   api_problem("malformed", "Content-Encoding says gzip, but the body is not valid gzip."));
        if (size < 0 || !keep(r, (api_bytes){block, (size_t)size}))
            return;
    } while (bytes->size ? r->body.unpacked < enough : size == sizeof block);
}

void body_feed(request *r, api_bytes *bytes) {
    if (r->body.received + bytes->size > most_on_the_wire(&r->body))
        refuse_as_too_large(r);
    else if (r->body.gzip)
        unpack(r, bytes);
    else if (keep(r, *bytes))
        bytes->size = 0;
}

bool body_finish(request *r) {
    request_body *b = &r->body;
    if (b->gzip && !gzip_reader_is_complete(b->gzip))
        return refuse(r, api_problem("malformed", "The gzip body ends too early."));
    gzip_reader_free(b->gzip);
    b->gzip = NULL;
    api_response problem;
    return !b->items || item_list_finish(b->items, r->query, &problem) || refuse(r, problem);
}

bool body_is_worth_awaiting(const request *r) {
    if (request_header(r, MHD_HTTP_HEADER_TRANSFER_ENCODING))
        return false;
    uint64_t size = declared_size(r);
    bool held_back = request_header(r, MHD_HTTP_HEADER_EXPECT) && r->body.received == 0;
    return size == 0 || (size <= SHORT_BODY && !held_back && r->reply.status != MHD_HTTP_CONTENT_TOO_LARGE);
}

void body_release(request *r) {
    gzip_reader_free(r->body.gzip);
    r->body.gzip = NULL;
    item_list_free(r->body.items);
    r->body.items = NULL;
    buffer_release(&r->body.bytes);
    budget_return(&r->server->memory, &r->held);
}
