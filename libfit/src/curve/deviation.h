/* The two-sided Hausdorff distance between rods and a stretch of a path, in the path's coordinates. */
#ifndef FIT_DEVIATION_H
#define FIT_DEVIATION_H

#include "curve/path.h"

typedef struct {
    double distance; /* never below the truth, and at most 2% (+1e-12) above; infinite without memory */
    double s;        /* where on the path it is reached, or nearest to that */
} deviation;

deviation deviation_of(const path *p, double from, double to, const rod *rods, size_t count);

#endif
