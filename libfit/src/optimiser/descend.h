/* Our own solver for a problem: damped sequential quadratic programming that stays near the constraints. */
#ifndef FIT_DESCEND_H
#define FIT_DESCEND_H

#include "optimiser/step.h"

/* Two iterates, to swap. Large, but no solver allocates. */
typedef struct {
    problem_iterate *x, *trial;
    problem_iterate storage[2];
    descent_step last; /* its multipliers belong to x */
} descent_workspace;

static inline void workspace_init(descent_workspace *workspace) {
    workspace->x = &workspace->storage[0];
    workspace->trial = &workspace->storage[1];
}

typedef struct {
    int iterations;
    double least_gain; /* it has converged where a step would take less than this share off the misfit */
    double expected;   /* roughly the misfit at the end, which sets the precision to start with */
    double hopeless;   /* it gives up where the misfit seems sure to stay above this; 0 for never */
    double far_off;    /* it takes no step where the misfit is above this on meeting the constraints; or 0 */
    double enough;     /* it stops where the peak is below this */
    double leeway;     /* a distance that the pieces may be traced wrong by; 0 for next to none */
} descent_effort;

typedef struct {
    bool feasible; /* to about 1e-4 only, until descend_finish() */
    bool converged;
    int iterations;
} descent_outcome;

/* A few roundings of a double. */
#define FULL_PRECISION 1e-15

/* Traces and measures the pieces and feet of x. */
bool descend_load(const fit_problem *problem, problem_iterate *iterate, double precision);

/* From the pieces and feet of workspace->x, which becomes the best that was found, traced and measured. */
descent_outcome descend(const fit_problem *problem, descent_workspace *workspace, descent_effort effort);

/* Meets the constraints of a traced and measured workspace->x to rounding, if it can. */
bool descend_finish(const fit_problem *problem, descent_workspace *workspace);

#endif
