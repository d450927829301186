#include "text/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Enough for most headers and log lines, so that those allocate once. */
enum { FIRST_CAPACITY = 256 };

bool buffer_grow(buffer *b, size_t extra) {
    if (!b->failed && extra < SIZE_MAX / 4 - b->size) {
        size_t needed = b->size + extra + 1;
        size_t capacity = b->capacity ? b->capacity + b->capacity / 2 : FIRST_CAPACITY;
        capacity = capacity > needed ? capacity : needed;
        char *data = realloc(b->data, capacity);
        if (data) {
            b->data = data;
            b->capacity = capacity;
            return true;
        }
    }
    b->failed = true;
    b->capacity = b->size; /* so that every later write comes here */
    return false;
}

void buffer_printf(buffer *b, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *end = size > 0 ? buffer_reserve(b, (size_t)size) : NULL;
    if (end) {
        va_start(arguments, format);
        b->size += (size_t)vsnprintf(end, (size_t)size + 1, format, arguments);
        va_end(arguments);
    }
}

void buffer_replace_head(buffer *b, size_t replaced, buffer *head) {
    if (head->failed)
        b->failed = true;
    if (!b->failed && buffer_reserve(b, head->size)) {
        memmove(b->data + head->size, b->data + replaced, b->size - replaced);
        memcpy(b->data, head->data, head->size);
        b->size += head->size - replaced;
    }
    buffer_release(head);
}

char *buffer_string(buffer *b) {
    char *end = buffer_reserve(b, 0);
    if (!end) {
        return NULL;
    }
    *end = '\0';
    return b->data;
}

void buffer_release(buffer *b) {
    free(b->data);
    *b = (buffer){0};
}
