/* Where the seams lie across a surface. */
#ifndef FIT_SURFACE_SPACING_H
#define FIT_SURFACE_SPACING_H

#include "surface/fit/follow.h"

/* Strips of equal widths. */
void spacing_start(chain_follower *follower);

/* Finds what each strip needs. Returns the excess to expect once they all need the same. */
double spacing_assess(chain_follower *follower);

/* Evens out the needs that were last found. */
void spacing_improve(chain_follower *follower);

#endif
