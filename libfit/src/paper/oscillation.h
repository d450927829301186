/* How a target swings across the band that an elastica fills: section 4's counting and clamping. */
#ifndef FIT_OSCILLATION_H
#define FIT_OSCILLATION_H

#include "curve/target.h"

/* The height of a point is gradient·point + offset. The band is the heights from `low` to 1. */
typedef struct {
    vec gradient;
    double offset, low;
} oscillation_band;

typedef struct {
    double start, end; /* the ends' heights, clamped to the band */
    bool starts_rising;
    long turns;     /* between rising and falling, ripples left out */
    double outside; /* the share of the length that is out of the band: R3 */
} curve_oscillation;

curve_oscillation oscillation_in(const fit_target *target, oscillation_band band);

#endif
