/* The quadratic programme of one step: least ½·δᵀMδ + gᵀδ within the linearised constraints. */
#ifndef FIT_STEP_H
#define FIT_STEP_H

#include "model/model.h"

/* M is a block for each link. In the coordinates y of δₖ = basis[k]·y it is the identity. Unknowns that a
 * link's form fixes have a basis row of 0. */
typedef struct {
    row basis[MAX_LINKS][ROW_SIZE];
} metric;

/* M is the iterate's matrices, plus `damping` for each unit of a step that bends a link by about a radian. */
void metric_init(metric *scales, const model *m, const iterate *x, double damping);

/* From coordinates y to a link's step. The other way, for a gradient, is rows_mixed(). */
row metric_step(const row basis[ROW_SIZE], row y);

typedef struct {
    row by[MAX_LINKS];
    double multipliers[MAX_CONSTRAINTS]; /* for ½·misfit + Σ multipliers·constraints */
    double gain;                         /* δᵀMδ: what the step should take off the misfit */
} step;

/* With `descend` false, g is 0: the step is the least that meets the constraints. A step too long for its
 * linearisation is shortened; the result is the share that was kept, and 0 where there is no step. */
double step_solve(const model *m, const iterate *x, const metric *scales, bool descend, step *s);

#endif
