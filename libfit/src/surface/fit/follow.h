/* Carries a chain along the probes of a course, so that it stays on one branch. */
#ifndef FIT_SURFACE_FOLLOW_H
#define FIT_SURFACE_FOLLOW_H

#include "surface/fit/course.h"

typedef struct {
    const sweep_course *course;
    const sweep_brief *brief;
    chain_solver *solver;
    strip_sweep *sweep;
    size_t seams;
    chain_seam *anchor, *kept; /* one chain, and one for each station */
    seam_plan *kept_plan;
    chain_fit kept_fits[MAX_PROBES];
    double *needs; /* how wide each strip is, as a share of what it may be */
    double *places;
} chain_follower;

size_t follower_worst(const chain_follower *follower);
double follower_excess(const chain_follower *follower);

/* Solves every station, outwards from a fresh start at one. */
void follower_follow(chain_follower *follower, size_t seed);

/* Each chain again, now tied to both its neighbours. */
void follower_smooth(chain_follower *follower);

/* Remembers the layout and the chains, for follower_restore(). */
void follower_keep(chain_follower *follower);
void follower_restore(chain_follower *follower);

#endif
