/* What a chain is made of, and what all sections of a sweep share. */
#ifndef FIT_SURFACE_CHAIN_LAYOUT_H
#define FIT_SURFACE_CHAIN_LAYOUT_H

#include "optimiser/limits.h"
#include "surface/design/section.h"

/* Between two sections no clamp and no plane turns by more than this many radians: 10°. */
#define MAX_TURN (M_PI / 18)

/* Where strips meet, or end, and the strip that starts there. The last seam has none. */
typedef struct {
    /* What is fitted */
    double slide;  /* along the section, from where the layout has it, in widths of the narrower strip */
    double offset; /* to the left of the section */
    piece_shape shape;

    /* What follows from it */
    double s;
    vec point;
    double peak;   /* the strip's largest distance from the section, at the samples */
    double length; /* of the strip's piece */
    double ratio;  /* how many times longer the blade is whose shape is kept calm */
} chain_seam;

/* What all sections of a sweep share, for each seam. */
typedef struct {
    double place; /* the index of a bay, plus a fraction of it; a whole number is an end or a crease */
    form form;
    double longest; /* the strip's longest stretch of a section */
    bool upright;   /* an end that may move up and down its plane, as on the wall of a block */
} seam_plan;

/* How a piece lies in its blade. */
typedef struct {
    double length;
    double lead; /* the share of the spare length that comes before the piece */
} mounting;

/* The blade's ends, as values of the t of a piece of that length. */
static inline void mounting_reach(mounting held, double piece_length, double ends[2]) {
    const double spare = greater(held.length / piece_length - 1, 0);
    ends[0] = -0.5 - held.lead * spare;
    ends[1] = 0.5 + (1 - held.lead) * spare;
}

static inline bare_piece mounted_blade(mounting held, const bare_piece *piece) {
    double ends[2];
    mounting_reach(held, piece->length, ends);
    return piece_stretch(piece, ends[0], ends[1]);
}

typedef struct {
    int strips;
    seam_plan *plan; /* strips + 1 */
    local_limits limits;
    double crease; /* radians, between two pieces of a chain */
    double tolerance;
    double level; /* the distance that is expected; what steadies the motion is weighed against it */

    /* With a length, the limits and the force's bound apply to this blade as if it were the piece. */
    mounting whole;

    /* A chain this many tolerances off need not meet its bounds to be judged; 0 for the usual. */
    double hopeless;
} chain_layout;

static inline bool seam_is_pinned(const seam_plan *plan) {
    return plan->place == floor(plan->place);
}

/* A seam's `ratio`, for strip k with a piece of that length. */
double blade_ratio(const chain_layout *layout, int k, double length);

/* The shape, laid from one point to another. */
bare_piece piece_between(piece_shape shape, vec start, vec end);

static inline piece_shape shapes_mix(piece_shape a, piece_shape b, double share) {
    return (piece_shape){MIX(a.m, b.m, share), MIX(a.a, b.a, share), MIX(a.b, b.b, share)};
}

static inline bare_piece seam_piece(const chain_seam *start) {
    return piece_between(start->shape, start->point, start[1].point);
}

/* Keeps a chain near the chains of its neighbours. */
typedef struct {
    const chain_seam *seams;
    double stiffness; /* 1 for neighbours a sixteenth of the sweep away */
} chain_tether;

#endif
