/* Reading words, lines and numbers off the front of some text, whatever the locale. */
#ifndef API_FORMATS_SCAN_H
#define API_FORMATS_SCAN_H

#include "api_types.h"

#include <string.h>

/* The arguments of "%.*s" for quoting the input, cut short. */
#define EXCERPT(text) (int)((text).size < 40 ? (text).size : 40), (text).data

static inline api_bytes text_of(const char *string) {
    return string ? (api_bytes){string, strlen(string)} : (api_bytes){"", 0};
}
static inline bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}
static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The next character, or NUL at the end. */
static inline char scan_peek(api_bytes text) {
    return (char)(text.size ? *text.data : '\0');
}
static inline api_bytes scan_take(api_bytes *text, size_t size) {
    api_bytes taken = {text->data, size};
    text->data += size;
    text->size -= size;
    return taken;
}
static inline bool scan_char(api_bytes *text, char c) {
    bool found = text->size && *text->data == c;
    if (found)
        scan_take(text, 1);
    return found;
}
static inline void scan_spaces(api_bytes *text) {
    while (is_space(scan_peek(*text)))
        scan_take(text, 1);
}

/* Takes `prefix`, in either case, if the text starts with it. */
bool scan_prefix(api_bytes *text, const char *prefix);

/* Takes what stands before the first of `stops`, or all. */
api_bytes scan_until(api_bytes *text, const char *stops);

/* Takes a line and its end: LF, CR LF or CR. */
api_bytes scan_line(api_bytes *text);

/* Takes the longest decimal number, as in -1.5e3. It is infinite where it is out of range. */
bool scan_number(api_bytes *text, double *value);

/* Whether all of the text is one finite number. */
bool text_number(api_bytes text, double *value);

api_bytes text_trim(api_bytes text);

/* A file without the white space, NULs or Ctrl-Z that old programs leave at its end. */
api_bytes text_unpadded(api_bytes text);

static inline bool has_digit(api_bytes text) {
    while (text.size && !is_digit(*text.data))
        scan_take(&text, 1);
    return text.size > 0;
}

/* Both ignore the case of ASCII letters. */
bool text_is(api_bytes text, const char *word);
int text_compare(api_bytes a, api_bytes b);

#endif
