/* Tiles again around the blocks of a tiling that the survey has since ruled out, and leaves the rest. A large
 * design thus pays for a failed block only where it lies. */
#ifndef FIT_CUT_MENDING_H
#define FIT_CUT_MENDING_H

#include "cut/layout/tiling.h"

/* A design that is one window of the tiling is tiled afresh. False without memory. */
bool tiling_mend(tiling *tiles, const survey *known);

#endif
