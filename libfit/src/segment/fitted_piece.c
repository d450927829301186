#include "segment/fitted_piece.h"

#include <stdlib.h>
#include <string.h>

end_boundary boundary_of(const fitted_piece *owner, piece_end end, hold held) {
    piece_state ends[2];
    piece_ends(&owner->bare, END_PRECISION, ends);
    const piece_state state = ends[end];
    return (end_boundary){held, {state.point, state.tangent, state.curvature}};
}

bool pieces_splice(piece_list *list, size_t first, size_t removed, const fitted_piece *pieces, size_t added) {
    const size_t count = list->count - removed + added;
    if (count > list->capacity || !list->at) {
        const size_t capacity = count + count / 2 + 1;
        fitted_piece *grown = realloc(list->at, capacity * sizeof *grown);
        if (!grown)
            return false;
        list->at = grown;
        list->capacity = capacity;
    }
    memmove(list->at + first + added, list->at + first + removed,
            (list->count - first - removed) * sizeof *pieces);
    if (added)
        memcpy(list->at + first, pieces, added * sizeof *pieces);
    list->count = count;
    return true;
}

void pieces_release(piece_list *list) {
    free(list->at);
    *list = (piece_list){0};
}

size_t pieces_worst(const fitted_piece *pieces, size_t count) {
    size_t worst = 0;
    for (size_t i = 1; i < count; i++)
        if (pieces[i].deviation > pieces[worst].deviation)
            worst = i;
    return worst;
}
