/* The states of a path at arc lengths. */
#include "curve/geometry.h"

static inline double onto_path(const source_path *path, double s) {
    return clamp(path->closed && !(s >= 0 && s < 1) ? s - floor(s) : s, 0, 1);
}

SIMD_INLINE path_state line_state(const cell_list *list, const path_cell *cell, double share) {
    const vec *z = cell_points(list, cell);
    return (path_state){z[0] + (2 * share - 1) * z[1], z[1] * (1 / vec_length(z[1])), 0};
}

SIMD_INLINE void curved_states(const cell_list *list, const path_cell *cell, lanes share, size_t count,
                               path_state *states) {
    cell_view view;
    cell_open(&view, list, cell);
    const lane_states at = cell_states(&view, cell_invert(&view, cell[1].s - cell->s, share));
    for (size_t i = 0; i < count; i++)
        states[i] = (path_state){vec_of(at.point.x[i], at.point.y[i]),
                                 vec_of(at.tangent.x[i], at.tangent.y[i]), at.curvature[i]};
}

static inline double share_of(const path_cell *cell, double s) {
    return clamp((s - cell->s) / (cell[1].s - cell->s), 0, 1);
}

/* Neighbours in one cell are worked on together. */
SIMD_CLONES static void sample(const source_path *path, const double *s, size_t count, path_state *states) {
    const cell_list *list = &path->geometry->list;
    size_t index = (size_t)(onto_path(path, s[0]) * (list->count - 1));
    for (size_t i = 0, taken; i < count; i += taken) {
        const double first = onto_path(path, s[i]);
        index = cell_find(list, first, index);
        const path_cell *cell = list->cells + index;
        taken = 1;
        if (cell->degree == 1) {
            states[i] = line_state(list, cell, share_of(cell, first));
            continue;
        }
        lanes along = lanes_of(first);
        for (; taken < LANES && i + taken < count; taken++) {
            const double next = onto_path(path, s[i + taken]);
            if (!(next >= cell->s && next < cell[1].s))
                break;
            along[taken] = next;
        }
        curved_states(list, cell, lanes_clamp((along - cell->s) / (cell[1].s - cell->s), 0, 1), taken,
                      states + i);
    }
}

void path_sample(const source_path *path, const double *s, size_t count, path_state *states) {
    if (count)
        sample(path, s, count, states);
}

SIMD_CLONES static path_state state_in(const cell_list *list, const path_cell *cell, double share) {
    path_state state;
    if (cell->degree == 1)
        return line_state(list, cell, share);
    curved_states(list, cell, lanes_of(share), 1, &state);
    return state;
}

path_state path_beside(const source_path *path, double s, int side) {
    const cell_list *list = &path->geometry->list;
    const double nudge = side < 0 ? -SAME_S : SAME_S;
    const double inside = onto_path(path, s + nudge);
    const path_cell *cell = list->cells + cell_find(list, inside, (size_t)(inside * (list->count - 1)));
    s = inside - nudge;
    return state_in(list, cell,
                    s < cell->s + 1.5 * SAME_S     ? 0
                    : s > cell[1].s - 1.5 * SAME_S ? 1
                                                   : share_of(cell, s));
}
