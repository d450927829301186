/* A rod as an optimiser moves it. The unknowns are the elastica (its shape, angle and sideways place at an
 * anchor) and the stretch of it that is used. Sliding an end along the curve is then exact, however far. */
#ifndef FIT_LINK_H
#define FIT_LINK_H

#include "model/row.h"

typedef enum { FORM_ANY, FORM_ARC, FORM_LINE } form;

typedef struct {
    rod anchor;
    vec heading; /* e^(i·anchor.angle) */
    vec across;  /* where a unit of BY_ACROSS moves the anchor */
    double from, to;
    form form;
    int bend; /* the sign of curvature that no_inflection holds it to */
} link;

static inline link link_of(rod r, form f) {
    if (f != FORM_ANY)
        r.shape = (shape){f == FORM_ARC ? r.shape.m : 0, 0, 0};
    const vec heading = vec_heading(r.angle);
    return (link){r, heading, vec_left(heading) * r.length, -0.5, 0.5, f, r.shape.m < 0 ? -1 : 1};
}

static inline rod link_rod(const link *l) {
    return l->from == -0.5 && l->to == 0.5 ? l->anchor : rod_stretch(&l->anchor, l->from, l->to);
}

static inline link link_moved(link l, row step) {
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

/* ---- The state `at`, a fraction f of the way along the link, in the anchor's frame and at its length 1 ----
 */

/* Something that changes at `rate` along the curve, and by `turning` with the anchor's angle. */
SIMD_INLINE jet link_place(double sideways, double turning, double rate, double f) {
    return (jet){sideways, turning, rate * (1 - f), rate * f};
}

/* The point's component along `direction`. */
SIMD_INLINE row link_point(const link *l, const jet_state *at, double f, vec direction) {
    const vec across = l->across * conj(l->heading) * (1 / l->anchor.length);
    return (row){creal(direction) * at->x + cimag(direction) * at->y,
                 link_place(vec_dot(direction, across), vec_cross(vec_of(at->x[0], at->y[0]), direction),
                            vec_dot(direction, vec_of(at->u[0], at->v[0])), f)};
}

SIMD_INLINE row link_curvature(const link *l, const jet_state *at, double f) {
    const shape s = l->anchor.shape;
    return (row){s.b * at->x - s.a * at->y + (jet){s.m, 1, -at->y[0], at->x[0]},
                 link_place(0, 0, s.b * at->u[0] - s.a * at->v[0], f)};
}

/* The tangent's angle, with a value of 0. */
SIMD_INLINE row link_angle(const link *l, const jet_state *at, double f) {
    const row r = {at->u[0] * at->v - at->v[0] * at->u,
                   link_place(0, 1, link_curvature(l, at, f).shape[VALUE], f)};
    return row_valued(r, 0);
}

SIMD_INLINE row link_length(const link *l) {
    return (row){{l->to - l->from}, {0, 0, -1, 1}};
}

#endif
