/* What a chain costs: a high power of its distances, which brings the largest down, plus what steadies the
 * motion, plus an augmented Lagrangian for the limits and creases. */
#ifndef FIT_SURFACE_COST_H
#define FIT_SURFACE_COST_H

#include "surface/chain/residuals.h"

typedef struct {
    chain_seam *seams;
    strip_residuals *strips;
} chain_state;

typedef struct {
    const chain_problem *problem;
    chain_tether tether;
    double (*shifts)[MOST_BOUNDS]; /* of each strip's bounds: their multipliers */
    double unit;                   /* of distances */
    bool squares;                  /* it leaves out the high power, and is soft on creases and bounds */
} chain_cost;

static inline int unknown_count(int strips) {
    return strips * A_SEAM + SHAPE_M;
}

static inline double *unknown(chain_seam *seams, int index) {
    chain_seam *seam = &seams[index / A_SEAM];
    double *const members[] = {&seam->slide, &seam->offset, &seam->shape.m, &seam->shape.a, &seam->shape.b};
    return members[index % A_SEAM];
}

/* `rows`, unless it is NULL, gets the normal equations of all but the bounds. */
double cost_of(const chain_cost *costing, const chain_state *state, band_row *rows);

/* A bound counts where it is pressed after `step`, which may be NULL. *pressed tells one such set from
 * another. */
double cost_add_bounds(const chain_cost *costing, const chain_state *state, const double *step,
                       band_row *rows, unsigned *pressed);

#endif
