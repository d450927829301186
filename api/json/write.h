/* JSON output, straight into a buffer. `before` is literal text such as ",\"length\":". */
#ifndef API_JSON_WRITE_H
#define API_JSON_WRITE_H

#include "text/number.h"

#include <elastica/elastica.h>
#include <math.h>

/* Any bytes, or NULL for null. What is not UTF-8 becomes U+FFFD. */
void json_write_string(byte_buffer *out, const char *before, const char *text);

/* null where it is not finite. */
static inline void json_write_number(byte_buffer *out, const char *before, double value) {
    buffer_text(out, before);
    if (isfinite(value))
        write_number(out, value);
    else
        buffer_text(out, "null");
}

static inline void json_write_count(byte_buffer *out, const char *before, uint64_t count) {
    buffer_text(out, before);
    write_count(out, count);
}

static inline void json_write_flag(byte_buffer *out, const char *before, bool flag) {
    buffer_text(out, before);
    buffer_text(out, flag ? "true" : "false");
}

static inline void json_write_pair(byte_buffer *out, const char *before, double first, double second) {
    buffer_text(out, before);
    json_write_number(out, "[", first);
    json_write_number(out, ",", second);
    buffer_char(out, ']');
}

static inline void json_write_point(byte_buffer *out, const char *before, elastica_point p) {
    json_write_pair(out, before, p.x, p.y);
}

void json_write_points(byte_buffer *out, const char *before, const elastica_point *points, size_t count);

#endif
