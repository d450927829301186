/* A tiling made real: each footprint fitted as a block, and each seam measured. */
#ifndef FIT_CUT_ASSEMBLY_H
#define FIT_CUT_ASSEMBLY_H

#include "cut/layout/tiling.h"

/* Every block that has been fitted, since tilings that follow each other share most of theirs. Starts zeroed.
 */
typedef struct {
    cut_block *blocks;
    size_t count, capacity;
} block_store;

void block_store_release(block_store *store);

/* Starts zeroed; free its members. */
typedef struct {
    size_t *members; /* the blocks that passed and hold some of the design, as indices of the store */
    size_t count;
    double gap, crease; /* the largest at any seam */
    cut_fault fault;    /* of the first block that failed, or else of a seam */
    bool block_failed;
} assembly;

typedef struct {
    const relief *design;
    survey *known;
    block_store *store;

    /* On the lattice, each block that fails is told to the survey. Otherwise the first failure ends the work.
     */
    bool learns;
    int margin; /* that the survey is told with */
} assembler;

/* Replaces what the assembly held. */
void assemble(assembly *built, const assembler *shop, const tiling *tiles);

#endif
