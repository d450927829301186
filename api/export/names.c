#include "export/names.h"

#include <stdlib.h>

typedef struct {
    const char *name;
    size_t index;
    int (*compare)(const char *, const char *);
} use;

static int by_name_then_index(const void *left, const void *right) {
    const use *a = left;
    const use *b = right;
    int order = a->compare(a->name, b->name);
    if (order != 0 || a->index == b->index)
        return order;
    return a->index < b->index ? -1 : 1;
}

bool *first_uses(const char *const *names, size_t count, int (*compare)(const char *, const char *)) {
    use *uses = malloc((count + 1) * sizeof *uses);
    bool *first = uses ? calloc(count + 1, sizeof *first) : NULL;
    if (first) {
        size_t named = 0;
        for (size_t i = 0; i < count; i++)
            if (names[i])
                uses[named++] = (use){names[i], i, compare};
        qsort(uses, named, sizeof *uses, by_name_then_index);
        for (size_t i = 0; i < named; i++)
            first[uses[i].index] = i == 0 || compare(uses[i - 1].name, uses[i].name) != 0;
    }
    free(uses);
    return first;
}
