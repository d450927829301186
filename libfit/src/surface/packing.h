/* Sections, stations and sweeps as the bytes of a share. */
#ifndef FIT_SURFACE_PACKING_H
#define FIT_SURFACE_PACKING_H

#include "shares.h"
#include "surface/sweep.h"

/* Each that gets returns false without memory. Release what it has filled either way. */

void section_put(share_bytes *bytes, const plane_section *given);
bool section_get(share_bytes *bytes, plane_section *into);

/* A probe's section is its course's, so it is left out, and the station that gets it has none. */
void station_put(share_bytes *bytes, const station *given, int strips);
bool station_get(share_bytes *bytes, station *into, int strips);

/* `into` comes from sweep_init() with as many strips. `probes` are the sections of its probes, in order. */
void sweep_put(share_bytes *bytes, const strip_sweep *given);
bool sweep_get(share_bytes *bytes, strip_sweep *into, const plane_section *probes);

#endif
