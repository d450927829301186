/* The global search: which valleys of the chart hold a close fit. */
#ifndef FIT_SEARCH_H
#define FIT_SEARCH_H

#include "search/outline.h"

typedef struct {
    rod rod;       /* in the outline's coordinates */
    double misfit; /* an estimate of R4² at the bottom of its valley */
} candidate;

/* Rounds of descent that find the best valley, and that give a rough sketch of it. */
enum { SEARCH_FULLY = 20, SEARCH_BRIEFLY = 5 };

/* Descends from STARTS starts at once. Returns how many different places they reach, best first. */
int search_from(const outline *o, elastica_ends ends, const shape starts[STARTS], int rounds,
                candidate found[STARTS]);

/* The same from the given first starts, and the table's best in the other lanes. */
int search_shapes(const outline *o, elastica_ends ends, const shape *hints, int hint_count, int rounds,
                  candidate found[STARTS]);

/* The shape with its force scaled back to the bound, where it is beyond. */
shape shape_within_bound(shape s);

#endif
