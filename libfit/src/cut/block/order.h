/* What a block is asked to be. */
#ifndef FIT_CUT_BLOCK_ORDER_H
#define FIT_CUT_BLOCK_ORDER_H

#include "cut/brief.h"

typedef struct {
    rectangle footprint;
    int axis; /* that the blade lies along; it travels along the other */

    /* How often the entry, and the exit, have been found too far from a neighbour, or at too sharp an angle.
     * Each time it keeps to a seam's share of what it did. Blocks in line need not, since they miss alike. */
    int strict[2];
} block_order;

/* Two blocks are compared at marks this far apart along their wall. */
static inline double seam_pitch(const cut_brief *brief) {
    return brief->span / 400;
}

#endif
