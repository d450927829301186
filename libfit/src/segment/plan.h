/* A path as its runs. */
#ifndef FIT_PLAN_H
#define FIT_PLAN_H

#include "segment/run.h"

typedef struct {
    piece_run *runs;
    size_t count;
} run_plan;

/* Empty runs between the corners: the sharpest of them, if there would be more than `most_runs`. */
void plan_init(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t most_runs);
void plan_release(run_plan *plan);

/* Fits every run to the cutter's tolerance, on as many cores as there are. False where the limits or the
 * continuity could not be met. */
bool plan_fit(path_cutter *cutter, run_plan *plan, bool polish);

size_t plan_pieces(const run_plan *plan);

/* The run that holds the largest deviation, and that deviation. */
piece_run *plan_worst(const run_plan *plan, double *deviation);

/* Exactly `count` pieces where it can, as close as it can. */
void plan_fit_count(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t count);

#endif
