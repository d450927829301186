/* Our own solver for a problem: damped sequential quadratic programming that stays near the constraints. */
#ifndef FIT_DESCEND_H
#define FIT_DESCEND_H

#include "optimiser/step.h"

/* Two iterates, to swap. Large, but no solver allocates. */
typedef struct {
    iterate *x, *trial;
    iterate storage[2];
    step last; /* its multipliers belong to x */
} workspace;

static inline void workspace_init(workspace *w) {
    w->x = &w->storage[0], w->trial = &w->storage[1];
}

typedef struct {
    int iterations;
    double least_gain; /* it has converged where a step would take less than this share off the misfit */
    double expected;   /* roughly the misfit at the end, which sets the precision to start with */
    double hopeless;   /* it gives up where the misfit seems sure to stay above this; 0 for never */
    double enough;     /* it stops where the peak is below this */
    double leeway;     /* a distance that the pieces may be traced wrong by; 0 for next to none */
} effort;

typedef struct {
    bool feasible; /* to about 1e-4 only, until descend_finish() */
    bool converged;
    int iterations;
} outcome;

/* A few roundings of a double. */
#define FULL_PRECISION 1e-15

/* Traces and measures the pieces and feet of x. */
bool descend_load(const fit_problem *m, iterate *x, double precision);

/* From the pieces and feet of w->x, which becomes the best that was found, traced and measured. */
outcome descend(const fit_problem *m, workspace *w, effort e);

/* Meets the constraints of a traced and measured w->x to rounding, if it can. */
bool descend_finish(const fit_problem *m, workspace *w);

#endif
