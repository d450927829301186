/* The curve as the search sees it. */
#ifndef FIT_OUTLINE_H
#define FIT_OUTLINE_H

#include "curve/path.h"
#include "search/lanes.h"

/* A curve of length 1 at the lanes' stops, with its end tangents. */
typedef struct {
    vec stop[2][SIDE_STOPS];
    vec tangent[2];
} outline;

/* What a fit moves to the origin: the centroid, or with pinned ends the middle of the chord. */
vec outline_centre(const outline *o, elastica_ends ends);

/* A stretch of a path, in the coordinates of `f`, whose scale is the stretch's length. */
outline outline_of(const path *p, double from, double to, frame f);

/* The paper's regression of curvature on position, integrated once so that it needs only directions. */
shape outline_regression(const outline *o);

#endif
