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

static inline moving_piece moving_piece_of(bare_piece piece, form f) {
    if (f != FORM_ANY)
        piece.shape = (piece_shape){f == FORM_ARC ? piece.shape.m : 0, 0, 0};
    const vec heading = vec_heading(piece.angle);
    return (moving_piece){piece, heading, vec_left(heading) * piece.length, -0.5,
                          0.5,   f,       piece.shape.m < 0 ? -1 : 1};
}

static inline bare_piece moving_piece_bare(const moving_piece *piece) {
    return piece->from == -0.5 && piece->to == 0.5 ? piece->anchor
                                                   : piece_stretch(&piece->anchor, piece->from, piece->to);
}

static inline moving_piece moving_piece_moved(moving_piece piece, derivative_row step) {
    piece.anchor.shape.m += ROW_AT(step, BY_M);
    piece.anchor.shape.a += ROW_AT(step, BY_A);
    piece.anchor.shape.b += ROW_AT(step, BY_B);
    piece.anchor.middle += ROW_AT(step, BY_ACROSS) * piece.across;
    piece.anchor.angle += ROW_AT(step, BY_ANGLE);
    piece.heading = vec_heading(piece.anchor.angle);
    piece.from += ROW_AT(step, BY_FROM);
    piece.to += ROW_AT(step, BY_TO);
    return piece;
}

/* ---- The state `at`, a fraction f of the way along the piece, in the anchor's frame and at its length 1
 * ----
 */

/* Something that changes at `rate` along the curve, and by `turning` with the anchor's angle. */
SIMD_INLINE jet moving_piece_place(double sideways, double turning, double rate, double f) {
    return (jet){sideways, turning, rate * (1 - f), rate * f};
}

/* The point's component along `direction`. */
SIMD_INLINE derivative_row moving_piece_point(const moving_piece *piece, const jet_state *at, double f,
                                              vec direction) {
    const vec across = piece->across * conj(piece->heading) * (1 / piece->anchor.length);
    return (derivative_row){creal(direction) * at->x + cimag(direction) * at->y,
                            moving_piece_place(vec_dot(direction, across),
                                               vec_cross(vec_of(at->x[0], at->y[0]), direction),
                                               vec_dot(direction, vec_of(at->u[0], at->v[0])), f)};
}

SIMD_INLINE derivative_row moving_piece_curvature(const moving_piece *piece, const jet_state *at, double f) {
    const piece_shape shape = piece->anchor.shape;
    return (derivative_row){shape.b * at->x - shape.a * at->y + (jet){shape.m, 1, -at->y[0], at->x[0]},
                            moving_piece_place(0, 0, shape.b * at->u[0] - shape.a * at->v[0], f)};
}

/* The tangent's angle, with a value of 0. */
SIMD_INLINE derivative_row moving_piece_angle(const moving_piece *piece, const jet_state *at, double f) {
    const derivative_row row = {
        at->u[0] * at->v - at->v[0] * at->u,
        moving_piece_place(0, 1, moving_piece_curvature(piece, at, f).shape[VALUE], f)};
    return row_valued(row, 0);
}

SIMD_INLINE derivative_row moving_piece_length(const moving_piece *piece) {
    return (derivative_row){{piece->to - piece->from}, {0, 0, -1, 1}};
}

#endif
