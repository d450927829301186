/* Distances to one span, from the feet of perpendiculars on it. */
#ifndef FIT_FEET_H
#define FIT_FEET_H

#include "curve/distance/span.h"

/* Points that are measured together, as four vectors. */
enum { FEET = 16 };

/* The least distance from a point, and the parameter that has it. */
double span_nearest(const polynomial_span *span, vec point, double *v);

/* For each of FEET points, the square of its distance to a point of the span that is nearest at least
 * locally. */
void span_distances(const polynomial_span *span, const double *x, const double *y, double *squares);

/* A part of one chain's span, measured against one span of the other chain. */
typedef struct {
    uint32_t source, goal;
    double from, to;
    double bound;     /* no point of the part is further from the goal */
    double worst, at; /* the largest distance that was seen, and the source's parameter there */
    double feet[2];   /* of the part's ends */
    bool covers;      /* the goal between the feet is within `bound` of the part too */
} foot_pairing;

/* Completes a pairing whose spans and range are set. The feet are sought from the parameter `near`, unless
 * that is NaN. Errors far below `scale` do not matter. */
void pairing_measure(foot_pairing *pairing, const polynomial_span *source, const polynomial_span *goal,
                     double near, double scale);

#endif
