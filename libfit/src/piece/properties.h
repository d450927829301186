/* What a bent blade feels, exact along the whole of t in [−½, ½], at length 1. */
#ifndef FIT_PROPERTIES_H
#define FIT_PROPERTIES_H

#include "paper/wave.h"

typedef struct {
    double start, end;     /* the curvature at the ends */
    double least, most;    /* its signed extremes, ends included */
    double bending_energy; /* ½ ∫ κ² dt */
    int inflections;
} shape_bending;

shape_bending shape_bending_of(piece_shape shape);

/* Whether the shape is stable when clamped at both ends. */
bool shape_stable(piece_shape shape);

/* The same as a continuous number for an optimiser: positive where stable, 0 at the boundary, and of order
 * 1 far from it. It is the share by which the shape could grow at both ends before it buckles, up to ½.
 * Its one jump is at an exactly straight blade in compression, where the least bow adds a constraint. */
double shape_stability_margin(piece_shape shape);

/* The same, for a caller that has the shape's wave, and its ends at a reach of ½. */
shape_bending wave_bending(const elliptic_wave *wave, const wave_ends *ends);
bool wave_stable(const elliptic_wave *wave, piece_shape shape);

#endif
