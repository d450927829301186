/* The line or the circular arc that best explains a stretch of jittered points. */
#ifndef FIT_STRETCH_H
#define FIT_STRETCH_H

#include "curve/samples/stations.h"

typedef struct {
    vec at[2];       /* the first point and the last */
    double variance; /* of each, in radians² */
} end_directions;

typedef struct {
    double cost;           /* χ², and a price for an arc's curvature; infinite where the ends nearly meet */
    end_directions likely; /* of the line, unless the arc is worth its price */
    end_directions of_arc;
    vec ends[2]; /* the first point and the last, moved onto the likely one */
} stretch_fit;

typedef struct {
    double jitter;   /* the points' standard deviation */
    double crowding; /* 1 or more: how many points count as one */
} scatter;

/* Points that are closer together than their jitter would let the fit's own approximations outweigh it. */
scatter scatter_of(const sample_list *samples, double jitter);

/* Fits the points from `first` to `last`, which may run on round a closed list. */
stretch_fit stretch_fit_to(const sample_list *samples, long first, long last, scatter errors);

#endif
