/* In the metric's coordinates the step is the point nearest to −g that meets the constraints, found with an
 * active set and Gram–Schmidt. Normal equations would square a condition number that reaches 1e7, since
 * sliding along a curve costs next to nothing. */
#include "optimiser/step.h"

#include <string.h>

/* No more constraints can bind than there are unknowns, seven a piece; the rest is room. */
enum { MAX_ACTIVE = 7 * MAX_CHAIN_PIECES + 8, JET_SIZE = 4 };

SIMD_INLINE derivative_row form_mask(form f) {
    return (derivative_row){{0, f != FORM_LINE, f == FORM_ANY, f == FORM_ANY}, {1, 1, 1, 1}};
}

SIMD_INLINE derivative_row row_masked(derivative_row row, derivative_row mask) {
    return (derivative_row){row.shape * mask.shape, row.place * mask.place};
}

/* Symmetric elimination, with the same column operations on the identity: then basisᵀ·M·basis is diagonal. */
SIMD_CLONES static void factorise(const derivative_row matrix[ROW_SIZE], form f, double damping,
                                  derivative_row out[ROW_SIZE]) {
    static const double unit_cost[ROW_SIZE] = {0, 1.0 / 16, 1.0 / 1600, 1.0 / 1600, 1, 1, 4, 4};
    const derivative_row mask = form_mask(f);
    derivative_row left[ROW_SIZE];
    derivative_row basis[ROW_SIZE] = {0};
    derivative_row later = mask;
    derivative_row pivots = {{1}, {0}};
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
        const derivative_row factors = row_times(row_masked(left[k], later), over);
#pragma GCC unroll 8
        for (int i = BY_M; i < ROW_SIZE; i++) {
            derivative_row *row = i <= k ? &basis[i] : &left[i];
            *row = row_plus(*row, -ROW_AT(*row, k), factors);
        }
    }
    for (int k = 0; k < BY_ACROSS; k++) {
        pivots.shape[k] = sqrt(pivots.shape[k]);
        pivots.place[k] = sqrt(pivots.place[k]);
    }
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        out[k] = row_masked(basis[k], pivots);
}

void metric_init(metric *scales, const fit_problem *problem, const problem_iterate *iterate, double damping) {
    for (int i = 0; i < problem->count; i++)
        factorise(iterate->matrices[i], iterate->pieces[i].form, damping, scales->basis[i]);
}

SIMD_INLINE derivative_row step_from(const derivative_row basis[ROW_SIZE], derivative_row row) {
    return (derivative_row){
        {0, row_dot(basis[BY_M], row), row_dot(basis[BY_A], row), row_dot(basis[BY_B], row)},
        {row_dot(basis[BY_ACROSS], row), row_dot(basis[BY_ANGLE], row), row_dot(basis[BY_FROM], row),
         row_dot(basis[BY_TO], row)}};
}

derivative_row metric_step(const derivative_row basis[ROW_SIZE], derivative_row row) {
    return step_from(basis, row);
}

/* The active constraints' normals are Σ along[k][j]·axes[j] for j ≤ k. Each normal also has a tiny
 * component in a direction of its own, `slack`, so that dependent ones share their load and conflicting ones
 * meet halfway. */
typedef struct {
    int pieces, count;
    int members[MAX_ACTIVE];
    derivative_row axes[MAX_ACTIVE][MAX_CHAIN_PIECES];
    int extent[MAX_ACTIVE]; /* an axis is 0 from this piece on */
    jet slack[MAX_ACTIVE][MAX_ACTIVE / JET_SIZE];
    double along[MAX_ACTIVE][MAX_ACTIVE];
    double reach[MAX_ACTIVE];              /* the nearest point is free + Σ reach·axes */
    derivative_row free[MAX_CHAIN_PIECES]; /* −g */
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
SIMD_INLINE void activate(active_set *set, const problem_iterate *iterate, const metric *scales, int member) {
    const chain_constraint *constraint = &iterate->constraints[member];
    const int k = set->count++;
    derivative_row *axis = set->axes[k];
    jet *slack = set->slack[k];
    for (int i = 0; i < set->pieces; i++)
        axis[i] = (derivative_row){{0}, {0}};
    for (int i = 0; i <= k / JET_SIZE; i++)
        slack[i] = (jet){0};
    int first_piece = constraint->pieces[0];
    int extent = k ? set->extent[k - 1] : 0;
    double size = 0;
    double miss = constraint_value(constraint);
    for (int side = 0; side < 2 && constraint->pieces[side] >= 0; side++) {
        const int i = constraint->pieces[side];
        const derivative_row normal = rows_mixed(scales->basis[i], constraint->by[side]);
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

SIMD_INLINE void read_step(const active_set *set, const problem_iterate *iterate, const metric *scales,
                           descent_step *step) {
    step->gain = 0;
    for (int i = 0; i < set->pieces; i++) {
        derivative_row row = set->free[i];
        for (int k = 0; k < set->count; k++)
            row = row_plus(row, set->reach[k], set->axes[k][i]);
        step->gain += row_dot(row, row);
        step->by[i] = step_from(scales->basis[i], row);
    }
    memset(step->multipliers, 0, (size_t)iterate->constraint_count * sizeof *step->multipliers);
    for (int k = set->count - 1; k >= 0; k--) {
        double rest = -set->reach[k];
        for (int j = k + 1; j < set->count; j++)
            rest -= set->along[j][k] * step->multipliers[set->members[j]];
        step->multipliers[set->members[k]] = rest * set->along[k][k];
    }
}

/* The active inequality that pulls the wrong way most, or −1. */
static int least_needed(const active_set *set, int equalities, const descent_step *step) {
    int found = -1;
    for (int k = equalities; k < set->count; k++)
        if (step->multipliers[set->members[k]] < (found < 0 ? 0 : step->multipliers[set->members[found]]))
            found = k;
    return found;
}

/* The inactive inequality that the step breaks most, or −1. */
SIMD_INLINE int most_broken(const problem_iterate *iterate, int equalities, const descent_step *step) {
    int found = -1;
    double worst = 1e-14;
    for (int k = equalities; k < iterate->constraint_count; k++) {
        const chain_constraint *constraint = &iterate->constraints[k];
        const double value =
            constraint_value(constraint) + row_dot(constraint->by[0], step->by[constraint->pieces[0]]);
        if (value > worst && step->multipliers[k] == 0) {
            worst = value;
            found = k;
        }
    }
    return found;
}

SIMD_CLONES static void solve(const fit_problem *problem, const problem_iterate *iterate,
                              const metric *scales, bool descend, descent_step *step) {
    active_set set;
    set.pieces = problem->count;
    set.count = 0;
    for (int i = 0; i < problem->count; i++)
        set.free[i] = descend ? row_times(rows_mixed(scales->basis[i], iterate->matrices[i][VALUE]), -1)
                              : (derivative_row){{0}, {0}};
    int equalities = 0;
    while (equalities < iterate->constraint_count && !iterate->constraints[equalities].inequality)
        activate(&set, iterate, scales, equalities++);
    for (int changes = 0;; changes++) {
        read_step(&set, iterate, scales, step);
        if (changes > 12 * problem->count)
            return;
        const int dropped = least_needed(&set, equalities, step);
        if (dropped >= 0) {
            const int count = set.count;
            for (set.count = dropped; set.count < count - 1;)
                activate(&set, iterate, scales, set.members[set.count + 1]);
            continue;
        }
        const int added = most_broken(iterate, equalities, step);
        if (added < 0 || set.count == MAX_ACTIVE)
            return;
        activate(&set, iterate, scales, added);
    }
}

/* A step's size, where 1 is as far as a linearisation is trusted. No piece loses all its length. */
static double step_size(const moving_piece *piece, derivative_row by) {
    const double length = piece->to - piece->from;
    const double turn = greater(fabs(ROW_AT(by, BY_ANGLE)), fabs(ROW_AT(by, BY_M)) / 6);
    const double force = vec_length(vec_of(ROW_AT(by, BY_A), ROW_AT(by, BY_B))) / 200;
    const double slide = greater(fabs(ROW_AT(by, BY_FROM)), fabs(ROW_AT(by, BY_TO))) / (0.35 * length);
    return greater(greater(turn, force), greater(slide, 2 * fabs(ROW_AT(by, BY_ACROSS))));
}

double step_solve(const fit_problem *problem, const problem_iterate *iterate, const metric *scales,
                  bool descend, descent_step *step) {
    solve(problem, iterate, scales, descend, step);
    if (!(step->gain < INFINITY))
        return 0;
    double size = 1;
    for (int i = 0; i < problem->count; i++)
        size = greater(size, step_size(&iterate->pieces[i], step->by[i]));
    for (int i = 0; i < problem->count && size > 1; i++)
        step->by[i] = row_times(step->by[i], 1 / size);
    return 1 / size;
}
