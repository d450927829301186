/* How two blocks meet along the wall that they share. */
#ifndef FIT_CUT_SEAMS_H
#define FIT_CUT_SEAMS_H

#include "cut/block/block.h"

typedef struct {
    located_extreme gap;    /* between the two cut edges */
    located_extreme crease; /* between the two surfaces, where the design itself does not fold */
} seam_fit;

/* For the wall that is the high one of `low` on an axis, and the low one of `high`. Zero where they share
 * none. */
seam_fit seam_between(const cut_brief *brief, const cut_block *low, const cut_block *high, int axis);

#endif
