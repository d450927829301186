/* The lines along which the design may be split into blocks: an even grid, and the design's own straight
 * folds and edges. Between the lines lie its cells. */
#ifndef FIT_CUT_LATTICE_H
#define FIT_CUT_LATTICE_H

#include "cut/design/relief.h"

typedef struct {
    int cells[2];
    double *lines[2]; /* one more than the cells on that axis, ascending */
    int longest[2];   /* the most cells that a block's side can take up */

    /* No block is narrower than the first. One that is narrower than the second counts as several. */
    double narrowest[2], comfortable[2];
} lattice;

/* CAUSE_NONE, CAUSE_TOO_LARGE or CAUSE_NO_MEMORY. Release it whatever the outcome. */
cut_cause lattice_init(lattice *grid, const cut_brief *brief, const relief *design);
void lattice_release(lattice *grid);

/* The cell that holds a place, or the nearest. */
static inline int lattice_cell(const lattice *grid, int axis, double at) {
    return (int)interval_of(grid->lines[axis], sizeof(double), grid->cells[axis] + 1, at);
}

static inline size_t lattice_index(const lattice *grid, int axis, int along, int across) {
    const size_t width = grid->cells[AXIS_X];
    return axis == AXIS_X ? across * width + along : along * width + across;
}

#endif
