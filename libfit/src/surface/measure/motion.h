/* How the blades move through one band of a sweep. */
#ifndef FIT_SURFACE_MOTION_H
#define FIT_SURFACE_MOTION_H

#include "surface/sweep.h"

typedef struct {
    double turn; /* the most that a clamp, a piece's end or middle, or the plane turns */
    double step; /* the most that one of those points moves */
    double bow;  /* how far the sweep leaves the straight lines between matching points of the pieces */
    const char *broken; /* the field of a limit that a blade breaks on its way, or NULL */
    vec3 point;         /* where it does so, or else turns the most */
} band_movement;

band_movement band_motion(const strip_sweep *sweep, size_t band);

typedef struct {
    located_extreme largest; /* a bound on the angle between two strips' normals, along their seams */
    double at_ends;          /* the angle itself, on the band's two sections */
} band_creases;

band_creases band_crease(const strip_sweep *sweep, size_t band);

#endif
