/* A path as its runs. */
#ifndef FIT_PLAN_H
#define FIT_PLAN_H

#include "segment/run.h"

typedef struct {
    run *runs;
    size_t count;
} plan;

/* Empty runs between the corners: the sharpest of them, if there would be more than `most_runs`. */
void plan_init(cutter *c, plan *p, elastica_ends ends, size_t most_runs);
void plan_release(plan *p);

/* Fits every run to the cutter's tolerance, on as many cores as there are. False where the limits or the
 * continuity could not be met. */
bool plan_fit(cutter *c, plan *p, bool polish);

size_t plan_pieces(const plan *p);

/* The run that holds the largest deviation, and that deviation. */
run *plan_worst(const plan *p, double *deviation);

/* Exactly `count` pieces where it can, as close as it can. */
void plan_fit_count(cutter *c, plan *p, elastica_ends ends, size_t count);

#endif
