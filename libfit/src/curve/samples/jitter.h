/* Jitter: errors in a row of points that are smaller than the tolerance, as from rounding. Between close
 * points they turn the chords by more than the corner angle, so a corner must stand out from them. */
#ifndef FIT_JITTER_H
#define FIT_JITTER_H

#include "curve/samples/stations.h"

/* The points of a list at which it turns, and an open list's ends. */
typedef struct {
    sample_list list;
    size_t *index; /* of each in the whole list */
} bend_list;

/* False without memory. Release the list either way. */
bool bends_of(const sample_list *samples, bend_list *bends);
void bends_release(bend_list *bends);

/* The standard deviation of the jitter across the curve, or 0 where the points show none. */
double jitter_of(const sample_list *samples, const bend_list *bends, double tolerance);

typedef struct {
    double jitter, tolerance, corner_angle;
    bool chords_drawn; /* false for samples, where a sharp turn beside a lone chord may be a smooth bend's */
} corner_rules;

/* Fills `corners`, which has one for each point. It lowers a jitter that proves too high. False without
 * memory. */
bool jitter_find_corners(const sample_list *samples, const bend_list *bends, corner_rules *rules,
                         known_corner *corners);

#endif
