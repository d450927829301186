/* What a bent blade feels, exact along the whole of t in [−½, ½], at length 1. */
#ifndef FIT_PROPERTIES_H
#define FIT_PROPERTIES_H

#include "core/rod.h"

typedef struct {
    double start, end;     /* the curvature at the ends */
    double least, most;    /* its signed extremes, ends included */
    double bending_energy; /* ½ ∫ κ² dt */
    int inflections;
} shape_bending;

shape_bending shape_bending_of(shape s);

/* Whether the shape is stable when clamped at both ends. */
bool shape_stable(shape s);

/* The same as a continuous number for an optimiser: positive where stable, 0 at the boundary, and of order
 * 1 far from it. It may be capped well inside the stable region, but keeps a slope outside it. */
double shape_stability_margin(shape s);

#endif
