/* A stretch of a path as quadrature nodes, centred and scaled to length 1: what one piece is fitted to.
 * Σ weight·f integrates a smooth f along it, also across kinks and near-cusps. */
#ifndef FIT_TARGET_H
#define FIT_TARGET_H

#include "curve/path.h"

typedef struct {
    local_frame
        frame; /* to the path's coordinates; its origin is the centroid, its scale the stretch's length */
    path_state start, end;
    bool smooth; /* false where kinks carry turning, which `curvature` then spreads over the nodes nearby */
    size_t count;
    double *t; /* arc length from the middle, ascending in [−½, ½] */
    double *weight;
    double *x, *y, *tx, *ty, *curvature;
} fit_target;

/* from < to ≤ from + 1; they may leave [0, 1] on a closed path. False without memory. */
bool target_init(fit_target *target, const source_path *path, double from, double to);
void target_release(fit_target *target);

/* R4 = √∫|piece − target|² dt, at equal fractions of their lengths. The piece is in the target's coordinates.
 */
double target_r4(const fit_target *target, const bare_piece *piece);

/* A norm is ∫ |e|² + first·|e′|² + second·|e″|² dt for e = piece − target. Each derivative is weighed by
 * 1/2π, so that one wave along the piece counts the same in every term. */
typedef struct {
    double first, second;
} norm_weights;

static inline norm_weights norm_weights_of(elastica_norm norm) {
    const double first = 1 / (4 * M_PI * M_PI);
    return (norm_weights){norm >= ELASTICA_NORM_H1 ? first : 0, norm == ELASTICA_NORM_H2 ? first * first : 0};
}

#endif
