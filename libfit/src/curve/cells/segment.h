/* One rational Bézier segment, while it is being cut up. */
#ifndef FIT_SEGMENT_H
#define FIT_SEGMENT_H

#include "curve/input/curve.h"

typedef struct {
    int degree;
    bool rational;
    vec start;
    vec points[MAX_DEGREE + 1];     /* from `start`, so that a small part keeps its digits */
    double weights[MAX_DEGREE + 1]; /* set only where rational */
} bezier_segment;

void segment_init(bezier_segment *segment, const vec *points, const double *weights, int degree,
                  double scale);

/* Moves the part before u to `before`, and keeps the rest. */
void segment_split(bezier_segment *segment, double u, bezier_segment *before);

/* Moves the handles that are within `speck` of an end onto it, and counts them for each end. */
void segment_stalls(bezier_segment *segment, double speck, int stalls[2]);

/* The segment, to rounding error, as up to SERIES_TERMS powers of v = 2u − 1. Returns the degree, or 0 if it
 * must be cut first. */
int segment_powers(const bezier_segment *segment, vec *powers);

#endif
