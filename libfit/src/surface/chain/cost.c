#include "surface/chain/cost.h"

#include <string.h>

/* What a unit of each unknown costs, where a distance at the layout's level costs about 4. They pull towards
 * 0, which settles what the section leaves open, as a straight one does the force, and towards the
 * neighbours. */
static const double TOWARDS_REST[A_SEAM] = {1.5, 0, 0, 1.0 / 150, 1.0 / 400};
static const double TOWARDS_NEIGHBOURS[A_SEAM] = {4, 0, 0.1, 1.0 / 40, 1.0 / 100};
static const double TOWARDS_NO_CREASE = 0.7;

/* Stiff penalties let no long step through, since it misses them by its square. So among squares an angle
 * counts as the distance that it makes along a strip. */
static double softness(const chain_cost *costing) {
    const double width = costing->problem->section->length / costing->problem->layout->strips;
    return costing->squares ? lesser(1, costing->problem->layout->crease * width / (4 * costing->unit)) : 1;
}

/* Each add_…() returns its share of the cost, and adds it to `rows` unless that is NULL. */
static double add_square(band_row *rows, int first, double value, const double *by, int count) {
    if (rows)
        band_add(rows + first, value, by, count);
    return value * value;
}

static double add_steadying(const chain_cost *costing, const chain_state *state, int k, band_row *rows) {
    const chain_seam *anchor = costing->tether.seams;
    const double ratio = state->seams[k].ratio;
    const double theirs = anchor ? anchor[k].ratio : 1;
    const double scales[2][A_SEAM] = {{1, 1, ratio, ratio * ratio, ratio * ratio},
                                      {1, 1, theirs, theirs * theirs, theirs * theirs}};
    double cost = 0;
    for (int j = 0; j < A_SEAM; j++) {
        const int index = k * A_SEAM + j;
        const double value = scales[0][j] * *unknown(state->seams, index);
        const double rest = TOWARDS_REST[j] * (anchor && j != SLIDE ? 0.3 : 1);
        cost += add_square(rows, index, rest * value, (double[]){rest * scales[0][j]}, 1);
        if (!anchor)
            continue;
        const double weight = costing->tether.stiffness * TOWARDS_NEIGHBOURS[j];
        cost +=
            add_square(rows, index, weight * (value - scales[1][j] * *unknown((chain_seam *)anchor, index)),
                       (double[]){weight * scales[0][j]}, 1);
    }
    if (state->strips[k].joined) {
        double crease[BAND_WIDTH + 1];
        for (int j = 0; j <= BAND_WIDTH; j++)
            crease[j] = softness(costing) * TOWARDS_NO_CREASE * state->strips[k].crease[j];
        cost += add_square(rows, k * A_SEAM, crease[0], crease + 1, BAND_WIDTH);
    }
    return cost;
}

/* An end that slides on a wall is tied in its height too, so that the blade does not step between close
 * sections. At a stiffness of 1 it is as loose as a slope over the whole design. */
static double add_upright_ties(const chain_cost *costing, const chain_state *state, band_row *rows) {
    static const double TOWARDS_NEIGHBOURS_HEIGHT = 10;
    const chain_layout *layout = costing->problem->layout;
    const double weight = costing->tether.stiffness * TOWARDS_NEIGHBOURS_HEIGHT;
    double cost = 0;
    for (int k = 0; k <= layout->strips && costing->tether.seams; k++)
        if (layout->plan[k].upright)
            cost +=
                add_square(rows, k * A_SEAM + OFFSET,
                           weight * (state->seams[k].offset - costing->tether.seams[k].offset), &weight, 1);
    return cost;
}

/* The mean of φ(d) = d²/2 + d⁸/8. Newton's step takes the residual φ′/√φ″ with the slope √φ″. */
static double add_distances(const chain_cost *costing, const chain_state *state, int k, band_row *rows) {
    const int n = costing->problem->sample_count;
    const double over = 1 / costing->unit;
    const double weight = 4.0 / n;
    double cost = 0;
    for (int i = 0; i < n; i++) {
        const strip_residual *residual = &state->strips[k].distances[i];
        const double d = residual->value * over;
        const double sixth = costing->squares ? 0 : d * d * d * d * d * d;
        cost += weight * d * d * (1 + sixth / 4);
        if (!rows)
            continue;
        const double slope = sqrt(weight * (1 + 7 * sixth));
        double by[A_STRIP];
        for (int j = 0; j < A_STRIP; j++)
            by[j] = slope * over * residual->by[j];
        band_add(rows + k * A_SEAM, weight * d * (1 + sixth) / slope, by, A_STRIP);
    }
    return cost;
}

double cost_add_bounds(const chain_cost *costing, const chain_state *state, const double *step,
                       band_row *rows, unsigned *pressed) {
    const double scale =
        costing->squares ? 0.2 * lesser(softness(costing), costing->problem->layout->level / costing->unit)
                         : 1;
    double cost = 0;
    *pressed = 0;
    for (int k = 0; k < costing->problem->layout->strips; k++)
        for (int i = 0; i < state->strips[k].bound_count; i++) {
            const chain_bound *bound = &state->strips[k].bounds[i];
            const double value = bound->value + bound->margin + costing->shifts[k][i];
            const double weight = scale / bound->margin;
            double after = value;
            double by[BAND_WIDTH];
            for (int j = 0; j < BAND_WIDTH && step; j++)
                after += bound->by[j] * step[k * A_SEAM + j];
            if (!(after > 0))
                continue;
            for (int j = 0; j < BAND_WIDTH; j++)
                by[j] = weight * bound->by[j];
            cost += add_square(rows, k * A_SEAM, weight * value, by, BAND_WIDTH);
            *pressed = 31 * *pressed + k * MOST_BOUNDS + i + 1;
        }
    return cost;
}

double cost_of(const chain_cost *costing, const chain_state *state, band_row *rows) {
    unsigned pressed;
    double cost = cost_add_bounds(costing, state, NULL, NULL, &pressed);
    if (rows)
        memset(rows, 0, (unknown_count(costing->problem->layout->strips) + BAND_WIDTH) * sizeof *rows);
    for (int k = 0; k < costing->problem->layout->strips; k++)
        cost += add_distances(costing, state, k, rows) + add_steadying(costing, state, k, rows);
    return cost + add_upright_ties(costing, state, rows);
}
