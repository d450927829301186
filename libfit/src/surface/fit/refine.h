/* Adds sections to a sweep until every band keeps every promise. */
#ifndef FIT_SURFACE_REFINE_H
#define FIT_SURFACE_REFINE_H

#include "surface/sweep.h"

typedef enum { FLAW_NONE, FLAW_SECTION, FLAW_DEVIATION, FLAW_CREASE, FLAW_MOTION, FLAW_LIMIT } flaw_kind;

/* A promise that more sections do not keep. */
typedef struct {
    flaw_kind kind;
    double w;
    vec3 point;
    const char *limit; /* for FLAW_LIMIT */
} flaw;

/* A rough pass comes first. After one that looks `closely` and finds no flaw, every band has been measured as
 * it now is. */
elastica_status sweep_refine(sweep *s, const brief *b, bool closely, flaw *found);

/* A distance from the design that the sweep reaches, from a quick look. */
double sweep_deviation_halfway(const sweep *s);

/* Measures the bands that have not been, however they do. */
elastica_status sweep_measure(sweep *s, const brief *b);

#endif
