/* Where the seams lie across a surface. */
#ifndef FIT_SURFACE_SPACING_H
#define FIT_SURFACE_SPACING_H

#include "surface/fit/follow.h"

/* Strips of equal widths. */
void spacing_start(follower *f);

/* Finds what each strip needs. Returns the excess to expect once they all need the same. */
double spacing_assess(follower *f);

/* Evens out the needs that were last found. */
void spacing_improve(follower *f);

#endif
