/* Tells valid UTF-8 from other bytes, a character at a time. */
#ifndef API_TEXT_UTF8_H
#define API_TEXT_UTF8_H

#include <stddef.h>

#define UTF8_REPLACEMENT "\xEF\xBF\xBD"

/* The size of the character at `text`, or 0 where the `left` ≥ 1 bytes there do not start with valid UTF-8.
 */
static inline size_t utf8_size(const char *text, size_t left) {
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < 0x80)
        return 1;
    size_t size = c[0] < 0xE0 ? 2 : c[0] < 0xF0 ? 3 : 4;
    if (c[0] < 0xC2 || c[0] > 0xF4 || size > left)
        return 0;

    /* The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF. */
    unsigned low = c[0] == 0xE0 ? 0xA0 : c[0] == 0xF0 ? 0x90 : 0x80;
    unsigned high = c[0] == 0xED ? 0x9F : c[0] == 0xF4 ? 0x8F : 0xBF;
    if (c[1] < low || c[1] > high)
        return 0;
    for (size_t i = 2; i < size; i++)
        if (c[i] < 0x80 || c[i] > 0xBF)
            return 0;
    return size;
}

/* Replaces control characters, and bytes that are no UTF-8, with question marks. */
void make_printable(char *text);

#endif
