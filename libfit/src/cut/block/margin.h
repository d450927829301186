/* The design carried on past its outline, along the blade's motion. Where an edge runs nearly along the
 * blade, a slice has little of the design and the next has all of it. Points of this margin have the blade
 * arrive in the shape that it is about to need. */
#ifndef FIT_CUT_MARGIN_H
#define FIT_CUT_MARGIN_H

#include "cut/design/slice.h"

/* At least one in each window of a contour. */
enum { MARGIN_LINES = 25 };

/* Slices along the motion, evenly spaced from wall to wall. Starts zeroed. */
typedef struct {
    slice lines[MARGIN_LINES];
    double run; /* over which the design's slope at an edge is taken */
} design_margin;

/* False without memory; release it either way. */
bool margin_init(design_margin *margin, const relief *design, rectangle footprint, int axis, double run);
void margin_release(design_margin *margin);

typedef struct {
    vec point;       /* in the blade's plane */
    double lean;     /* the slope along the motion */
    double distance; /* from the design */
} margin_point;

/* The margin's points in one plane of the sweep, ascending. Returns how many. */
size_t margin_points(const design_margin *margin, double across, margin_point points[MARGIN_LINES]);

#endif
