/* Adds sections to a sweep until every band keeps every promise. */
#ifndef FIT_SURFACE_SUBDIVIDE_H
#define FIT_SURFACE_SUBDIVIDE_H

#include "surface/fit/flaw.h"

/* The rough pass comes first, on a sweep that has only its probes. After a close one that finds no flaw,
 * every band has been measured as it now is. */
elastica_status sweep_subdivide_roughly(strip_sweep *swept, const sweep_brief *asked, flaw *found);
elastica_status sweep_subdivide_closely(strip_sweep *swept, const sweep_brief *asked, flaw *found);

/* A distance from the design that the sweep reaches, from a quick look. */
double sweep_deviation_halfway(const strip_sweep *swept);

/* Measures the bands that have not been, however they do. */
elastica_status sweep_measure(strip_sweep *swept, const sweep_brief *asked);

#endif
