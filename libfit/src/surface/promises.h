/* The last check of what a sweep promises, which trusts nothing that the search believed. */
#ifndef FIT_SURFACE_PROMISES_H
#define FIT_SURFACE_PROMISES_H

#include "surface/fit/flaw.h"
#include "surface/sweep.h"

/* A limit that a blade of the sweep breaks, on a section or on its way to the next: of those on a section,
 * the one nearest to a point. */
flaw sweep_broken_limit(const strip_sweep *sweep, const local_limits *limits, vec3 near);

/* The first promise of the brief that the sweep breaks, limits last. Its bands must have been measured. */
flaw sweep_broken_promise(const strip_sweep *sweep, const sweep_brief *brief);

#endif
