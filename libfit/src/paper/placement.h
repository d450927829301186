/* A shape as a stretch of the basic elastica, turned, scaled and moved. */
#ifndef FIT_PLACEMENT_H
#define FIT_PLACEMENT_H

#include "paper/basic.h"

/* Its middle is at s = `middle`, and s grows by `ell` along it. */
typedef struct {
    double middle, ell;
} stretch;

/* The shape is factor·ζ_k + shift. */
typedef struct {
    double k;
    stretch along;
    vec factor, shift;
} placement;

/* The stretch whose middle is `offset` past a peak of curvature with the sign of `side`. */
static inline stretch stretch_at(const elliptic *e, double side, double offset, double length) {
    if (side > 0)
        return (stretch){offset, length};
    return e->k < 1 ? (stretch){offset + 2 * elliptic_quarter(e), length} : (stretch){-offset, -length};
}

static inline vec stretch_point(const elliptic *e, stretch along, double t) {
    const double s = along.middle + along.ell * t;
    return basic_point(e->k, s, elliptic_at(e, s));
}

/* The placement that strays least from the wave, among those with a k next to the rounded one. */
placement placement_refit(const wave *w, placement rounded, double offset);

#endif
