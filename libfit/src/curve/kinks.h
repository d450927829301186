/* The turns at the joints of a path's cells, without those that only jitter makes. */
#ifndef FIT_KINKS_H
#define FIT_KINKS_H

#include "curve/geometry.h"

/* The unsigned turn at the start of each cell, in memory to free(); NULL without memory. In a jittered row of
 * chords it is 0 but at the corners. `tolerance` is in the path's unit, or 0 to take every turn as drawn. */
double *path_kinks(const source_path *path, double corner_angle, double tolerance);

#endif
