/* DXF files written on one line: each space is a line end. */
#ifndef TESTS_API_FORMATS_DXF_TEXT_H
#define TESTS_API_FORMATS_DXF_TEXT_H

#include "formats/reading.h"
#include "text/buffer.h"

#define SECTION(name, tags) "0 SECTION 2 " name " " tags "0 ENDSEC "
#define ENTITIES(tags) SECTION("ENTITIES", tags) "0 EOF"
#define BLOCK(name, tags) "0 BLOCK 2 " name " " tags "0 ENDBLK "
#define LINE(x1, y1, x2, y2) "0 LINE 10 " #x1 " 20 " #y1 " 11 " #x2 " 21 " #y2 " "

static inline const reading *read_tags_with(const char *tags, const read_options *options) {
    byte_buffer text = {0};
    for (; *tags; tags++)
        buffer_char(&text, (char)(*tags == ' ' ? '\n' : *tags));
    const reading *result = read_bytes((api_bytes){buffer_string(&text), text.size}, options);
    buffer_release(&text);
    return result;
}

static inline const reading *read_tags(const char *tags) {
    return read_tags_with(tags, NULL);
}

#endif
