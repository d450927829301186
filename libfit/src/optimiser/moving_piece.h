/* A piece as an optimiser moves it. The unknowns are the elastica (its shape, angle and sideways place at an
 * anchor) and the stretch of it that is used. Sliding an end along the curve is then exact, however far. */
#ifndef FIT_MOVING_PIECE_H
#define FIT_MOVING_PIECE_H

#include "optimiser/row.h"

typedef enum { FORM_ANY, FORM_ARC, FORM_LINE } form;

typedef struct {
    bare_piece anchor;
    vec heading; /* e^(i·anchor.angle) */
    vec across;  /* where a unit of BY_ACROSS moves the anchor */
    double from, to;
    form form;
    int bend; /* the sign of curvature that no_inflection holds it to */
} moving_piece;

static inline moving_piece moving_piece_of(bare_piece r, form f) {
    if (f != FORM_ANY)
        r.shape = (shape){f == FORM_ARC ? r.shape.m : 0, 0, 0};
    const vec heading = vec_heading(r.angle);
    return (moving_piece){r, heading, vec_left(heading) * r.length, -0.5, 0.5, f, r.shape.m < 0 ? -1 : 1};
}

static inline bare_piece moving_piece_bare(const moving_piece *l) {
    return l->from == -0.5 && l->to == 0.5 ? l->anchor : piece_stretch(&l->anchor, l->from, l->to);
}

static inline moving_piece moving_piece_moved(moving_piece l, row step) {
    l.anchor.shape.m += ROW_AT(step, BY_M);
    l.anchor.shape.a += ROW_AT(step, BY_A);
    l.anchor.shape.b += ROW_AT(step, BY_B);
    l.anchor.middle += ROW_AT(step, BY_ACROSS) * l.across;
    l.anchor.angle += ROW_AT(step, BY_ANGLE);
    l.heading = vec_heading(l.anchor.angle);
    l.from += ROW_AT(step, BY_FROM);
    l.to += ROW_AT(step, BY_TO);
    return l;
}

/* ---- The state `at`, a fraction f of the way along the piece, in the anchor's frame and at its length 1
 * ----
 */

/* Something that changes at `rate` along the curve, and by `turning` with the anchor's angle. */
SIMD_INLINE jet moving_piece_place(double sideways, double turning, double rate, double f) {
    return (jet){sideways, turning, rate * (1 - f), rate * f};
}

/* The point's component along `direction`. */
SIMD_INLINE row moving_piece_point(const moving_piece *l, const jet_state *at, double f, vec direction) {
    const vec across = l->across * conj(l->heading) * (1 / l->anchor.length);
    return (row){creal(direction) * at->x + cimag(direction) * at->y,
                 moving_piece_place(vec_dot(direction, across),
                                    vec_cross(vec_of(at->x[0], at->y[0]), direction),
                                    vec_dot(direction, vec_of(at->u[0], at->v[0])), f)};
}

SIMD_INLINE row moving_piece_curvature(const moving_piece *l, const jet_state *at, double f) {
    const shape s = l->anchor.shape;
    return (row){s.b * at->x - s.a * at->y + (jet){s.m, 1, -at->y[0], at->x[0]},
                 moving_piece_place(0, 0, s.b * at->u[0] - s.a * at->v[0], f)};
}

/* The tangent's angle, with a value of 0. */
SIMD_INLINE row moving_piece_angle(const moving_piece *l, const jet_state *at, double f) {
    const row r = {at->u[0] * at->v - at->v[0] * at->u,
                   moving_piece_place(0, 1, moving_piece_curvature(l, at, f).shape[VALUE], f)};
    return row_valued(r, 0);
}

SIMD_INLINE row moving_piece_length(const moving_piece *l) {
    return (row){{l->to - l->from}, {0, 0, -1, 1}};
}

#endif
