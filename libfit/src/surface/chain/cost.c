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
static double softness(const chain_cost *s) {
    const double width = s->problem->section->length / s->problem->layout->strips;
    return s->squares ? lesser(1, s->problem->layout->crease * width / (4 * s->unit)) : 1;
}

/* Each add_…() returns its share of the cost, and adds it to `rows` unless that is NULL. */
static double add_square(band_row *rows, int first, double value, const double *by, int count) {
    if (rows)
        band_add(rows + first, value, by, count);
    return value * value;
}

static double add_steadying(const chain_cost *s, const chain_state *x, int k, band_row *rows) {
    const seam *anchor = s->tether.seams;
    const double ratio = x->seams[k].ratio, theirs = anchor ? anchor[k].ratio : 1;
    const double scales[2][A_SEAM] = {{1, 1, ratio, ratio * ratio, ratio * ratio},
                                      {1, 1, theirs, theirs * theirs, theirs * theirs}};
    double cost = 0;
    for (int j = 0; j < A_SEAM; j++) {
        const int index = k * A_SEAM + j;
        const double value = scales[0][j] * *unknown(x->seams, index);
        const double rest = TOWARDS_REST[j] * (anchor && j != SLIDE ? 0.3 : 1);
        cost += add_square(rows, index, rest * value, (double[]){rest * scales[0][j]}, 1);
        if (!anchor)
            continue;
        const double weight = s->tether.stiffness * TOWARDS_NEIGHBOURS[j];
        cost += add_square(rows, index, weight * (value - scales[1][j] * *unknown((seam *)anchor, index)),
                           (double[]){weight * scales[0][j]}, 1);
    }
    if (x->strips[k].joined) {
        double crease[BAND_WIDTH + 1];
        for (int j = 0; j <= BAND_WIDTH; j++)
            crease[j] = softness(s) * TOWARDS_NO_CREASE * x->strips[k].crease[j];
        cost += add_square(rows, k * A_SEAM, crease[0], crease + 1, BAND_WIDTH);
    }
    return cost;
}

/* An end that slides on a wall is tied in its height too, so that the blade does not step between close
 * sections. At a stiffness of 1 it is as loose as a slope over the whole design. */
static double add_upright_ties(const chain_cost *s, const chain_state *x, band_row *rows) {
    static const double TOWARDS_NEIGHBOURS_HEIGHT = 10;
    const layout *l = s->problem->layout;
    const double weight = s->tether.stiffness * TOWARDS_NEIGHBOURS_HEIGHT;
    double cost = 0;
    for (int k = 0; k <= l->strips && s->tether.seams; k++)
        if (l->plan[k].upright)
            cost += add_square(rows, k * A_SEAM + OFFSET,
                               weight * (x->seams[k].offset - s->tether.seams[k].offset), &weight, 1);
    return cost;
}

/* The mean of φ(d) = d²/2 + d⁸/8. Newton's step takes the residual φ′/√φ″ with the slope √φ″. */
static double add_distances(const chain_cost *s, const chain_state *x, int k, band_row *rows) {
    const int n = s->problem->sample_count;
    const double over = 1 / s->unit, weight = 4.0 / n;
    double cost = 0;
    for (int i = 0; i < n; i++) {
        const residual *r = &x->strips[k].distances[i];
        const double d = r->value * over, sixth = s->squares ? 0 : d * d * d * d * d * d;
        cost += weight * d * d * (1 + sixth / 4);
        if (!rows)
            continue;
        const double slope = sqrt(weight * (1 + 7 * sixth));
        double by[A_STRIP];
        for (int j = 0; j < A_STRIP; j++)
            by[j] = slope * over * r->by[j];
        band_add(rows + k * A_SEAM, weight * d * (1 + sixth) / slope, by, A_STRIP);
    }
    return cost;
}

double cost_add_bounds(const chain_cost *s, const chain_state *x, const double *step, band_row *rows,
                       unsigned *pressed) {
    const double scale = s->squares ? 0.2 * lesser(softness(s), s->problem->layout->level / s->unit) : 1;
    double cost = 0;
    *pressed = 0;
    for (int k = 0; k < s->problem->layout->strips; k++)
        for (int i = 0; i < x->strips[k].bound_count; i++) {
            const bound *b = &x->strips[k].bounds[i];
            const double value = b->value + b->margin + s->shifts[k][i], weight = scale / b->margin;
            double after = value, by[BAND_WIDTH];
            for (int j = 0; j < BAND_WIDTH && step; j++)
                after += b->by[j] * step[k * A_SEAM + j];
            if (!(after > 0))
                continue;
            for (int j = 0; j < BAND_WIDTH; j++)
                by[j] = weight * b->by[j];
            cost += add_square(rows, k * A_SEAM, weight * value, by, BAND_WIDTH);
            *pressed = 31 * *pressed + k * MOST_BOUNDS + i + 1;
        }
    return cost;
}

double cost_of(const chain_cost *s, const chain_state *x, band_row *rows) {
    unsigned pressed;
    double cost = cost_add_bounds(s, x, NULL, NULL, &pressed);
    if (rows)
        memset(rows, 0, (unknown_count(s->problem->layout->strips) + BAND_WIDTH) * sizeof *rows);
    for (int k = 0; k < s->problem->layout->strips; k++)
        cost += add_distances(s, x, k, rows) + add_steadying(s, x, k, rows);
    return cost + add_upright_ties(s, x, rows);
}
