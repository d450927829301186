/* Ipopt sees the unknowns in the metric of the start, where the misfit is 1 and its Hessian near the
 * identity, and each constraint with a gradient of length 1. Its tolerances then mean the same for every
 * curve. */
#include "optimiser/refine.h"

#include "optimiser/ipopt.h"

#include <stdlib.h>
#include <string.h>

enum {
    UNKNOWNS = ROW_SIZE - 1,
    MAX_UNKNOWNS = UNKNOWNS * MAX_CHAIN_PIECES,
    MAX_JACOBIAN = 2 * UNKNOWNS * MAX_CONSTRAINTS,
    MAX_HESSIAN = MAX_CHAIN_PIECES * UNKNOWNS * (UNKNOWNS + 1) / 2,
};

typedef struct {
    const fit_problem *m;
    descent_workspace *w; /* x stays the start, and trial follows Ipopt */
    metric metric;
    double misfit;
    int count; /* of the constraints that Ipopt sees */
    int members[MAX_CONSTRAINTS];
    double scales[MAX_CONSTRAINTS], low[MAX_CONSTRAINTS], high[MAX_CONSTRAINTS], multipliers[MAX_CONSTRAINTS];
    int jacobian_rows[MAX_JACOBIAN], jacobian_columns[MAX_JACOBIAN];
    int hessian_rows[MAX_HESSIAN], hessian_columns[MAX_HESSIAN];
} scaled_problem;

static derivative_row row_from(const double *values) {
    derivative_row row = {{0}, {0}};
    for (int k = 0; k < UNKNOWNS; k++)
        ROW_AT(row, k + 1) = values[k];
    return row;
}

static double *row_into(double *values, derivative_row row) {
    for (int k = 0; k < UNKNOWNS; k++)
        values[k] = ROW_AT(row, k + 1);
    return values + UNKNOWNS;
}

/* The iterate at y, or NULL. */
static const problem_iterate *visit(const scaled_problem *scaled, const double *y) {
    derivative_row steps[MAX_CHAIN_PIECES];
    bool moved = false;
    for (int i = 0; i < scaled->m->count; i++) {
        steps[i] = metric_step(scaled->metric.basis[i], row_from(y + (ptrdiff_t)i * UNKNOWNS));
        moved |= row_dot(steps[i], steps[i]) != 0;
    }
    if (!moved)
        return scaled->w->x;
    problem_move(scaled->m, scaled->w->x, steps, scaled->w->trial);
    if (!problem_trace(scaled->m, scaled->w->trial))
        return NULL;
    problem_measure(scaled->m, scaled->w->trial);
    return scaled->w->trial;
}

/* The objective is (misfit / first misfit)^(p/2) / p, a sum over pieces. This times the iterate's half
 * gradient is its gradient. */
static double objective_slope(const scaled_problem *scaled, const problem_iterate *iterate) {
    return scaled->m->samples
               ? 1 / scaled->misfit
               : pow(iterate->misfit / scaled->misfit, scaled->m->power / 2.0 - 1) / scaled->misfit;
}

static bool spans_two_pieces(const chain_constraint *constraint) {
    return constraint->pieces[1] >= 0 && constraint->pieces[1] != constraint->pieces[0];
}

/* A constraint's gradient by one of its pieces, in Ipopt's unknowns. */
static derivative_row constraint_row(const scaled_problem *scaled, const chain_constraint *constraint,
                                     int side) {
    const derivative_row by = spans_two_pieces(constraint)
                                  ? constraint->by[side]
                                  : row_plus(constraint->by[0], 1, constraint->by[1]);
    return rows_mixed(scaled->metric.basis[constraint->pieces[side]], by);
}

static bool evaluate(void *context, const double *y, double *f, double *gradient, double *values,
                     double *jacobian) {
    const scaled_problem *scaled = context;
    const problem_iterate *iterate = visit(scaled, y);
    if (!iterate)
        return false;
    const double slope = objective_slope(scaled, iterate);
    *f = slope * iterate->misfit / (scaled->m->samples ? 2 : scaled->m->power);
    for (int i = 0; i < scaled->m->count; i++)
        gradient = row_into(
            gradient, row_times(rows_mixed(scaled->metric.basis[i], iterate->matrices[i][VALUE]), slope));
    for (int k = 0; k < scaled->count; k++) {
        const chain_constraint *constraint = &iterate->constraints[scaled->members[k]];
        values[k] = scaled->scales[k] * constraint_value(constraint);
        for (int side = 0; side <= spans_two_pieces(constraint); side++)
            jacobian =
                row_into(jacobian, row_times(constraint_row(scaled, constraint, side), scaled->scales[k]));
    }
    return *f < INFINITY;
}

static bool lagrangian_gradient(const scaled_problem *scaled, const double *y, double factor,
                                const double *multipliers, derivative_row *by) {
    const problem_iterate *iterate = visit(scaled, y);
    if (!iterate)
        return false;
    for (int i = 0; i < scaled->m->count; i++)
        by[i] = row_times(rows_mixed(scaled->metric.basis[i], iterate->matrices[i][VALUE]),
                          factor * objective_slope(scaled, iterate));
    for (int k = 0; k < scaled->count; k++) {
        const chain_constraint *constraint = &iterate->constraints[scaled->members[k]];
        for (int side = 0; side <= spans_two_pieces(constraint); side++)
            by[constraint->pieces[side]] =
                row_plus(by[constraint->pieces[side]], multipliers[k] * scaled->scales[k],
                         constraint_row(scaled, constraint, side));
    }
    return true;
}

/* Differences of the exact gradient. The Lagrangian is a sum over pieces, so all pieces are probed at once.
 * An unknown that a form fixes has no other curvature than the little that is added here. */
static bool hessian(void *context, const double *y, double factor, const double *multipliers,
                    double *values) {
    const scaled_problem *scaled = context;
    const double h = 1e-4;
    derivative_row here[MAX_CHAIN_PIECES], there[UNKNOWNS][MAX_CHAIN_PIECES];
    bool defined = lagrangian_gradient(scaled, y, factor, multipliers, here);
    for (int k = 0; k < UNKNOWNS && defined; k++) {
        double probe[MAX_UNKNOWNS];
        for (int j = 0; j < scaled->m->count * UNKNOWNS; j++)
            probe[j] = y[j] + (j % UNKNOWNS == k ? h : 0);
        defined = lagrangian_gradient(scaled, probe, factor, multipliers, there[k]);
    }
    for (int i = 0; i < scaled->m->count && defined; i++)
        for (int j = 0; j < UNKNOWNS; j++)
            for (int k = 0; k <= j; k++)
                *values++ = (ROW_AT(there[j][i], k + 1) - ROW_AT(here[i], k + 1) +
                             ROW_AT(there[k][i], j + 1) - ROW_AT(here[i], j + 1)) /
                                (2 * h) +
                            (j == k ? 1e-4 : 0);
    return defined;
}

/* Near the least of a high power of small distances, the rest of the Hessian is not worth seven more traces.
 */
static bool gauss_newton_hessian(void *context, const double *y, double factor, const double *multipliers,
                                 double *values) {
    (void)multipliers;
    const scaled_problem *scaled = context;
    const problem_iterate *iterate = visit(scaled, y);
    for (int i = 0; i < scaled->m->count && iterate; i++)
        for (int j = 0; j < UNKNOWNS; j++) {
            derivative_row unit = {{0}, {0}};
            ROW_AT(unit, j + 1) = factor * objective_slope(scaled, iterate);
            const derivative_row *basis = scaled->metric.basis[i];
            derivative_row column =
                rows_mixed(basis, rows_mixed(iterate->matrices[i], metric_step(basis, unit)));
            ROW_AT(column, j + 1) += 0.1; /* a tenth of the damping that the metric was made with */
            for (int k = 0; k <= j; k++)
                *values++ = ROW_AT(column, k + 1);
        }
    return iterate;
}

/* From a converged start, an inequality that is far off would only cost iterations; it is checked after. */
static int choose_constraints(scaled_problem *scaled, bool warm) {
    int entries = 0;
    for (int k = 0; k < scaled->w->x->constraint_count; k++) {
        const chain_constraint *constraint = &scaled->w->x->constraints[k];
        double square = 0;
        for (int side = 0; side <= spans_two_pieces(constraint); side++)
            square +=
                row_dot(constraint_row(scaled, constraint, side), constraint_row(scaled, constraint, side));
        if (warm && constraint->inequality && !(constraint_value(constraint) > -0.05 && square > 0))
            continue;
        const int i = scaled->count++;
        scaled->members[i] = k;
        scaled->scales[i] = square > 0 ? 1 / sqrt(square) : 1;
        scaled->low[i] = constraint->inequality ? -INFINITY : 0;
        scaled->high[i] = 0;
        scaled->multipliers[i] =
            warm ? scaled->w->last.multipliers[k] / (scaled->misfit * scaled->scales[i]) : 0;
        for (int side = 0; side <= spans_two_pieces(constraint); side++)
            for (int j = 0; j < UNKNOWNS; j++, entries++) {
                scaled->jacobian_rows[entries] = i;
                scaled->jacobian_columns[entries] = constraint->pieces[side] * UNKNOWNS + j;
            }
    }
    return entries;
}

static int lay_out_hessian(scaled_problem *scaled) {
    int entries = 0;
    for (int j = 0; j < scaled->m->count * UNKNOWNS; j++)
        for (int k = j - j % UNKNOWNS; k <= j; k++, entries++) {
            scaled->hessian_rows[entries] = j;
            scaled->hessian_columns[entries] = k;
        }
    return entries;
}

descent_outcome refine(const fit_problem *problem, descent_workspace *workspace, bool warm, int iterations) {
    return descend_load(problem, workspace->x, FULL_PRECISION)
               ? refine_loaded(problem, workspace, warm, iterations)
               : (descent_outcome){0};
}

descent_outcome refine_loaded(const fit_problem *asked, descent_workspace *workspace, bool warm,
                              int iterations) {
    scaled_problem scaled;
    const double least = 1e-7 * workspace->x->pieces[0].anchor.length;
    scaled.m = asked;
    scaled.w = workspace;
    scaled.count = 0;
    scaled.misfit = greater(workspace->x->misfit, least * least);
    metric_init(&scaled.metric, asked, workspace->x, scaled.misfit);
    for (int i = 0; i < asked->count; i++)
        for (int k = 0; k < ROW_SIZE; k++)
            scaled.metric.basis[i][k] = row_times(scaled.metric.basis[i][k], sqrt(scaled.misfit));
    const int jacobian_entries = choose_constraints(&scaled, warm);
    const int hessian_entries = lay_out_hessian(&scaled);
    /* A gradient of 0.1 promises a hundredth of the misfit, which is all that a window is solved to. */
    const ipopt_problem problem = {
        .variables = asked->count * UNKNOWNS,
        .constraints = scaled.count,
        .c_low = scaled.low,
        .c_high = scaled.high,
        .jacobian_pattern = {jacobian_entries, scaled.jacobian_rows, scaled.jacobian_columns},
        .hessian_pattern = {hessian_entries, scaled.hessian_rows, scaled.hessian_columns},
        .evaluate = evaluate,
        .hessian = warm && !asked->samples ? gauss_newton_hessian : hessian,
        .context = &scaled,
        .max_iterations = iterations,
        .tolerance = asked->samples ? 1e-4 : 0.1,
        .constraint_tolerance = asked->samples ? 1e-5 : 1e-3,
        .multipliers = warm ? scaled.multipliers : NULL,
        .due = asked->due};
    double y[MAX_UNKNOWNS] = {0};
    const nlp_outcome solved = ipopt_solve(&problem, y);
    const problem_iterate *reached = visit(&scaled, y);
    if (reached == workspace->trial) {
        workspace->trial = workspace->x;
        workspace->x = (problem_iterate *)reached;
    }
    return (descent_outcome){reached && descend_finish(asked, workspace), solved.converged,
                             solved.iterations};
}
