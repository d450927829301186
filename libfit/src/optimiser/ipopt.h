/* Ipopt, behind one file and one lock: minimise f(x) subject to bounds on x and on c(x). */
#ifndef FIT_IPOPT_H
#define FIT_IPOPT_H

#include "core/deadline.h"

/* Where the nonzeros of a matrix are. A NULL `rows` means all of it, row by row; for a Hessian, all of its
 * lower triangle. */
typedef struct {
    int count;
    const int *rows, *columns;
} nlp_pattern;

typedef struct {
    int variables, constraints;
    const double *x_low, *x_high; /* ±INFINITY for none; NULL for none at all */
    const double *c_low, *c_high;
    nlp_pattern jacobian_pattern, hessian_pattern;

    /* Called once for each new x. False where the problem is undefined, which shortens the step. */
    bool (*evaluate)(void *context, const double *x, double *f, double *gradient, double *c,
                     double *jacobian);
    /* factor·∇²f + Σ multipliers·∇²c, at the x that was evaluated last. */
    bool (*hessian)(void *context, const double *x, double factor, const double *multipliers, double *values);
    void *context;

    int max_iterations;
    double tolerance;            /* on optimality */
    double constraint_tolerance; /* on feasibility; bounds are never relaxed */
    /* Where x is already near the answer: the constraints' multipliers, for f + Σ multipliers·c. Ipopt then
     * starts exactly there, with a small barrier. NULL for a cold start. */
    const double *multipliers;
    deadline due;
} ipopt_problem;

typedef struct {
    bool converged;
    int iterations;
} nlp_outcome;

/* x is the start, and becomes the last iterate. The caller checks it. */
nlp_outcome ipopt_solve(const ipopt_problem *problem, double *x);

#endif
