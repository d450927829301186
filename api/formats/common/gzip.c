#include "formats/common/gzip.h"

#include "formats/common/reader.h"

#include <limits.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_WRAPPER = 16,    /* added to the window's bits */
    CHUNK_SIZE = 1 << 14, /* unpacked at a time, and so the most by which the limit is passed */
};

bool is_gzip(api_bytes body) {
    return body.size >= 2 && memcmp(body.data, "\x1F\x8B", 2) == 0;
}

bool unpack_gzip(api_bytes body, size_t limit, byte_buffer *into, read_error *error) {
    z_stream stream = {.next_in = (const Bytef *)body.data,
                       .avail_in = body.size < UINT_MAX ? (uInt)body.size : UINT_MAX};
    int status = inflateInit2(&stream, GZIP_WRAPPER + MAX_WBITS);
    while (status == Z_OK && into->size <= limit) {
        stream.next_out = (Bytef *)buffer_reserve(into, CHUNK_SIZE);
        stream.avail_out = CHUNK_SIZE;
        status = stream.next_out ? inflate(&stream, Z_NO_FLUSH) : Z_MEM_ERROR;
        into->size += CHUNK_SIZE - stream.avail_out;
        /* A file may be several that were packed one by one. */
        if (status == Z_STREAM_END && is_gzip((api_bytes){(const char *)stream.next_in, stream.avail_in}))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR)
        read_error_set(error, "too_large", 0, "There is not enough memory to unpack the input.");
    else if (status != Z_OK && status != Z_STREAM_END)
        read_error_set(error, "malformed", 0, "The gzip file is %s.",
                       status == Z_BUF_ERROR ? "cut short" : "damaged");
    return status == Z_OK || status == Z_STREAM_END;
}
