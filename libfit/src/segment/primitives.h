/* The path's own lines and arcs, as they lie in a run. */
#ifndef FIT_PRIMITIVES_H
#define FIT_PRIMITIVES_H

#include "segment/run.h"

/* The first primitive that ends after s, in the lap of a closed path where s is. False where there is none.
 */
bool primitive_after(const path_cutter *cutter, double s, path_primitive *found);

/* Fits a run that is one line or arc from end to end. False where it is not. */
bool run_as_primitive(path_cutter *cutter, piece_run *run);

typedef struct {
    size_t count;
    size_t
        distinct; /* those that end where the curvature jumps, and not merely where the tolerance is spent */
    double share; /* of the run's length that they cover */
} primitive_census;

primitive_census run_census(const path_cutter *cutter, const piece_run *run);

/* Seeds an empty run with a line or an arc for each of its primitives, and ordinary pieces between them. */
void run_seed_at_primitives(path_cutter *cutter, piece_run *run);

#endif
