/* What is known of each cell of the lattice before any block is fitted: how high the design is there, how it
 * leans, and how far one blade can reach from it. A block can be cut if each of its slices can, so these few
 * contours foretell every block. Where one still fails, the survey learns from it. */
#ifndef FIT_CUT_SURVEY_H
#define FIT_CUT_SURVEY_H

#include "cut/block/block.h"
#include "cut/layout/lattice.h"

typedef struct {
    double low, high; /* of the design; low > high where it has nothing in the cell */

    /* For a blade that lies along each axis */
    double tilt[2];
    int reach[2];      /* the furthest line to which it can run from the cell's low side */
    cut_fault stop[2]; /* why it runs no further */
} survey_cell;

typedef struct {
    const cut_brief *brief;
    const lattice *grid;
    survey_cell *cells;
} survey;

/* Measures the cells, and lets each blade reach as far as its length and the stock allow. Both return
 * CAUSE_NONE, or one that ends the search. Free the cells either way. */
cut_cause survey_start(survey *found, const cut_brief *brief, const relief *design, const lattice *grid);

/* Cuts each reach back to what a contour can be fitted to. This takes most of a plan's time. */
cut_cause survey_fit(survey *found, const relief *design);

/* The axes along which a blade may be able to cut a footprint, the one with less tilt first. Returns how
 * many. The footprint need not lie on the lattice. */
int survey_axes(const survey *found, rectangle footprint, int axes[2]);

/* Rules out a block that failed. With each `margin` of a cell it also rules out smaller ones. */
void survey_learn(survey *found, const cut_block *failed, int margin);

/* What keeps a cell from being part of any block, and the width of the widest that it could be in. */
cut_fault survey_obstacle(const survey *found, int column, int row_index, double *width);

#endif
