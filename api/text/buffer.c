#include "text/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Enough for most headers and log lines, so that those allocate once. */
enum { FIRST_CAPACITY = 256 };

bool buffer_grow(byte_buffer *buffer, size_t extra) {
    if (!buffer->failed && extra < SIZE_MAX / 4 - buffer->size) {
        size_t needed = buffer->size + extra + 1;
        size_t capacity = buffer->capacity ? buffer->capacity + buffer->capacity / 2 : FIRST_CAPACITY;
        capacity = capacity > needed ? capacity : needed;
        char *data = realloc(buffer->data, capacity);
        if (data) {
            buffer->data = data;
            buffer->capacity = capacity;
            return true;
        }
    }
    buffer->failed = true;
    buffer->capacity = buffer->size; /* so that every later write comes here */
    return false;
}

void buffer_printf(byte_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *end = size > 0 ? buffer_reserve(buffer, (size_t)size) : NULL;
    if (end) {
        va_start(arguments, format);
        buffer->size += (size_t)vsnprintf(end, (size_t)size + 1, format, arguments);
        va_end(arguments);
    }
}

void buffer_replace_head(byte_buffer *buffer, size_t replaced, byte_buffer *head) {
    if (head->failed)
        buffer->failed = true;
    if (!buffer->failed && buffer_reserve(buffer, head->size)) {
        memmove(buffer->data + head->size, buffer->data + replaced, buffer->size - replaced);
        memcpy(buffer->data, head->data, head->size);
        buffer->size += head->size - replaced;
    }
    buffer_release(head);
}

char *buffer_string(byte_buffer *buffer) {
    char *end = buffer_reserve(buffer, 0);
    if (!end) {
        return NULL;
    }
    *end = '\0';
    return buffer->data;
}

void buffer_release(byte_buffer *buffer) {
    free(buffer->data);
    *buffer = (byte_buffer){0};
}
