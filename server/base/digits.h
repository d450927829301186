/* Numbers for headers and log lines. printf() would take a tenth of a small request's time. */
#ifndef SERVER_BASE_DIGITS_H
#define SERVER_BASE_DIGITS_H

#include "text/buffer.h"

#include <stdint.h>

/* With zeros in front, up to `width` digits. */
static inline void append_digits(byte_buffer *buffer, uint64_t number, size_t width) {
    char digits[20];
    size_t count = 0;
    do
        digits[sizeof digits - ++count] = (char)('0' + number % 10);
    while ((number /= 10) || count < width);
    buffer_append(buffer, digits + sizeof digits - count, count);
}

/* To three decimals, and never below 0. */
static inline void append_milliseconds(byte_buffer *buffer, double ms) {
    uint64_t microseconds = ms > 0 && ms < 1e15 ? (uint64_t)(ms * 1e3) : 0;
    append_digits(buffer, microseconds / 1000, 1);
    buffer_char(buffer, '.');
    append_digits(buffer, microseconds % 1000, 3);
}

/* Writes 2 * `size` characters and a NUL. */
static inline void write_hex(char *text, const unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *text++ = "0123456789abcdef"[bytes[i] >> 4];
        *text++ = "0123456789abcdef"[bytes[i] & 15];
    }
    *text = '\0';
}

#endif
