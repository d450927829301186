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
    workspace *w; /* x stays the start, and trial follows Ipopt */
    metric metric;
    double misfit;
    int count; /* of the constraints that Ipopt sees */
    int members[MAX_CONSTRAINTS];
    double scales[MAX_CONSTRAINTS], low[MAX_CONSTRAINTS], high[MAX_CONSTRAINTS], multipliers[MAX_CONSTRAINTS];
    int jacobian_rows[MAX_JACOBIAN], jacobian_columns[MAX_JACOBIAN];
    int hessian_rows[MAX_HESSIAN], hessian_columns[MAX_HESSIAN];
} scaled;

static row row_from(const double *values) {
    row r = {{0}, {0}};
    for (int k = 0; k < UNKNOWNS; k++)
        ROW_AT(r, k + 1) = values[k];
    return r;
}

static double *row_into(double *values, row r) {
    for (int k = 0; k < UNKNOWNS; k++)
        values[k] = ROW_AT(r, k + 1);
    return values + UNKNOWNS;
}

/* The iterate at y, or NULL. */
static const iterate *visit(const scaled *s, const double *y) {
    row steps[MAX_CHAIN_PIECES];
    bool moved = false;
    for (int i = 0; i < s->m->count; i++) {
        steps[i] = metric_step(s->metric.basis[i], row_from(y + (ptrdiff_t)i * UNKNOWNS));
        moved |= row_dot(steps[i], steps[i]) != 0;
    }
    if (!moved)
        return s->w->x;
    problem_move(s->m, s->w->x, steps, s->w->trial);
    if (!problem_trace(s->m, s->w->trial))
        return NULL;
    problem_measure(s->m, s->w->trial);
    return s->w->trial;
}

/* The objective is (misfit / first misfit)^(p/2) / p, a sum over pieces. This times the iterate's half
 * gradient is its gradient. */
static double objective_slope(const scaled *s, const iterate *x) {
    return s->m->samples ? 1 / s->misfit : pow(x->misfit / s->misfit, s->m->power / 2.0 - 1) / s->misfit;
}

static bool spans_two_pieces(const constraint *c) {
    return c->pieces[1] >= 0 && c->pieces[1] != c->pieces[0];
}

/* A constraint's gradient by one of its pieces, in Ipopt's unknowns. */
static row constraint_row(const scaled *s, const constraint *c, int side) {
    const row by = spans_two_pieces(c) ? c->by[side] : row_plus(c->by[0], 1, c->by[1]);
    return rows_mixed(s->metric.basis[c->pieces[side]], by);
}

static bool evaluate(void *context, const double *y, double *f, double *gradient, double *values,
                     double *jacobian) {
    const scaled *s = context;
    const iterate *x = visit(s, y);
    if (!x)
        return false;
    const double slope = objective_slope(s, x);
    *f = slope * x->misfit / (s->m->samples ? 2 : s->m->power);
    for (int i = 0; i < s->m->count; i++)
        gradient =
            row_into(gradient, row_times(rows_mixed(s->metric.basis[i], x->matrices[i][VALUE]), slope));
    for (int k = 0; k < s->count; k++) {
        const constraint *c = &x->constraints[s->members[k]];
        values[k] = s->scales[k] * constraint_value(c);
        for (int side = 0; side <= spans_two_pieces(c); side++)
            jacobian = row_into(jacobian, row_times(constraint_row(s, c, side), s->scales[k]));
    }
    return *f < INFINITY;
}

static bool lagrangian_gradient(const scaled *s, const double *y, double factor, const double *multipliers,
                                row *by) {
    const iterate *x = visit(s, y);
    if (!x)
        return false;
    for (int i = 0; i < s->m->count; i++)
        by[i] =
            row_times(rows_mixed(s->metric.basis[i], x->matrices[i][VALUE]), factor * objective_slope(s, x));
    for (int k = 0; k < s->count; k++) {
        const constraint *c = &x->constraints[s->members[k]];
        for (int side = 0; side <= spans_two_pieces(c); side++)
            by[c->pieces[side]] =
                row_plus(by[c->pieces[side]], multipliers[k] * s->scales[k], constraint_row(s, c, side));
    }
    return true;
}

/* Differences of the exact gradient. The Lagrangian is a sum over pieces, so all pieces are probed at once.
 * An unknown that a form fixes has no other curvature than the little that is added here. */
static bool hessian(void *context, const double *y, double factor, const double *multipliers,
                    double *values) {
    const scaled *s = context;
    const double h = 1e-4;
    row here[MAX_CHAIN_PIECES], there[UNKNOWNS][MAX_CHAIN_PIECES];
    bool defined = lagrangian_gradient(s, y, factor, multipliers, here);
    for (int k = 0; k < UNKNOWNS && defined; k++) {
        double probe[MAX_UNKNOWNS];
        for (int j = 0; j < s->m->count * UNKNOWNS; j++)
            probe[j] = y[j] + (j % UNKNOWNS == k ? h : 0);
        defined = lagrangian_gradient(s, probe, factor, multipliers, there[k]);
    }
    for (int i = 0; i < s->m->count && defined; i++)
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
    const scaled *s = context;
    const iterate *x = visit(s, y);
    for (int i = 0; i < s->m->count && x; i++)
        for (int j = 0; j < UNKNOWNS; j++) {
            row unit = {{0}, {0}};
            ROW_AT(unit, j + 1) = factor * objective_slope(s, x);
            const row *basis = s->metric.basis[i];
            row column = rows_mixed(basis, rows_mixed(x->matrices[i], metric_step(basis, unit)));
            ROW_AT(column, j + 1) += 0.1; /* a tenth of the damping that the metric was made with */
            for (int k = 0; k <= j; k++)
                *values++ = ROW_AT(column, k + 1);
        }
    return x;
}

/* From a converged start, an inequality that is far off would only cost iterations; it is checked after. */
static int choose_constraints(scaled *s, bool warm) {
    int entries = 0;
    for (int k = 0; k < s->w->x->constraint_count; k++) {
        const constraint *c = &s->w->x->constraints[k];
        double square = 0;
        for (int side = 0; side <= spans_two_pieces(c); side++)
            square += row_dot(constraint_row(s, c, side), constraint_row(s, c, side));
        if (warm && c->inequality && !(constraint_value(c) > -0.05 && square > 0))
            continue;
        const int i = s->count++;
        s->members[i] = k;
        s->scales[i] = square > 0 ? 1 / sqrt(square) : 1;
        s->low[i] = c->inequality ? -INFINITY : 0, s->high[i] = 0;
        s->multipliers[i] = warm ? s->w->last.multipliers[k] / (s->misfit * s->scales[i]) : 0;
        for (int side = 0; side <= spans_two_pieces(c); side++)
            for (int j = 0; j < UNKNOWNS; j++, entries++)
                s->jacobian_rows[entries] = i, s->jacobian_columns[entries] = c->pieces[side] * UNKNOWNS + j;
    }
    return entries;
}

static int lay_out_hessian(scaled *s) {
    int entries = 0;
    for (int j = 0; j < s->m->count * UNKNOWNS; j++)
        for (int k = j - j % UNKNOWNS; k <= j; k++, entries++)
            s->hessian_rows[entries] = j, s->hessian_columns[entries] = k;
    return entries;
}

outcome refine(const fit_problem *m, workspace *w, bool warm, int iterations) {
    return descend_load(m, w->x, FULL_PRECISION) ? refine_loaded(m, w, warm, iterations) : (outcome){0};
}

outcome refine_loaded(const fit_problem *m, workspace *w, bool warm, int iterations) {
    scaled s;
    const double least = 1e-7 * w->x->pieces[0].anchor.length;
    s.m = m, s.w = w, s.count = 0, s.misfit = greater(w->x->misfit, least * least);
    metric_init(&s.metric, m, w->x, s.misfit);
    for (int i = 0; i < m->count; i++)
        for (int k = 0; k < ROW_SIZE; k++)
            s.metric.basis[i][k] = row_times(s.metric.basis[i][k], sqrt(s.misfit));
    const int jacobian_entries = choose_constraints(&s, warm), hessian_entries = lay_out_hessian(&s);
    /* A gradient of 0.1 promises a hundredth of the misfit, which is all that a window is solved to. */
    const nlp problem = {.variables = m->count * UNKNOWNS,
                         .constraints = s.count,
                         .c_low = s.low,
                         .c_high = s.high,
                         .jacobian_pattern = {jacobian_entries, s.jacobian_rows, s.jacobian_columns},
                         .hessian_pattern = {hessian_entries, s.hessian_rows, s.hessian_columns},
                         .evaluate = evaluate,
                         .hessian = warm && !m->samples ? gauss_newton_hessian : hessian,
                         .context = &s,
                         .max_iterations = iterations,
                         .tolerance = m->samples ? 1e-4 : 0.1,
                         .constraint_tolerance = m->samples ? 1e-5 : 1e-3,
                         .multipliers = warm ? s.multipliers : NULL,
                         .due = m->due};
    double y[MAX_UNKNOWNS] = {0};
    const nlp_outcome solved = ipopt_solve(&problem, y);
    const iterate *reached = visit(&s, y);
    if (reached == w->trial)
        w->trial = w->x, w->x = (iterate *)reached;
    return (outcome){reached && descend_finish(m, w), solved.converged, solved.iterations};
}
