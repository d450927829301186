/* The quadratic programme of one step: least ½·δᵀMδ + gᵀδ within the linearised constraints. */
#ifndef FIT_STEP_H
#define FIT_STEP_H

#include "optimiser/problem.h"

/* M is a block for each piece. In the coordinates y of δₖ = basis[k]·y it is the identity. Unknowns that a
 * piece's form fixes have a basis row of 0. */
typedef struct {
    derivative_row basis[MAX_CHAIN_PIECES][ROW_SIZE];
} metric;

/* M is the iterate's matrices, plus `damping` for each unit of a step that bends a piece by about a radian.
 */
void metric_init(metric *scales, const fit_problem *problem, const problem_iterate *iterate, double damping);

/* From coordinates y to a piece's step. The other way, for a gradient, is rows_mixed(). */
derivative_row metric_step(const derivative_row basis[ROW_SIZE], derivative_row row);

typedef struct {
    derivative_row by[MAX_CHAIN_PIECES];
    double multipliers[MAX_CONSTRAINTS]; /* for ½·misfit + Σ multipliers·constraints */
    double gain;                         /* δᵀMδ: what the step should take off the misfit */
} descent_step;

/* With `descend` false, g is 0: the step is the least that meets the constraints. A step too long for its
 * linearisation is shortened; the result is the share that was kept, and 0 where there is no step. */
double step_solve(const fit_problem *problem, const problem_iterate *iterate, const metric *scales,
                  bool descend, descent_step *step);

#endif
