/* The two-sided distance between the design and the surface that is swept, one band at a time. A band lies
 * between two stations, and the bands' parts of the design cover all of it. */
#ifndef FIT_SURFACE_DEVIATION_H
#define FIT_SURFACE_DEVIATION_H

#include "surface/sweep.h"

typedef struct {
    double too_much; /* it stops as soon as it finds this distance */
    double known;    /* a distance that is reached somewhere; nothing below it needs a close look */
} deviation_gauge;

/* A bound on the band's distance, which its first station keeps. It holds while the bands on both sides stay
 * as they are, since the nearest point may lie in one. */
located_extreme band_deviation(strip_sweep *sweep, size_t band, deviation_gauge *gauge);

/* A distance that the band reaches halfway, from a quick look. */
located_extreme band_deviation_halfway(const strip_sweep *sweep, size_t band);

#endif
