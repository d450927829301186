/* Memory that all request bodies share. */
#ifndef SERVER_BASE_BUDGET_H
#define SERVER_BASE_BUDGET_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t limit, used;
} memory_budget;

/* Raises what one holder has, `*held`, to cover `size` bytes. Small bodies are free, so that large ones
 * cannot lock them out; the number of connections bounds those. */
static inline bool budget_cover(memory_budget *budget, size_t *held, size_t size) {
    /* With the default of 2,048 connections, free bodies come to at most 128 MiB. */
    enum { FREE_SIZE = 64 << 10 };
    if (size <= FREE_SIZE || size <= *held)
        return true;
    if (size - *held > budget->limit - budget->used)
        return false;
    budget->used += size - *held;
    *held = size;
    return true;
}

static inline void budget_return(memory_budget *budget, size_t *held) {
    budget->used -= *held;
    *held = 0;
}

#endif
