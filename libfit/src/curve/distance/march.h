/* Walks along one row, and pairs each part with the span of the other that lies across from it. A poor
 * pairing only gives a poor bound. */
#ifndef FIT_MARCH_H
#define FIT_MARCH_H

#include "curve/distance/feet.h"
#include "curve/distance/span_row.h"

/* The normal at one end of a span. */
typedef struct {
    vec point, outwards;
} march_gate;

typedef struct {
    const span_row *source, *goal;
    size_t index;
    double from, to; /* what is left of the source's span */
    place across;    /* its v is NaN unless the feet are known to be near it */
    march_gate gates[2];
    int heading; /* ±1 once it has passed a gate */
} distance_march;

distance_march march_start(const span_row *source, const span_row *goal, place across);

/* Sets the range to walk next; the goal's span follows on from the last. */
void march_along(distance_march *march, size_t index, double from, double to);

/* False at the end of the range. Errors far below `scale` do not matter. */
bool march_next(distance_march *march, double scale, foot_pairing *next);

#endif
