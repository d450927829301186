/* Finds the curves of a sheet that are copies of each other: the same control points in the same order, but
 * moved, turned or mirrored. */
#ifndef FIT_SHEET_REPEATS_H
#define FIT_SHEET_REPEATS_H

#include "core/vec.h"
#include "sheet/include/sheet.h"

/* Takes z, measured from one curve's origin, to shift + rotation · z from the other's. A mirror first takes z
 * to its conjugate. */
typedef struct {
    vec rotation, shift;
    bool mirrored;
} rigid_motion;

/* The motion that takes one curve's control points nearest to those of another that has as many. Returns the
 * largest distance that is left. */
double motion_between(const elastica_curve *from, const elastica_curve *to, rigid_motion *motion);

/* For each path, the index of the first of which it is a copy to within `slack`, or else its own. False
 * without memory. */
bool find_originals(const sheet_path *paths, size_t count, double slack, size_t *originals);

#endif
