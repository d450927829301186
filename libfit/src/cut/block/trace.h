/* A contour is the stretch of the blade that runs through a block, from wall to wall, in one upright plane.
 * Its trace is that curve as a row of states, against which points are measured. */
#ifndef FIT_CUT_TRACE_H
#define FIT_CUT_TRACE_H

#include "surface/chain/chain.h"

typedef struct {
    double across; /* the plane's place */
    vec start, end;
    piece_shape shape;
} contour;

/* The interpolation that users are promised. A share outside [0, 1] carries the motion on. */
static inline contour contours_mix(const contour *a, const contour *b, double share) {
    return (contour){MIX(a->across, b->across, share), MIX(a->start, b->start, share),
                     MIX(a->end, b->end, share), shapes_mix(a->shape, b->shape, share)};
}

static inline bare_piece contour_piece(const contour *line) {
    return piece_between(line->shape, line->start, line->end);
}

/* The cubics between states then leave an arc of half a turn by about 1e-7 of its radius. */
enum { TRACE_STEPS = 48 };

typedef struct {
    bare_piece bare;
    piece_state states[TRACE_STEPS + 1]; /* evenly spaced */
} trace;

/* False where the contour stands upright or overhangs somewhere, so that it has no one height at each place.
 */
bool trace_contour(const contour *line, trace *traced);

/* The nearest point of a trace, or of its continuation past an end. */
typedef struct {
    double step; /* the index of a state, plus a fraction */
    vec point, tangent;
    double distance; /* positive above the trace */
} foot;

/* On the curve that lies a share of the way from one trace to another, state by state. The search starts from
 * the state at `*near`, and leaves there the one that it ends at. */
foot foot_between(const trace *a, const trace *b, double share, vec point, int *near);

static inline foot foot_on(const trace *traced, vec point, int *near) {
    return foot_between(traced, traced, 0, point, near);
}

#endif
