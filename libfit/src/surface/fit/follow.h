/* Carries a chain along the probes of a course, so that it stays on one branch. */
#ifndef FIT_SURFACE_FOLLOW_H
#define FIT_SURFACE_FOLLOW_H

#include "surface/fit/course.h"

typedef struct {
    const course *course;
    const brief *brief;
    chain_solver *solver;
    sweep *sweep;
    size_t seams;
    seam *anchor, *kept; /* one chain, and one for each station */
    seam_plan *kept_plan;
    chain_fit kept_fits[MAX_PROBES];
    double *needs; /* how wide each strip is, as a share of what it may be */
    double *places;
} follower;

size_t follower_worst(const follower *f);
double follower_excess(const follower *f);

/* Solves every station, outwards from a fresh start at one. */
void follower_follow(follower *f, size_t seed);

/* Each chain again, now tied to both its neighbours. */
void follower_smooth(follower *f);

/* Remembers the layout and the chains, for follower_restore(). */
void follower_keep(follower *f);
void follower_restore(follower *f);

#endif
