#include "optimiser/descend.h"

#include <string.h>

/* Violations: what is aimed for at the end, and what is taken where rounding allows no better. */
static const double EXACT = 2e-12, ACCEPTABLE = 5e-11;

static void swap(workspace *w) {
    iterate *kept = w->x;
    w->x = w->trial, w->trial = kept;
}

static double mean_length(const fit_problem *m, const iterate *x) {
    double sum = 0;
    for (int i = 0; i < m->count; i++)
        sum += x->pieces[i].anchor.length;
    return sum / m->count;
}

/* The misfit, or where that is smaller its rounding error. */
static double level(const fit_problem *m, const iterate *x) {
    const double noise = 1e-12 * mean_length(m, x) + 0.1 * x->leeway;
    return x->misfit + noise * noise + 1e-31;
}

/* A violation that moves the pieces by far less than their misfit, or is lost in the leeway. A window needs
 * its misfit to a percent only, and each step mends what the last one left, so it can do with ten times as
 * much. */
static double negligible(const fit_problem *m, const iterate *x) {
    const double looseness = m->samples ? 1 : 10;
    const double distance = 0.03 * looseness * sqrt(x->misfit) + x->leeway;
    return clamp(distance / mean_length(m, x), ACCEPTABLE, 1e-3 * looseness);
}

static double precision_for(const fit_problem *m, const iterate *x, double misfit) {
    return clamp(1e-4 * sqrt(misfit) / mean_length(m, x), 2 * FULL_PRECISION, 1e-5);
}

/* Newton steps onto the constraints, from nearby. */
static bool correct(const fit_problem *m, iterate *x, const metric *scales, double goal) {
    for (int round = 0; x->violation > goal; round++) {
        const double before = x->violation;
        step s;
        if (round == 4 || step_solve(m, x, scales, false, &s) < 1)
            return false;
        problem_move(m, x, s.by, x);
        if (!problem_trace(m, x) || x->violation > greater(goal, 0.5 * before))
            return false;
    }
    return true;
}

/* Takes as much of the step as lowers the violation. */
static bool lower_violation(const fit_problem *m, workspace *w, step *s, double share) {
    for (int halvings = 0; halvings < 3 && share > 0; halvings++) {
        problem_move(m, w->x, s->by, w->trial);
        if (problem_trace(m, w->trial) && w->trial->violation < (1 - share / 4) * w->x->violation) {
            swap(w);
            problem_measure(m, w->x);
            return true;
        }
        if (w->x->violation < ACCEPTABLE)
            break;
        share /= 2;
        for (int i = 0; i < m->count; i++)
            s->by[i] = row_times(s->by[i], 0.5);
    }
    return false;
}

/* Moves an anchor that has drifted back to its piece's middle, where errors grow least. */
static bool recentre(const fit_problem *m, iterate *x) {
    bool moved = false;
    for (int i = 0; i < m->count; i++) {
        moving_piece *l = &x->pieces[i];
        if (fabs(l->from + 0.5) > 0.15 || fabs(l->to - 0.5) > 0.15) {
            const int bend = l->bend;
            *l = moving_piece_of(moving_piece_bare(l), l->form);
            l->bend = bend;
            moved = true;
        }
    }
    if (moved && problem_trace(m, x))
        problem_measure(m, x);
    return moved;
}

/* Onto the constraints from afar, changing the curve as little as it can. Where that asks for long slides,
 * which a linearisation cannot judge, more damping makes it bend instead. */
static bool restore(const fit_problem *m, workspace *w, double goal, double damping) {
    for (int round = 0, failures = 0; round < 30 && failures < 3 && w->x->violation > goal; round++) {
        const double gap = 0.1 * w->x->violation * mean_length(m, w->x);
        metric scales;
        metric_init(&scales, m, w->x, damping * (level(m, w->x) + gap * gap));
        step s;
        const double share = step_solve(m, w->x, &scales, false, &s);
        if (lower_violation(m, w, &s, share))
            recentre(m, w->x);
        else if (w->x->violation < ACCEPTABLE)
            break;
        else
            failures++, damping *= 100;
    }
    return w->x->violation <= greater(goal, ACCEPTABLE);
}

static bool load(const fit_problem *m, iterate *x, double precision, double leeway) {
    x->precision = precision;
    x->leeway = leeway;
    x->exact_ends = precision <= FULL_PRECISION;
    if (!problem_trace(m, x))
        return false;
    problem_measure(m, x);
    return true;
}

bool descend_load(const fit_problem *m, iterate *x, double precision) {
    return load(m, x, precision, 0);
}

/* The last corrections are so small that the derivatives at hand will do. */
bool descend_finish(const fit_problem *m, workspace *w) {
    iterate *x = w->x;
    x->exact_ends = true;
    bool closing = problem_constrain(m, x);
    metric scales;
    if (x->violation > EXACT)
        metric_init(&scales, m, x, 10 * level(m, x));
    while (closing && x->violation > EXACT) {
        const double before = x->violation;
        step s;
        if (before > 0.01 || step_solve(m, x, &scales, false, &s) < 1)
            break;
        problem_move(m, x, s.by, x);
        closing = problem_constrain(m, x) && x->violation < 0.1 * before;
    }
    return x->violation <= ACCEPTABLE || (descend_load(m, x, FULL_PRECISION) && restore(m, w, EXACT, 10));
}

/* The misfit that would be left once the constraints were met, to first order. */
static double merit(const iterate *x, const step *s) {
    double sum = x->misfit;
    for (int k = 0; k < x->constraint_count; k++)
        sum += 2 * s->multipliers[k] * constraint_value(&x->constraints[k]);
    return sum;
}

SIMD_INLINE row lagrangian_gradient(const iterate *x, const step *s) {
    row sum = x->matrices[0][VALUE];
    for (int k = 0; k < x->constraint_count; k++)
        sum = row_plus(row_plus(sum, s->multipliers[k], x->constraints[k].by[0]), s->multipliers[k],
                       x->constraints[k].by[1]);
    return row_valued(sum, 0);
}

/* Gauss–Newton is slow where the misfit stays large. One piece then carries its old matrix on with BFGS,
 * damped as Powell does to stay positive. */
SIMD_CLONES static void carry_matrix(const iterate *old, const step *s, iterate *x) {
    const row moved = s->by[0], pushed = row_valued(rows_mixed(old->matrices[0], moved), 0);
    row change = row_plus(lagrangian_gradient(x, s), -1, lagrangian_gradient(old, s));
    const double expected = row_dot(moved, pushed), found = row_dot(moved, change);
    if (!(expected > 0))
        return;
    if (found < 0.2 * expected) {
        const double share = 0.8 * expected / (expected - found);
        change = row_plus(row_times(change, share), 1 - share, pushed);
    }
    row *matrix = x->matrices[0];
    memcpy(matrix + BY_M, old->matrices[0] + BY_M, (ROW_SIZE - BY_M) * sizeof *matrix);
    rows_add_square(matrix, -1 / expected, pushed);
    rows_add_square(matrix, 1 / row_dot(moved, change), change);
}

/* Makes the trial, and returns what it gained as a share of what it should have. */
static double try_step(const fit_problem *m, workspace *w, const metric *scales, double share) {
    problem_move(m, w->x, w->last.by, w->trial);
    if (m->samples)
        w->trial->precision = lesser(w->x->precision, 3 * precision_for(m, w->x, w->x->misfit));
    if (!problem_trace(m, w->trial) || !correct(m, w->trial, scales, negligible(m, w->x)))
        return -1;
    problem_measure(m, w->trial);
    return (merit(w->x, &w->last) - merit(w->trial, &w->last)) / (share * w->last.gain);
}

/* Whether six more steps at this rate would leave the misfit above the goal. */
static bool out_of_reach(double misfit, double gain, double goal) {
    return goal > 0 && misfit * exp(-6 * gain / misfit) > goal;
}

outcome descend(const fit_problem *m, workspace *w, effort e) {
    outcome o = {0};
    if (!load(m, w->x, precision_for(m, w->x, e.expected), e.leeway))
        return o;
    o.feasible = restore(m, w, negligible(m, w->x), 3);
    double damping = m->samples ? 0.001 : 0.3, growth = 4;
    for (; o.feasible && o.iterations < e.iterations && !(w->x->peak < e.enough); o.iterations++) {
        const double misfit = level(m, w->x);
        metric scales;
        metric_init(&scales, m, w->x, damping * misfit);
        const double share = step_solve(m, w->x, &scales, true, &w->last), gain = w->last.gain;
        const double open_gain = gain * greater(1, damping);
        o.converged = open_gain < e.least_gain * misfit + 100 * (misfit - w->x->misfit) || damping > 1e7;
        if (o.converged || (o.iterations >= 2 && out_of_reach(misfit, open_gain, e.hopeless)))
            break;
        const double ratio = share > 0 ? try_step(m, w, &scales, share) : -1;
        if (!(ratio > 0)) {
            damping = greater(damping * growth, gain / misfit);
            growth *= 2;
            continue;
        }
        damping = greater(damping * (ratio > 0.6 ? 0.25 : ratio > 0.25 ? 1 : 2), 1e-8);
        growth = 4;
        swap(w);
        if (!recentre(m, w->x) && m->samples && gain < 0.02 * misfit)
            carry_matrix(w->trial, &w->last, w->x);
    }
    return o;
}
