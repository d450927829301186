/* In the metric's coordinates the step is the point nearest to −g that meets the constraints, found with an
 * active set and Gram–Schmidt. Normal equations would square a condition number that reaches 1e7, since
 * sliding along a curve costs next to nothing. */
#include "optimiser/step.h"

#include <string.h>

/* No more constraints can bind than there are unknowns, seven a piece; the rest is room. */
enum { MAX_ACTIVE = 7 * MAX_CHAIN_PIECES + 8, JET_SIZE = 4 };

SIMD_INLINE row form_mask(form f) {
    return (row){{0, f != FORM_LINE, f == FORM_ANY, f == FORM_ANY}, {1, 1, 1, 1}};
}

SIMD_INLINE row row_masked(row r, row mask) {
    return (row){r.shape * mask.shape, r.place * mask.place};
}

/* Symmetric elimination, with the same column operations on the identity: then basisᵀ·M·basis is diagonal. */
SIMD_CLONES static void factorise(const row matrix[ROW_SIZE], form f, double damping, row out[ROW_SIZE]) {
    static const double unit_cost[ROW_SIZE] = {0, 1.0 / 16, 1.0 / 1600, 1.0 / 1600, 1, 1, 4, 4};
    const row mask = form_mask(f);
    row left[ROW_SIZE], basis[ROW_SIZE] = {0}, later = mask, pivots = {{1}, {0}};
    double floors[ROW_SIZE];
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++) {
        left[k] = row_times(row_masked(matrix[k], mask), ROW_AT(mask, k));
        floors[k] = damping * unit_cost[k] + 1e-14 * ROW_AT(left[k], k);
        ROW_AT(basis[k], k) = ROW_AT(mask, k);
    }
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++) {
        const double over = 1 / (fabs(ROW_AT(left[k], k)) + floors[k]);
        ROW_AT(pivots, k) = over;
        ROW_AT(later, k) = 0;
        const row factors = row_times(row_masked(left[k], later), over);
#pragma GCC unroll 8
        for (int i = BY_M; i < ROW_SIZE; i++) {
            row *r = i <= k ? &basis[i] : &left[i];
            *r = row_plus(*r, -ROW_AT(*r, k), factors);
        }
    }
    for (int k = 0; k < BY_ACROSS; k++)
        pivots.shape[k] = sqrt(pivots.shape[k]), pivots.place[k] = sqrt(pivots.place[k]);
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        out[k] = row_masked(basis[k], pivots);
}

void metric_init(metric *scales, const fit_problem *m, const iterate *x, double damping) {
    for (int i = 0; i < m->count; i++)
        factorise(x->matrices[i], x->pieces[i].form, damping, scales->basis[i]);
}

SIMD_INLINE row step_from(const row basis[ROW_SIZE], row y) {
    return (row){{0, row_dot(basis[BY_M], y), row_dot(basis[BY_A], y), row_dot(basis[BY_B], y)},
                 {row_dot(basis[BY_ACROSS], y), row_dot(basis[BY_ANGLE], y), row_dot(basis[BY_FROM], y),
                  row_dot(basis[BY_TO], y)}};
}

row metric_step(const row basis[ROW_SIZE], row y) {
    return step_from(basis, y);
}

/* The active constraints' normals are Σ along[k][j]·axes[j] for j ≤ k. Each normal also has a tiny
 * component in a direction of its own, `slack`, so that dependent ones share their load and conflicting ones
 * meet halfway. */
typedef struct {
    int pieces, count;
    int members[MAX_ACTIVE];
    row axes[MAX_ACTIVE][MAX_CHAIN_PIECES];
    int extent[MAX_ACTIVE]; /* an axis is 0 from this piece on */
    jet slack[MAX_ACTIVE][MAX_ACTIVE / JET_SIZE];
    double along[MAX_ACTIVE][MAX_ACTIVE];
    double reach[MAX_ACTIVE];   /* the nearest point is free + Σ reach·axes */
    row free[MAX_CHAIN_PIECES]; /* −g */
} active_set;

/* Relative to a row's size: the rounding within which it counts as met. */
static const double SLACK = 1e-9;

/* The inner product of axes k and j ≤ k. */
SIMD_INLINE double axes_dot(const active_set *set, int k, int j) {
    jet shapes = {0};
    jet places = {0};
    for (int i = 0; i < set->extent[j]; i++) {
        shapes += set->axes[k][i].shape * set->axes[j][i].shape;
        places += set->axes[k][i].place * set->axes[j][i].place;
    }
    for (int i = 0; i <= j / JET_SIZE; i++)
        shapes += set->slack[k][i] * set->slack[j][i];
    const jet sum = shapes + places;
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* Constraints come in their order along the chain, so a new one is already normal to all but the last few. */
SIMD_INLINE void activate(active_set *set, const iterate *x, const metric *scales, int member) {
    const constraint *c = &x->constraints[member];
    const int k = set->count++;
    row *axis = set->axes[k];
    jet *slack = set->slack[k];
    for (int i = 0; i < set->pieces; i++)
        axis[i] = (row){{0}, {0}};
    for (int i = 0; i <= k / JET_SIZE; i++)
        slack[i] = (jet){0};
    int first_piece = c->pieces[0];
    int extent = k ? set->extent[k - 1] : 0;
    double size = 0;
    double miss = constraint_value(c);
    for (int side = 0; side < 2 && c->pieces[side] >= 0; side++) {
        const int i = c->pieces[side];
        const row normal = rows_mixed(scales->basis[i], c->by[side]);
        axis[i] = row_plus(axis[i], 1, normal);
        size += row_dot(normal, normal);
        miss += row_dot(normal, set->free[i]);
        first_piece = i < first_piece ? i : first_piece;
        extent = i < extent ? extent : i + 1;
    }
    set->extent[k] = extent;
    for (int j = 0; j < k; j++) {
        set->along[k][j] = 0;
        if (set->extent[j] <= first_piece)
            continue;
        const double along = axes_dot(set, k, j);
        for (int i = 0; i < set->extent[j]; i++)
            axis[i] = row_plus(axis[i], -along, set->axes[j][i]);
        for (int i = 0; i <= j / JET_SIZE; i++)
            slack[i] -= along * set->slack[j][i];
        set->along[k][j] = along;
        miss += along * set->reach[j];
    }
    const double own = SLACK * sqrt(size) + 1e-30;
    const double over = 1 / sqrt(axes_dot(set, k, k) + own * own);
    for (int i = 0; i < extent; i++)
        axis[i] = row_times(axis[i], over);
    for (int i = 0; i <= k / JET_SIZE; i++)
        slack[i] *= over;
    slack[k / JET_SIZE][k % JET_SIZE] = own * over;
    set->along[k][k] = over;
    set->reach[k] = -miss * over;
    set->members[k] = member;
}

SIMD_INLINE void read_step(const active_set *set, const iterate *x, const metric *scales, step *s) {
    s->gain = 0;
    for (int i = 0; i < set->pieces; i++) {
        row y = set->free[i];
        for (int k = 0; k < set->count; k++)
            y = row_plus(y, set->reach[k], set->axes[k][i]);
        s->gain += row_dot(y, y);
        s->by[i] = step_from(scales->basis[i], y);
    }
    memset(s->multipliers, 0, (size_t)x->constraint_count * sizeof *s->multipliers);
    for (int k = set->count - 1; k >= 0; k--) {
        double rest = -set->reach[k];
        for (int j = k + 1; j < set->count; j++)
            rest -= set->along[j][k] * s->multipliers[set->members[j]];
        s->multipliers[set->members[k]] = rest * set->along[k][k];
    }
}

/* The active inequality that pulls the wrong way most, or −1. */
static int least_needed(const active_set *set, int equalities, const step *s) {
    int found = -1;
    for (int k = equalities; k < set->count; k++)
        if (s->multipliers[set->members[k]] < (found < 0 ? 0 : s->multipliers[set->members[found]]))
            found = k;
    return found;
}

/* The inactive inequality that the step breaks most, or −1. */
SIMD_INLINE int most_broken(const iterate *x, int equalities, const step *s) {
    int found = -1;
    double worst = 1e-14;
    for (int k = equalities; k < x->constraint_count; k++) {
        const constraint *c = &x->constraints[k];
        const double value = constraint_value(c) + row_dot(c->by[0], s->by[c->pieces[0]]);
        if (value > worst && s->multipliers[k] == 0)
            worst = value, found = k;
    }
    return found;
}

SIMD_CLONES static void solve(const fit_problem *m, const iterate *x, const metric *scales, bool descend,
                              step *s) {
    active_set set;
    set.pieces = m->count, set.count = 0;
    for (int i = 0; i < m->count; i++)
        set.free[i] =
            descend ? row_times(rows_mixed(scales->basis[i], x->matrices[i][VALUE]), -1) : (row){{0}, {0}};
    int equalities = 0;
    while (equalities < x->constraint_count && !x->constraints[equalities].inequality)
        activate(&set, x, scales, equalities++);
    for (int changes = 0;; changes++) {
        read_step(&set, x, scales, s);
        if (changes > 12 * m->count)
            return;
        const int dropped = least_needed(&set, equalities, s);
        if (dropped >= 0) {
            const int count = set.count;
            for (set.count = dropped; set.count < count - 1;)
                activate(&set, x, scales, set.members[set.count + 1]);
            continue;
        }
        const int added = most_broken(x, equalities, s);
        if (added < 0 || set.count == MAX_ACTIVE)
            return;
        activate(&set, x, scales, added);
    }
}

/* A step's size, where 1 is as far as a linearisation is trusted. No piece loses all its length. */
static double step_size(const moving_piece *l, row by) {
    const double length = l->to - l->from;
    const double turn = greater(fabs(ROW_AT(by, BY_ANGLE)), fabs(ROW_AT(by, BY_M)) / 6);
    const double force = vec_length(vec_of(ROW_AT(by, BY_A), ROW_AT(by, BY_B))) / 200;
    const double slide = greater(fabs(ROW_AT(by, BY_FROM)), fabs(ROW_AT(by, BY_TO))) / (0.35 * length);
    return greater(greater(turn, force), greater(slide, 2 * fabs(ROW_AT(by, BY_ACROSS))));
}

double step_solve(const fit_problem *m, const iterate *x, const metric *scales, bool descend, step *s) {
    solve(m, x, scales, descend, s);
    if (!(s->gain < INFINITY))
        return 0;
    double size = 1;
    for (int i = 0; i < m->count; i++)
        size = greater(size, step_size(&x->pieces[i], s->by[i]));
    for (int i = 0; i < m->count && size > 1; i++)
        s->by[i] = row_times(s->by[i], 1 / size);
    return 1 / size;
}
