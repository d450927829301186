/* Growable bytes. Running out of memory is sticky, so a writer checks `failed` once, at its end. */
#ifndef API_TEXT_BUFFER_H
#define API_TEXT_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Starts zeroed. */
typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} byte_buffer;

bool buffer_grow(byte_buffer *buffer, size_t extra);

/* Room for `extra` bytes and a NUL at the end, or NULL. The caller adds what it wrote to `size`. */
static inline char *buffer_reserve(byte_buffer *buffer, size_t extra) {
    return extra < buffer->capacity - buffer->size || buffer_grow(buffer, extra) ? buffer->data + buffer->size
                                                                                 : NULL;
}

static inline void buffer_append(byte_buffer *buffer, const void *bytes, size_t size) {
    char *end = size ? buffer_reserve(buffer, size) : NULL;
    if (end) {
        memcpy(end, bytes, size);
        buffer->size += size;
    }
}

static inline void buffer_text(byte_buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

static inline void buffer_char(byte_buffer *buffer, char c) {
    buffer_append(buffer, &c, 1);
}

void buffer_printf(byte_buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts `head`, which is not empty, in place of the first `replaced` bytes, and releases it. */
void buffer_replace_head(byte_buffer *buffer, size_t replaced, byte_buffer *head);

/* The bytes with a NUL after them, still owned by the buffer; NULL if it failed. */
char *buffer_string(byte_buffer *buffer);

/* Frees the bytes, and leaves the buffer zeroed. */
void buffer_release(byte_buffer *buffer);

#endif
