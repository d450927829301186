/* What a measurement of distance finds. */
#ifndef FIT_CURVE_DISTANCE_FURTHEST_H
#define FIT_CURVE_DISTANCE_FURTHEST_H

#include "core/vec.h"

typedef struct {
    double distance; /* never below the truth, and at most 2% (+1e-12) above; infinite without memory */
    double s;        /* where on the path it is reached, or nearest to that */
} deviation;

#endif
