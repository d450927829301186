/* One elastica for each strip, end to end along one section. Each is placed by its two ends, which it shares
 * with its neighbours, so that no gap can open. */
#ifndef FIT_SURFACE_CHAIN_H
#define FIT_SURFACE_CHAIN_H

#include "surface/chain/layout.h"

typedef struct {
    double peak; /* of all strips, with the section's own distance from the patch; infinite for no curve */
    double cost; /* to compare two fits of a section by */
    bool lawful; /* the limits and the crease angle hold */
    int iterations;
} chain_fit;

typedef struct chain_solver chain_solver;

/* For layouts of that many strips, on sections of about that many marks. NULL without memory. */
chain_solver *chain_solver_new(int strips, size_t marks);
void chain_solver_free(chain_solver *solver);

/* The steps that it has taken. One that must test stability counts tenfold. */
size_t chain_solver_work(const chain_solver *solver);

/* Its steps, weighed by their strips and by how far their blades coil. A unit is about a microsecond. */
double chain_solver_effort(const chain_solver *solver);

/* Past that effort it takes no more steps, and leaves each chain as it is. */
void chain_solver_allow(chain_solver *solver, double effort);

/* Moves `seams` to the best chain nearby. */
chain_fit chain_solve(chain_solver *solver, const chain_layout *layout, const plane_section *section,
                      chain_tether tether, chain_seam *seams);

/* The same with no neighbour, from several starts. */
chain_fit chain_seed(chain_solver *solver, const chain_layout *layout, const plane_section *section,
                     chain_seam *seams);

#endif
