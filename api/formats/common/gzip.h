/* Files that are packed with gzip, as SVGZ is. */
#ifndef API_FORMATS_GZIP_H
#define API_FORMATS_GZIP_H

#include "formats/drawing.h"
#include "text/buffer.h"

bool is_gzip(api_bytes body);

/* Appends the file's content to an empty buffer, and stops soon after `limit` bytes. */
bool unpack_gzip(api_bytes body, size_t limit, byte_buffer *into, read_error *error);

#endif
