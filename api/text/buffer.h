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
} buffer;

bool buffer_grow(buffer *b, size_t extra);

/* Room for `extra` bytes and a NUL at the end, or NULL. The caller adds what it wrote to `size`. */
static inline char *buffer_reserve(buffer *b, size_t extra) {
    return extra < b->capacity - b->size || buffer_grow(b, extra) ? b->data + b->size : NULL;
}

static inline void buffer_append(buffer *b, const void *bytes, size_t size) {
    char *end = size ? buffer_reserve(b, size) : NULL;
    if (end) {
        memcpy(end, bytes, size);
        b->size += size;
    }
}

static inline void buffer_text(buffer *b, const char *text) {
    buffer_append(b, text, strlen(text));
}

static inline void buffer_char(buffer *b, char c) {
    buffer_append(b, &c, 1);
}

void buffer_printf(buffer *b, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts `head`, which is not empty, in place of the first `replaced` bytes, and releases it. */
void buffer_replace_head(buffer *b, size_t replaced, buffer *head);

/* The bytes with a NUL after them, still owned by the buffer; NULL if it failed. */
char *buffer_string(buffer *b);

/* Frees the bytes, and leaves the buffer zeroed. */
void buffer_release(buffer *b);

#endif
