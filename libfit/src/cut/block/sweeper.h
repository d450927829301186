/* The state of block_fit(), which its stages share. */
#ifndef FIT_CUT_SWEEPER_H
#define FIT_CUT_SWEEPER_H

#include "cut/block/contour.h"
#include "cut/block/order.h"
#include "cut/block/skin.h"

typedef struct {
    const cut_brief *brief;
    const relief *design;
    block_order order;
    double entry, exit; /* the walls that the blade travels between */
    bool seams[WALL_COUNT];
    rectangle side_view; /* the block in the blade's plane */
    mounting held;

    chain_solver *solver;
    slice slice;
    design_margin margin;
    witness_list witnesses;
    skin skin;
} sweeper;

/* Slices the design at a place of the sweep. False without memory. */
bool sweeper_slice(const sweeper *sweeping, double across, slice *line);

/* What a contour must do on that slice. */
contour_task sweeper_task(const sweeper *sweeping, const slice *line, double across);

/* How firmly a contour is tied to one that is this far away. */
static inline double sweeper_stiffness(const sweeper *sweeping, double distance) {
    return clamp(sqrt(sweeping->brief->span / (16 * distance)), 1, 4);
}

/* Takes a skin from the entry to the exit. Adds contours until every band keeps every promise, and those by
 * which the kerf melts through the two walls. */
cut_fault sweeper_subdivide(sweeper *sweeping);

#endif
