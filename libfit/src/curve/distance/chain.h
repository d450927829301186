/* A stretch of a path, or a row of rods, as polynomials that each turn by less than a right angle. */
#ifndef FIT_CHAIN_H
#define FIT_CHAIN_H

#include "curve/distance/span.h"

/* All points within `radius` of a chord. */
typedef struct {
    vec start, end;
    double radius;
} capsule;

typedef struct {
    span *spans;
    size_t count;
    capsule *tree; /* for nearest points: each node is followed by its first half, then its second */
    void *storage;
} chain;

typedef struct {
    size_t span;
    double v;
} place;

/* These are false without memory. Release the chain either way. */
bool chain_of_path(chain *c, const path *p, double from, double to);
bool chain_of_rods(chain *c, const rod *rods, size_t count);
bool chain_index(chain *c);
void chain_release(chain *c);

/* The arc length of a place on the chain of this stretch. */
double path_place(const path *p, double from, double to, place at);

/* The distance from a point to an indexed chain, at most NEAREST_SLACK above the truth, and where it is
 * reached. The search may stop at any place within `enough`. */
#define NEAREST_SLACK 1.001
double chain_nearest(const chain *c, vec point, double enough, place *nearest);

#endif
