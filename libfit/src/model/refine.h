/* A model through Ipopt, with its limits as inequalities. */
#ifndef FIT_REFINE_H
#define FIT_REFINE_H

#include "model/descend.h"

/* From the links and feet of w->x, which becomes Ipopt's last iterate, checked: `feasible` means that it
 * meets the constraints to rounding. `warm` says that descend() has just converged there. */
outcome refine(const model *m, workspace *w, bool warm, int iterations);

/* The same where w->x has just been loaded at full precision. */
outcome refine_loaded(const model *m, workspace *w, bool warm, int iterations);

#endif
