/* The curve as the search sees it. */
#ifndef FIT_COARSE_CURVE_H
#define FIT_COARSE_CURVE_H

#include "curve/path.h"
#include "search/lanes.h"

/* A curve of length 1 at the lanes' stops, with its end tangents. */
typedef struct {
    vec stop[2][SIDE_STOPS];
    vec tangent[2];
} coarse_curve;

/* What a fit moves to the origin: the centroid, or with pinned ends the middle of the chord. */
vec coarse_curve_centre(const coarse_curve *coarse, elastica_ends ends);

/* A stretch of a path, in the coordinates of `frame`, whose scale is the stretch's length. */
coarse_curve coarse_curve_of(const source_path *path, double from, double to, local_frame frame);

/* The paper's regression of curvature on position, integrated once so that it needs only directions. */
piece_shape coarse_curve_regression(const coarse_curve *coarse);

#endif
