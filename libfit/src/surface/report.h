/* From a sweep to a result, or to a refusal. */
#ifndef FIT_SURFACE_REPORT_H
#define FIT_SURFACE_REPORT_H

#include "surface/fit/fewest.h"

/* How far rounding to the design's coordinates can move a point, in the patch's. */
double patch_rounding(const surface_patch *patch);

typedef struct {
    const finding *finding;
    const sweep_brief *brief;
    const elastica_options *options;
    const surface_options *sweep_options;
} surface_report;

/* The status says which promise is broken, if one is, whatever the search believed. */
elastica_status report_surface(const surface_report *report, surface_result *result, surface_error *error);

/* Sets the error's location, and writes it. */
void locate(surface_error *error, const surface_patch *patch, vec3 local, char text[PLACE_TEXT_SIZE]);

#endif
