#include "http/reply.h"

#include "base/digits.h"

#include <stdlib.h>
#include <sys/socket.h>

enum {
    SMALLEST_TO_PACK = 1400, /* less fits in one packet anyway */
    /* libmicrohttpd's buffer for each stream: memory against system calls. */
    STREAM_BLOCK = 32 << 10,
    LARGE_PART = 1 << 20, /* a part's buffer that has grown past this is freed, and not used again */
};

void reply_header(http_request *request, const char *name, const char *value) {
    buffer_append(&request->reply.headers, name, strlen(name) + 1);
    buffer_append(&request->reply.headers, value, strlen(value) + 1);
}

void reply_count_header(http_request *request, const char *name, uint64_t count) {
    buffer_append(&request->reply.headers, name, strlen(name) + 1);
    append_digits(&request->reply.headers, count, 1);
    buffer_char(&request->reply.headers, '\0');
}

static void begin_reply(http_request *request, int status, const char *content_type) {
    request->reply.status = status;
    reply_header(request, "X-Request-Id", request->id);
    if (content_type) {
        reply_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, content_type);
        reply_header(request, "X-Content-Type-Options", "nosniff");
    }
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "1");
    request_wake(request);
}

void reply_with(http_request *request, api_response response) {
    request->reply.code = response.code;
    request->reply.body =
        (byte_buffer){.data = response.body, .size = response.size, .capacity = response.size};
    request->reply.stream = STREAM_END;
    begin_reply(request, response.status, response.content_type);
}

void reply_problem(http_request *request, const char *code, const char *detail) {
    reply_with(request, api_problem(code, detail));
}

void reply_out_of_memory(http_request *request) {
    reply_problem(request, "busy", "The daemon is out of memory. Try again shortly.");
}

void reply_bytes(http_request *request, int status, const char *content_type, api_bytes bytes) {
    buffer_append(&request->reply.body, bytes.data, bytes.size);
    request->reply.stream = STREAM_END;
    begin_reply(request, status, content_type);
}

void reply_stream(http_request *request, const char *content_type, stream_producer *produce) {
    request->reply.produce = produce;
    reply_header(request, "X-Accel-Buffering", "no"); /* or nginx holds the results back */
    begin_reply(request, MHD_HTTP_OK, content_type);
}

static void produce_part(http_request *request) {
    request_reply *reply = &request->reply;
    if (reply->body.capacity > LARGE_PART)
        buffer_release(&reply->body);
    reply->body.size = 0;
    reply->offset = 0;
    do
        reply->stream = reply->produce(request, &reply->body);
    while (reply->stream == STREAM_MORE && reply->body.size < STREAM_BLOCK / 2);
    if (reply->body.failed)
        reply->stream = STREAM_BROKEN;
}

static size_t take_from_part(request_reply *reply, char *out, size_t room) {
    api_bytes rest = {reply->body.data ? reply->body.data + reply->offset : "",
                      reply->body.size - reply->offset};
    size_t size = rest.size < room ? rest.size : room;
    if (reply->gzip) {
        gzip_flush flush = reply->stream == STREAM_END    ? GZIP_END
                           : reply->stream == STREAM_MORE ? GZIP_MORE
                                                          : GZIP_PAUSE;
        size = gzip_write(reply->gzip, &rest, flush, out, room);
    } else {
        memcpy(out, rest.data, size);
        rest.size -= size;
    }
    reply->offset = reply->body.size - rest.size;
    reply->sent += size;
    return size;
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
    (void)position;
    http_request *request = context;
    request_reply *reply = &request->reply;
    for (bool produced = false; !request->connection->cut && !reply->body.failed; produced = true) {
        size_t size = take_from_part(reply, out, room);
        if (size)
            return (ssize_t)size;
        if (reply->stream == STREAM_END)
            return MHD_CONTENT_READER_END_OF_STREAM;
        if (reply->stream == STREAM_BROKEN)
            break;
        if (reply->stream == STREAM_WAIT && produced) {
            request_sleep(request);
            return 0;
        }
        produce_part(request);
    }
    return MHD_CONTENT_READER_END_WITH_ERROR; /* without its last chunk, so the client can tell */
}

static bool is_head(const http_request *request) {
    return strcmp(request->method, "HEAD") == 0;
}

/* For a reply of unknown length, libmicrohttpd 0.9.75 sends the last chunk even after HEAD, and the client
 * takes it for the start of its next answer. So the stream is counted, and not sent. Returns where it has got
 * to. */
static stream_state measure_stream(http_request *request) {
    request_reply *reply = &request->reply;
    do {
        produce_part(request);
        reply->measured += reply->body.size;
    } while (reply->stream == STREAM_MORE);
    reply->body.size = 0;
    return reply->stream;
}

static void choose_coding(http_request *request) {
    request_reply *reply = &request->reply;
    if (!reply->produce && reply->body.size < SMALLEST_TO_PACK)
        return;
    reply_header(request, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    if (gzip_is_accepted(request_header(request, MHD_HTTP_HEADER_ACCEPT_ENCODING)) && !is_head(request))
        reply->gzip = gzip_writer_new();
    if (reply->gzip)
        reply_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
}

/* Steps `*name` to the next header, from NULL to the first, and returns its value; NULL after the last. */
static const char *next_header(const byte_buffer *headers, const char **name) {
    *name = *name ? strchr(strchr(*name, '\0') + 1, '\0') + 1 : headers->data;
    return !headers->failed && *name < headers->data + headers->size ? strchr(*name, '\0') + 1 : NULL;
}

enum MHD_Result reply_send(http_request *request) {
    request_reply *reply = &request->reply;
    uint64_t stream_size = MHD_SIZE_UNKNOWN;
    if (reply->produce && is_head(request)) {
        const stream_state state = measure_stream(request);
        if (state == STREAM_WAIT)
            request_sleep(request);
        if (state != STREAM_END)
            return state == STREAM_WAIT ? MHD_YES : MHD_NO;
        stream_size = reply->measured;
    }
    choose_coding(request);
    if (request->server->phase != PHASE_SERVING)
        reply_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
    bool streamed = reply->produce || reply->gzip;
    struct MHD_Response *response =
        streamed
            ? MHD_create_response_from_callback(stream_size, STREAM_BLOCK, read_stream, request, NULL)
            : MHD_create_response_from_buffer(reply->body.size, reply->body.data, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    for (const char *name = NULL, *value; (value = next_header(&reply->headers, &name));)
        MHD_add_response_header(response, name, value);
    request->stage = STAGE_SENDING;
    reply->sent = streamed || is_head(request) ? 0 : reply->body.size;
    bool whole = !reply->headers.failed && !reply->body.failed;
    enum MHD_Result queued =
        whole ? MHD_queue_response(request->connection->mhd, (unsigned)reply->status, response) : MHD_NO;
    MHD_destroy_response(response);
    return queued;
}

/* libmicrohttpd takes no reply in the middle of an upload, so this one is written straight to the socket. */
void reply_send_early(http_request *request) {
    request_reply *reply = &request->reply;
    byte_buffer text = {0};
    buffer_printf(&text, "HTTP/1.1 %d %s\r\nConnection: close\r\nContent-Length: %zu\r\n", reply->status,
                  MHD_get_reason_phrase_for((unsigned)reply->status), reply->body.size);
    for (const char *name = NULL, *value; (value = next_header(&reply->headers, &name));)
        buffer_printf(&text, "%s: %s\r\n", name, value);
    buffer_text(&text, "\r\n");
    reply->sent = is_head(request) ? 0 : reply->body.size;
    buffer_append(&text, reply->body.data, reply->sent);
    send(request->connection->fd, text.data, text.size, MSG_NOSIGNAL | MSG_DONTWAIT);
    buffer_release(&text);

    request->stage = STAGE_SENDING;
    lingerers_add(&request->server->lingerers, request->connection->fd);
    request->server->has_lingerers = true;
}

void reply_release(http_request *request) {
    buffer_release(&request->reply.headers);
    buffer_release(&request->reply.body);
    gzip_writer_free(request->reply.gzip);
}
