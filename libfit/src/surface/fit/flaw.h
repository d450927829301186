/* Why a sweep fails. */
#ifndef FIT_SURFACE_FIT_FLAW_H
#define FIT_SURFACE_FIT_FLAW_H

#include "surface/sweep.h"

typedef enum { FLAW_NONE, FLAW_SECTION, FLAW_DEVIATION, FLAW_CREASE, FLAW_MOTION, FLAW_LIMIT } flaw_kind;

/* A promise that more sections do not keep. */
typedef struct {
    flaw_kind kind;
    double w;
    vec3 point;
    const char *limit; /* for FLAW_LIMIT */
} flaw;

#endif
