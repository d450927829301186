/* A stretch of a curve as one polynomial, which turns by less than a right angle. */
#ifndef FIT_CURVE_DISTANCE_SPAN_H
#define FIT_CURVE_DISTANCE_SPAN_H

#include "curve/geometry.h"

typedef struct {
    const vec *powers;
    double low, high; /* the range of its parameter */
    float margins[2]; /* keep this far from each end: not 0 where the speed is */
    float top_speed;
    int degree;
} polynomial_span;

static inline vec span_point(const polynomial_span *span, double v, vec *slope) {
    vec sum = span->powers[span->degree];
    *slope = 0;
    for (int k = span->degree - 1; k >= 0; k--) {
        *slope = *slope * v + sum;
        sum = sum * v + span->powers[k];
    }
    return sum;
}

/* No less than the length between two values of the parameter. */
static inline double span_length(const polynomial_span *span, double from, double to) {
    return (to - from) * span->top_speed;
}

#endif
