/* The memory of an elastica_plan, for the code that fills one in. */
#ifndef FIT_SURFACE_PLAN_H
#define FIT_SURFACE_PLAN_H

#include <elastica/elastica.h>

/* Room for that many sweeps, which have no sections yet. Its figures are NaN. NULL without memory. */
elastica_plan *plan_new(size_t sweep_count);

/* Gives a sweep its sections, and returns it. NULL without memory. */
elastica_sweep *plan_open_sweep(elastica_plan *plan, size_t index, size_t section_count);

void sweep_set_section(elastica_sweep *sweep, size_t index, elastica_plane plane,
                       const elastica_piece *piece);

#endif
