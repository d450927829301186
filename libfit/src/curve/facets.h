/* Facets: the chords of a curve that was flattened so coarsely that their vertices count as corners. */
#ifndef FIT_FACETS_H
#define FIT_FACETS_H

#include "curve/path.h"

/* Two chords that round a corner could be a double chamfer. */
enum { LEAST_FACETS = 3 };

typedef struct {
    size_t count;    /* of the corners */
    double sharpest; /* turn at a facet's end, in radians */
    double bow;      /* the most that an arc through the vertices lies off a facet */
} facet_tally;

facet_tally path_facets(const source_path *path);

#endif
