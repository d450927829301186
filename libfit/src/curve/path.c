#include "core/error.h"
#include "curve/cells/builder.h"
#include "curve/geometry.h"
#include "curve/input/curve.h"
#include "curve/samples/samples.h"

#include <stdlib.h>

static void add_segments(cell_builder *b, const elastica_curve *curve) {
    for (size_t i = 0, at = 0; i < curve->segment_count && !b->status; at += curve_degree(curve, i++))
        builder_add(b, curve->points + at, curve->weights ? curve->weights + at : NULL,
                    curve_degree(curve, i));
}

/* A light control point far away makes the polygon a poor guess at the length, and so at what is a speck. */
static elastica_status build_cells(path *p, const elastica_curve *curve) {
    double size = curve_polygon_length(curve);
    for (int attempt = 0; attempt < 3 && size > 1e-110; attempt++) {
        cell_list_release(&p->geometry->list);
        cell_builder b = builder_start(size);
        add_segments(&b, curve);
        p->frame.scale = builder_finish(&b, curve->closed);
        p->geometry->list = b.list;
        if (b.status || p->frame.scale > 1e-3 * size)
            return b.status;
        size = greater(p->frame.scale, 1e-13 * size);
    }
    return ELASTICA_INVALID;
}

static elastica_status explain(elastica_status status, elastica_error *error) {
    if (status == ELASTICA_INVALID)
        return fail(error, status, "points", "the curve has no length: its weights hold it at one point");
    if (status == ELASTICA_TOO_LARGE)
        return fail(error, status, "points", "the curve has too many tight bends: send it in parts");
    return fail_plainly(error, status);
}

elastica_status path_init(path *p, const elastica_curve *curve, double corner_angle, double tolerance,
                          elastica_error *error) {
    *p = (path){.frame = {curve->origin, 1},
                .closed = curve->closed,
                .first = curve->first,
                .last = curve->last,
                .geometry = malloc(sizeof *p->geometry)};
    if (!p->geometry)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    *p->geometry = (struct path_geometry){0};
    elastica_status status =
        curve->sampled ? path_through_samples(p, curve, corner_angle, tolerance) : build_cells(p, curve);
    if (!status && !path_find_corners(p, corner_angle, tolerance / p->frame.scale))
        status = ELASTICA_NO_MEMORY;
    if (!status)
        return ELASTICA_OK;
    path_release(p);
    return explain(status, error);
}

void path_release(path *p) {
    if (p->geometry) {
        cell_list_release(&p->geometry->list);
        free(p->geometry->samples);
    }
    free(p->geometry);
    free(p->corners);
    p->geometry = NULL, p->corners = NULL, p->corner_count = 0;
}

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
