/* The misfit for a tolerance: (mean of dᵖ)^(2/p) over the nodes' distances d to the path. */
#include "model/model.h"

enum { MOST_PASSES = 4 };

/* A node lies `across` the path along `normal`. It also lies `along` it where its foot cannot follow. */
typedef struct {
    vec normal;
    double across, along;
} offset;

static bool tied_to_end(const model *m, int i, int j) {
    const bool first = i == 0 && j == 0, last = i == m->count - 1 && j == LINK_NODES - 1;
    return (first || last) && !m->ends[last].hold && !m->joints[m->count - 1];
}

/* One Newton step of each foot. What is left of a short step is made good with the osculating circle, so one
 * pass is usually enough. Returns whether all steps were short. */
static bool step_feet(const model *m, int i, const vec *points, double length, double *feet,
                      offset *offsets) {
    const double inset = 1e-12 * (m->to - m->from), low = m->from + inset, high = m->to - inset;
    path_state states[LINK_NODES];
    for (int j = 0; j < LINK_NODES; j++)
        feet[j] = tied_to_end(m, i, j) ? (j ? high : low) : clamp(feet[j], low, high);
    path_sample(m->path, feet, LINK_NODES, states);
    bool settled = true;
    for (int j = 0; j < LINK_NODES; j++) {
        const vec tangent = states[j].tangent, gap = points[j] - states[j].point;
        const double along = vec_dot(tangent, gap), across = vec_cross(tangent, gap);
        const double step = along / clamp(1 - states[j].curvature * across, 0.5, 4);
        const double turn = states[j].curvature * step;
        offsets[j] = (offset){vec_left(tangent), across, along};
        if (tied_to_end(m, i, j))
            continue;
        const double foot = clamp(feet[j] + step, low, high);
        if (fabs(step) < 1e-3 * length && fabs(turn) < 0.02)
            offsets[j] = (offset){vec_left(tangent) * vec_of(1 - turn * turn / 2, turn),
                                  across - turn * along / 2, feet[j] + step - foot};
        else
            settled &= foot == feet[j];
        feet[j] = foot;
    }
    return settled;
}

static void find_offsets(const model *m, iterate *x, int i, offset *offsets) {
    const link *l = &x->links[i];
    const vec stride = l->anchor.length * l->heading;
    vec points[LINK_NODES];
    for (int j = 0; j < LINK_NODES; j++) {
        const jet_state *at = &x->nodes[i * LINK_NODES + j];
        points[j] = l->anchor.middle + stride * vec_of(at->x[0], at->y[0]);
    }
    for (int pass = 0; pass < MOST_PASSES; pass++)
        if (step_feet(m, i, points, l->anchor.length, x->feet[i], offsets))
            break;
}

static double offset_square(const offset *o) {
    return o->across * o->across + o->along * o->along;
}

/* x^(power/2 − 1), for a power of two. */
static inline double emphasis(double x, int power) {
    double result = 1;
    for (int p = 2; p < power; p *= 2) {
        result *= x;
        x *= x;
    }
    return result;
}

/* With w = (d²/misfit)^(p/2 − 1), half the gradient is the mean of w·d·∇d and Newton's matrix that of
 * (p − 1)·w·∇d·∇dᵀ. A little of the plain mean keeps nodes that are close now from being forgotten. */
SIMD_CLONES static void add_rows(const model *m, iterate *x, int i, const offset *offsets) {
    const link l = x->links[i];
    const vec into = conj(l.heading) * l.anchor.length;
    const double share = 1.0 / (m->count * LINK_NODES), over = 1 / (x->misfit + 1e-300);
    row sums[ROW_SIZE] = {0}, gradient = {{0}, {0}};
    for (int j = 0; j < LINK_NODES; j++) {
        const offset *o = &offsets[j];
        const double weight = share * emphasis(offset_square(o) * over, m->power);
        const double stiffness = m->power > 2 ? (m->power - 1) * weight + 0.3 * share : weight;
        for (int part = 0; part < (fabs(o->along) > 1e-3 * fabs(o->across) || tied_to_end(m, i, j) ? 2 : 1);
             part++) {
            const vec direction = into * (part ? -vec_left(o->normal) : o->normal);
            const row r = link_point(&l, &x->nodes[i * LINK_NODES + j], LINK_FRACTIONS[j], direction);
            gradient = row_plus(gradient, weight * (part ? o->along : o->across), r);
            rows_add_square(sums, stiffness, r);
        }
    }
    x->matrices[i][VALUE] = gradient;
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++)
        x->matrices[i][k] = sums[k];
}

void measure_against_path(const model *m, iterate *x) {
    offset offsets[MAX_LINKS][LINK_NODES];
    double largest = 1e-300, sum = 0;
    for (int i = 0; i < m->count; i++) {
        find_offsets(m, x, i, offsets[i]);
        for (int j = 0; j < LINK_NODES; j++)
            largest = greater(largest, offset_square(&offsets[i][j]));
    }
    const double over = 1 / largest;
    for (int i = 0; i < m->count; i++)
        for (int j = 0; j < LINK_NODES; j++) {
            const double relative = offset_square(&offsets[i][j]) * over;
            sum += relative * emphasis(relative, m->power);
        }
    sum /= m->count * LINK_NODES;
    for (int p = 2; p < m->power; p *= 2)
        sum = sqrt(sum);
    x->misfit = largest * sum;
    x->peak = sqrt(largest);
    for (int i = 0; i < m->count; i++)
        add_rows(m, x, i, offsets[i]);
}
