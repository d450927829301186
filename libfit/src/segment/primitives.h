/* The path's own lines and arcs, as they lie in a run. */
#ifndef FIT_PRIMITIVES_H
#define FIT_PRIMITIVES_H

#include "segment/run.h"

/* The first primitive that ends after s, in the lap of a closed path where s is. False where there is none.
 */
bool primitive_after(const cutter *c, double s, path_primitive *found);

/* Fits a run that is one line or arc from end to end. False where it is not. */
bool run_as_primitive(cutter *c, run *r);

/* Seeds a run with a joint at each end of its primitives. False where it has none, or more than `most`. */
bool run_seed_at_primitives(cutter *c, run *r, size_t most);

#endif
