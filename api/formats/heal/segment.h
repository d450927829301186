/* One rational Bézier segment of a trail, on the parameter t from 0 to 1. */
#ifndef API_FORMATS_HEAL_SEGMENT_H
#define API_FORMATS_HEAL_SEGMENT_H

#include "formats/common/trail.h"

typedef struct {
    trail_node *nodes; /* degree + 1 of them */
    size_t degree;
} bezier;

/* The segment that starts at a node, which is on the curve and not the trail's last. */
static inline bezier bezier_from(trail_node *start) {
    bezier segment = {start, 1};
    while (!start[segment.degree].on_curve)
        segment.degree++;
    return segment;
}

point2 bezier_point(bezier segment, double t);
point3 bezier_point_in_space(bezier segment, double t);

/* That of a line; for a curve, a little less than the truth. */
double bezier_length(bezier segment);

/* A quick test, false only where the segment is further than `distance` from the point. */
bool bezier_may_reach(bezier segment, point2 point, double distance);

typedef struct {
    double t;
    double distance;
} bezier_foot;

/* The place nearest to `point` between the parameters `from` and `to`, which come in either order. */
bezier_foot bezier_nearest(bezier segment, point2 point, double from, double to);

/* Makes the segment its own part before t, or its part after t. */
void bezier_trim(bezier segment, double t, bool keep_before);

#endif
