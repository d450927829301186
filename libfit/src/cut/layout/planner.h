/* The search for the fewest blocks that keep every promise. */
#ifndef FIT_CUT_PLANNER_H
#define FIT_CUT_PLANNER_H

#include "cut/layout/assembly.h"

/* With a fault, the assembly holds the blocks that could be cut. */
typedef struct {
    block_store store;
    assembly built;
} block_plan;

/* Release it whatever its assembly's fault. */
block_plan plan_blocks(const cut_brief *brief, const relief *design);
void block_plan_release(block_plan *plan);

#endif
