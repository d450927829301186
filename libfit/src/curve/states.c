/* The states of a path at arc lengths. */
#include "curve/geometry.h"

static inline double onto_path(const path *p, double s) {
    return clamp(p->closed && !(s >= 0 && s < 1) ? s - floor(s) : s, 0, 1);
}

SIMD_INLINE path_state line_state(const cell_list *list, const cell *c, double share) {
    const vec *z = cell_points(list, c);
    return (path_state){z[0] + (2 * share - 1) * z[1], z[1] * (1 / vec_length(z[1])), 0};
}

SIMD_INLINE void curved_states(const cell_list *list, const cell *c, lanes share, size_t count,
                               path_state *states) {
    cell_view view;
    cell_open(&view, list, c);
    const lane_states at = cell_states(&view, cell_invert(&view, c[1].s - c->s, share));
    for (size_t i = 0; i < count; i++)
        states[i] = (path_state){vec_of(at.point.x[i], at.point.y[i]),
                                 vec_of(at.tangent.x[i], at.tangent.y[i]), at.curvature[i]};
}

static inline double share_of(const cell *c, double s) {
    return clamp((s - c->s) / (c[1].s - c->s), 0, 1);
}

/* Neighbours in one cell are worked on together. */
SIMD_CLONES static void sample(const path *p, const double *s, size_t count, path_state *states) {
    const cell_list *list = &p->geometry->list;
    size_t index = (size_t)(onto_path(p, s[0]) * (list->count - 1));
    for (size_t i = 0, taken; i < count; i += taken) {
        const double first = onto_path(p, s[i]);
        index = cell_find(list, first, index);
        const cell *c = list->cells + index;
        taken = 1;
        if (c->degree == 1) {
            states[i] = line_state(list, c, share_of(c, first));
            continue;
        }
        lanes along = lanes_of(first);
        for (; taken < LANES && i + taken < count; taken++) {
            const double next = onto_path(p, s[i + taken]);
            if (!(next >= c->s && next < c[1].s))
                break;
            along[taken] = next;
        }
        curved_states(list, c, lanes_clamp((along - c->s) / (c[1].s - c->s), 0, 1), taken, states + i);
    }
}

void path_sample(const path *p, const double *s, size_t count, path_state *states) {
    if (count)
        sample(p, s, count, states);
}

SIMD_CLONES static path_state state_in(const cell_list *list, const cell *c, double share) {
    path_state state;
    if (c->degree == 1)
        return line_state(list, c, share);
    curved_states(list, c, lanes_of(share), 1, &state);
    return state;
}

path_state path_beside(const path *p, double s, int side) {
    const cell_list *list = &p->geometry->list;
    const double nudge = side < 0 ? -SAME_S : SAME_S, inside = onto_path(p, s + nudge);
    const cell *c = list->cells + cell_find(list, inside, (size_t)(inside * (list->count - 1)));
    s = inside - nudge;
    return state_in(list, c, s < c->s + 1.5 * SAME_S ? 0 : s > c[1].s - 1.5 * SAME_S ? 1 : share_of(c, s));
}
