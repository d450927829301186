#include "formats/common/encoding.h"

#include "text/utf8.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

static size_t utf8_prefix(api_bytes text) {
    size_t at = 0;
    while (at < text.size) {
        size_t size = utf8_size(text.data + at, text.size - at);
        if (!size)
            break;
        at += size;
    }
    return at;
}

bool is_utf8(api_bytes text) {
    return utf8_prefix(text) == text.size;
}

static size_t line_at(const char *text, size_t offset) {
    size_t line = 1;
    for (size_t i = 0; i < offset; i++) {
        const bool follows_return = i > 0 && text[i - 1] == '\r';
        if (text[i] == '\r' || (text[i] == '\n' && !follows_return))
            line++;
    }
    return line;
}

bool decode_from(const char *encoding, api_bytes body, api_bytes *text, char **owned, read_error *error) {
    *owned = NULL;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        read_error_set(error, "malformed", 0, "The encoding \"%.40s\" is unknown. Save the file as UTF-8.",
                       encoding);
        return false;
    }
    size_t in_left = body.size;
    size_t out_left = 3 * body.size + 8;
    char *in = (char *)body.data;
    char *start = malloc(out_left + 1);
    char *out = start;
    if (!start) {
        read_error_set(error, "too_large", 0, "There is not enough memory to read the input.");
    } else if (iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1 ||
               iconv(converter, NULL, NULL, &out, &out_left) == (size_t)-1) {
        read_error_set(error, "malformed", line_at(start, (size_t)(out - start)),
                       "The text is not valid %.40s. Save the file as UTF-8.", encoding);
        free(start);
    } else {
        *out = '\0';
        *text = (api_bytes){start, (size_t)(out - start)};
        *owned = start;
    }
    iconv_close(converter);
    return *owned != NULL;
}

/* Without a mark, UTF-16 shows in the zero half of each ASCII character, which most of our input is. */
static const char *unmarked_utf16(api_bytes body) {
    size_t zeros[2] = {0, 0};
    size_t units = body.size < 1024 ? body.size / 2 : 512;
    for (size_t i = 0; i < 2 * units; i++)
        if (body.data[i] == '\0')
            zeros[i % 2]++;
    if (2 * zeros[1] > units && 4 * zeros[0] < units)
        return "UTF-16LE";
    return 2 * zeros[0] > units && 4 * zeros[1] < units ? "UTF-16BE" : NULL;
}

static bool take_mark(api_bytes *text, const char *mark, size_t size) {
    if (text->size < size || memcmp(text->data, mark, size) != 0)
        return false;
    *text = (api_bytes){text->data + size, text->size - size};
    return true;
}

bool decode_marked(api_bytes body, api_bytes *text, char **owned, bool *marked, read_error *error) {
    static const struct {
        const char *mark, *encoding;
        size_t size;
    } marks[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    const char *encoding = NULL;
    for (size_t i = 0; i < COUNT_OF(marks) && !encoding; i++)
        if (take_mark(&body, marks[i].mark, marks[i].size))
            encoding = marks[i].encoding;
    if (!encoding)
        encoding = unmarked_utf16(body);

    *owned = NULL;
    *text = body.data ? body : (api_bytes){"", 0};
    *marked = encoding != NULL;
    if (encoding && !decode_from(encoding, body, text, owned, error))
        return false;
    while (take_mark(text, "\xEF\xBB\xBF", 3))
        *marked = true;
    return true;
}

bool decode_unicode(api_bytes body, api_bytes *text, char **owned, read_error *error) {
    bool marked;
    if (!decode_marked(body, text, owned, &marked, error))
        return false;
    size_t valid = utf8_prefix(*text);
    if (valid == text->size)
        return true;
    read_error_set(error, "malformed", line_at(text->data, valid),
                   "The byte 0x%02X is not valid UTF-8. Save the text as UTF-8.",
                   (unsigned char)text->data[valid]);
    free(*owned);
    *owned = NULL;
    return false;
}
