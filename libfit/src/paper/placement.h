/* A shape as a stretch of the basic elastica, turned, scaled and moved. */
#ifndef FIT_PLACEMENT_H
#define FIT_PLACEMENT_H

#include "paper/basic.h"

/* Its middle is at s = `middle`, and s grows by `ell` along it. */
typedef struct {
    double middle, ell;
} placement_stretch;

/* The shape is factor·ζ_k + shift. */
typedef struct {
    double k;
    placement_stretch along;
    vec factor, shift;
} paper_placement;

/* The stretch whose middle is `offset` past a peak of curvature with the sign of `side`. */
static inline placement_stretch stretch_at(const elliptic_shape *elliptic, double side, double offset,
                                           double length) {
    if (side > 0)
        return (placement_stretch){offset, length};
    return elliptic->k < 1 ? (placement_stretch){offset + 2 * elliptic_quarter(elliptic), length}
                           : (placement_stretch){-offset, -length};
}

static inline vec stretch_point(const elliptic_shape *elliptic, placement_stretch along, double t) {
    const double s = along.middle + along.ell * t;
    return basic_point(elliptic->k, s, elliptic_at(elliptic, s));
}

/* The placement that strays least from the wave, among those with a k next to the rounded one. */
paper_placement placement_refit(const elliptic_wave *wave, paper_placement rounded, double offset);

#endif
