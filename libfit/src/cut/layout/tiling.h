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

/* Whether every rectangle of a lattice's cells gets a cost. At this bound that takes about 50 ms. */
static inline bool is_one_window(const lattice *grid) {
    return grid->cells[AXIS_X] * grid->cells[AXIS_Y] <= 2000;
}

/* False without memory. */
bool tiling_add(tiling *found, rectangle footprint);

/* Each returns false without memory, and replaces what the tiling held. */
bool tiling_find(tiling *found, const survey *known);
bool tiling_even(tiling *found, rectangle bounds, const int parts[2]);

#endif
