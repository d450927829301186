/* A problem through Ipopt, with its limits as inequalities. */
#ifndef FIT_REFINE_H
#define FIT_REFINE_H

#include "optimiser/descend.h"

/* From the pieces and feet of workspace->x, which becomes Ipopt's last iterate, checked: `feasible` means
 * that it meets the constraints to rounding. `warm` says that descend() has just converged there. */
descent_outcome refine(const fit_problem *problem, descent_workspace *workspace, bool warm, int iterations);

/* The same where workspace->x has just been loaded at full precision. */
descent_outcome refine_loaded(const fit_problem *asked, descent_workspace *workspace, bool warm,
                              int iterations);

#endif
