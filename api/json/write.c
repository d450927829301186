#include "json/write.h"

#include "text/utf8.h"

void json_write_string(byte_buffer *out, const char *before, const char *text) {
    buffer_text(out, before);
    if (!text) {
        buffer_text(out, "null");
        return;
    }
    buffer_char(out, '"');
    for (const char *end = text + strlen(text); text < end;) {
        size_t size = utf8_size(text, (size_t)(end - text));
        if (*text == '"' || *text == '\\')
            buffer_char(out, '\\');
        if ((unsigned char)*text < ' ')
            buffer_printf(out, "\\u%04x", (unsigned)*text);
        else if (size)
            buffer_append(out, text, size);
        else
            buffer_text(out, UTF8_REPLACEMENT);
        text += size ? size : 1;
    }
    buffer_char(out, '"');
}

void json_write_points(byte_buffer *out, const char *before, const elastica_point *points, size_t count) {
    buffer_text(out, before);
    buffer_char(out, '[');
    for (size_t i = 0; i < count; i++) {
        if (i)
            buffer_char(out, ',');
        json_write_point(out, "", points[i]);
    }
    buffer_char(out, ']');
}
