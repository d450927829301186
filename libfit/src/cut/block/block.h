/* One block: the sweep that cuts it, measured against the design. */
#ifndef FIT_CUT_BLOCK_H
#define FIT_CUT_BLOCK_H

#include "cut/block/order.h"
#include "cut/block/skin.h"

/* What is left of a block at one mark along a wall. Marks are multiples of seam_pitch(), so neighbours share
 * them. */
typedef struct {
    bool on_design;
    double design_height, height;
    vec3 design_normal, normal;
    double step,
        turn; /* how far both can differ before the next marks, where the skin has bands between them */
} wall_mark;

typedef struct {
    long first; /* the multiple of the first mark */
    size_t count;
    wall_mark *marks;
} wall_profile;

typedef struct {
    block_order order;
    cut_fault fault; /* with one, nothing below is set */

    mounting held;
    size_t contour_count; /* 0 where the design has nothing in the footprint */
    contour *contours;    /* by ascending `across`; the first and the last are clear of the block */
    double floor, top;
    double deviation, tilt, covered;
    wall_profile walls[2][2]; /* by the axis across them, the low one first */
} cut_block;

/* Release it whatever its fault. */
cut_block block_fit(const cut_brief *brief, const relief *design, block_order order);
void block_release(cut_block *block);

/* Whether it would still fit the stock, and its blade stay clear, with another floor and top. */
bool block_allows(const cut_brief *brief, const cut_block *block, double floor, double top);

#endif
