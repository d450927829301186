#include "segment/part.h"

#include <stdlib.h>
#include <string.h>

boundary boundary_of(const part *owner, double t, hold held) {
    const rod_state state = rod_at(&owner->rod, t);
    return (boundary){held, {state.point, state.tangent, state.curvature}};
}

bool parts_splice(part_list *list, size_t first, size_t removed, const part *parts, size_t added) {
    const size_t count = list->count - removed + added;
    if (count > list->capacity || !list->at) {
        const size_t capacity = count + count / 2 + 1;
        part *grown = realloc(list->at, capacity * sizeof *grown);
        if (!grown)
            return false;
        list->at = grown, list->capacity = capacity;
    }
    memmove(list->at + first + added, list->at + first + removed,
            (list->count - first - removed) * sizeof *parts);
    if (added)
        memcpy(list->at + first, parts, added * sizeof *parts);
    list->count = count;
    return true;
}

void parts_release(part_list *list) {
    free(list->at);
    *list = (part_list){0};
}

size_t parts_worst(const part *parts, size_t count) {
    size_t worst = 0;
    for (size_t i = 1; i < count; i++)
        if (parts[i].deviation > parts[worst].deviation)
            worst = i;
    return worst;
}
