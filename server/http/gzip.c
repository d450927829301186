#include "http/gzip.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_WRAPPER = 16, /* added to the window's bits */
    /* 64 KiB of state, since each of many streams has its own. Digits gain little from more effort. */
    WINDOW_BITS = 13,
    MEMORY_LEVEL = 6,
    MOST_INPUT = 1 << 30, /* to one call, since zlib counts in 32 bits */
};

struct gzip_reader {
    z_stream stream;
    bool between_members;
};

struct gzip_writer {
    z_stream stream;
    bool flushed;
};

static bool names(const char *element, const char *coding) {
    size_t length = strcspn(element, ",; \t");
    return length == strlen(coding) && strncasecmp(element, coding, length) == 0;
}

static bool has_weight(const char *element) {
    const char *equals = memchr(element, '=', strcspn(element, ","));
    return !equals || strtod(equals + 1, NULL) > 0;
}

bool gzip_is_accepted(const char *accept_encoding) {
    bool any = false;
    for (const char *at = accept_encoding; at && *(at += strspn(at, ", \t")); at += strcspn(at, ",")) {
        if (names(at, "gzip") || names(at, "x-gzip"))
            return has_weight(at);
        if (names(at, "*"))
            any = has_weight(at);
    }
    return any;
}

/* One call of inflate() or deflate(). Returns the bytes written. */
static size_t pump(z_stream *stream, int (*step)(z_stream *, int), int flush, int *outcome, api_bytes *input,
                   char *output, size_t room) {
    uInt offered = input->size < MOST_INPUT ? (uInt)input->size : MOST_INPUT;
    stream->next_in = (const Bytef *)input->data;
    stream->avail_in = offered;
    stream->next_out = (Bytef *)output;
    stream->avail_out = (uInt)room;
    *outcome = step(stream, flush);
    input->data = (const char *)stream->next_in;
    input->size -= offered - stream->avail_in;
    return room - stream->avail_out;
}

gzip_reader *gzip_reader_new(void) {
    gzip_reader *reader = calloc(1, sizeof *reader);
    if (reader && inflateInit2(&reader->stream, GZIP_WRAPPER + MAX_WBITS) == Z_OK)
        return reader;
    free(reader);
    return NULL;
}

void gzip_reader_free(gzip_reader *reader) {
    if (reader)
        inflateEnd(&reader->stream);
    free(reader);
}

long gzip_read(gzip_reader *reader, api_bytes *input, char *output, size_t room) {
    if (reader->between_members && input->size == 0)
        return 0;
    if (reader->between_members)
        inflateReset(&reader->stream);
    int outcome;
    size_t written = pump(&reader->stream, inflate, Z_NO_FLUSH, &outcome, input, output, room);
    reader->between_members = outcome == Z_STREAM_END;
    return outcome == Z_OK || outcome == Z_STREAM_END || outcome == Z_BUF_ERROR ? (long)written : -1;
}

bool gzip_reader_is_complete(const gzip_reader *reader) {
    return reader->between_members;
}

gzip_writer *gzip_writer_new(void) {
    gzip_writer *writer = calloc(1, sizeof *writer);
    if (writer && deflateInit2(&writer->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WRAPPER + WINDOW_BITS,
                               MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK)
        return writer;
    free(writer);
    return NULL;
}

void gzip_writer_free(gzip_writer *writer) {
    if (writer)
        deflateEnd(&writer->stream);
    free(writer);
}

size_t gzip_write(gzip_writer *writer, api_bytes *input, gzip_flush flush, char *output, size_t room) {
    if (flush == GZIP_PAUSE && writer->flushed && input->size == 0)
        return 0;
    int mode = flush == GZIP_MORE || input->size > MOST_INPUT ? Z_NO_FLUSH
               : flush == GZIP_END                            ? Z_FINISH
                                                              : Z_SYNC_FLUSH;
    int outcome;
    size_t written = pump(&writer->stream, deflate, mode, &outcome, input, output, room);
    writer->flushed = mode == Z_SYNC_FLUSH && written < room;
    return written;
}
