/* The fewest rectangles of cells that the survey allows, and that cover the design. */
#ifndef FIT_CUT_TILING_H
#define FIT_CUT_TILING_H

#include "cut/layout/survey.h"

/* Starts zeroed; free its footprints. */
typedef struct {
    rectangle *footprints;
    size_t count, capacity;
    cut_fault obstacle; /* where cells are left that no block can hold: what stands in the way of the worst */
} tiling;

/* Each returns false without memory, and replaces what the tiling held. */
bool tiling_find(tiling *found, const survey *known);
bool tiling_even(tiling *found, rectangle bounds, const int parts[2]);

#endif
