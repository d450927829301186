/* A batten at rest: the angle at each duck that makes the bending energy a local minimum.
 *
 * The energy has no global minimum, since a batten that slides out far enough is as slack as one likes. So
 * the batten is bent as a lofter bends it, from straight, and is followed for as long as it stays stable. */
#ifndef FIT_BATTEN_H
#define FIT_BATTEN_H

#include "batten/bay.h"
#include "core/deadline.h"

/* Only the lengths of the chords and the turns between them decide the shape. */
typedef struct {
    double chord; /* to the next duck; not read at the end of an open batten */
    double turn;  /* from the chord before to the chord after; 0 at an open end */
    bool clamped;
    double clamp_angle; /* from the chord at that end */
} duck_layout;

typedef struct {
    const duck_layout *ducks;
    size_t duck_count, bay_count; /* equal for a closed batten */
    bay *bays;                    /* room for the answer */
    int iterations;
    size_t loose_bay; /* with ELASTICA_NOT_CONVERGED: where it slides out */
} batten;

/* With ELASTICA_NOT_CONVERGED the bays are those of the last stable batten, which took a share of each turn.
 */
elastica_status batten_bend(batten *strip, deadline due);

#endif
