#include "optimiser/descend.h"

#include "optimiser/taut.h"

#include <string.h>

/* Violations: what is aimed for at the end, and what is taken where rounding allows no better. */
static const double EXACT = 2e-12;
static const double ACCEPTABLE = 5e-11;

static void swap(descent_workspace *workspace) {
    problem_iterate *kept = workspace->x;
    workspace->x = workspace->trial;
    workspace->trial = kept;
}

/* A single fit starts so near its answer that it gains nothing by suiting the step. */
static void take_step(const fit_problem *problem, const problem_iterate *from, const derivative_row *steps,
                      problem_iterate *to) {
    derivative_row suited[MAX_CHAIN_PIECES];
    for (int i = 0; i < problem->count; i++)
        suited[i] = problem->samples ? steps[i] : taut_step(&from->pieces[i], steps[i]);
    problem_move(problem, from, suited, to);
}

static double mean_length(const fit_problem *problem, const problem_iterate *iterate) {
    double sum = 0;
    for (int i = 0; i < problem->count; i++)
        sum += iterate->pieces[i].anchor.length;
    return sum / problem->count;
}

/* The misfit, or where that is smaller its rounding error. */
static double level(const fit_problem *problem, const problem_iterate *iterate) {
    const double noise = 1e-12 * mean_length(problem, iterate) + 0.1 * iterate->leeway;
    return iterate->misfit + noise * noise + 1e-31;
}

/* A violation that moves the pieces by far less than their misfit, or is lost in the leeway. A window needs
 * its misfit to a percent only, and each step mends what the last one left, so it can do with ten times as
 * much. */
static double negligible(const fit_problem *problem, const problem_iterate *iterate) {
    const double looseness = problem->samples ? 1 : 10;
    const double distance = 0.03 * looseness * sqrt(iterate->misfit) + iterate->leeway;
    return clamp(distance / mean_length(problem, iterate), ACCEPTABLE, 1e-3 * looseness);
}

static double precision_for(const fit_problem *problem, const problem_iterate *iterate, double misfit) {
    return clamp(1e-4 * sqrt(misfit) / mean_length(problem, iterate), 2 * FULL_PRECISION, 1e-5);
}

/* Newton steps onto the constraints, from nearby. */
static bool correct(const fit_problem *problem, problem_iterate *iterate, const metric *scales, double goal) {
    for (int round = 0; iterate->violation > goal; round++) {
        const double before = iterate->violation;
        descent_step step;
        if (round == 4 || step_solve(problem, iterate, scales, false, &step) < 1)
            return false;
        take_step(problem, iterate, step.by, iterate);
        if (!problem_trace(problem, iterate) || iterate->violation > greater(goal, 0.5 * before))
            return false;
    }
    return true;
}

/* Takes as much of the step as lowers the violation. */
static bool lower_violation(const fit_problem *problem, descent_workspace *workspace, descent_step *step,
                            double share) {
    for (int halvings = 0; halvings < 3 && share > 0; halvings++) {
        take_step(problem, workspace->x, step->by, workspace->trial);
        if (problem_trace(problem, workspace->trial) &&
            workspace->trial->violation < (1 - share / 4) * workspace->x->violation) {
            swap(workspace);
            problem_measure(problem, workspace->x);
            return true;
        }
        if (workspace->x->violation < ACCEPTABLE)
            break;
        share /= 2;
        for (int i = 0; i < problem->count; i++)
            step->by[i] = row_times(step->by[i], 0.5);
    }
    return false;
}

/* Moves an anchor that has drifted back to its piece's middle, where errors grow least. */
static bool recentre(const fit_problem *problem, problem_iterate *iterate) {
    bool moved = false;
    for (int i = 0; i < problem->count; i++) {
        moving_piece *piece = &iterate->pieces[i];
        if (fabs(piece->from + 0.5) > 0.15 || fabs(piece->to - 0.5) > 0.15) {
            const int bend = piece->bend;
            *piece = moving_piece_of(moving_piece_bare(piece), piece->form);
            piece->bend = bend;
            moved = true;
        }
    }
    if (moved && problem_trace(problem, iterate))
        problem_measure(problem, iterate);
    return moved;
}

/* Onto the constraints from afar, changing the curve as little as it can. Where that asks for long slides,
 * which a linearisation cannot judge, more damping makes it bend instead. */
static bool restore(const fit_problem *problem, descent_workspace *workspace, double goal, double damping) {
    for (int round = 0, failures = 0; round < 30 && failures < 3 && workspace->x->violation > goal; round++) {
        const double gap = 0.1 * workspace->x->violation * mean_length(problem, workspace->x);
        metric scales;
        metric_init(&scales, problem, workspace->x, damping * (level(problem, workspace->x) + gap * gap));
        descent_step step;
        const double share = step_solve(problem, workspace->x, &scales, false, &step);
        if (lower_violation(problem, workspace, &step, share))
            recentre(problem, workspace->x);
        else if (workspace->x->violation < ACCEPTABLE)
            break;
        else {
            failures++;
            damping *= 100;
        }
    }
    return workspace->x->violation <= greater(goal, ACCEPTABLE);
}

static bool load(const fit_problem *problem, problem_iterate *iterate, double precision, double leeway) {
    iterate->precision = precision;
    iterate->leeway = leeway;
    iterate->exact_ends = precision <= FULL_PRECISION;
    iterate->end_precision = END_PRECISION;
    if (!problem_trace(problem, iterate))
        return false;
    problem_measure(problem, iterate);
    return true;
}

bool descend_load(const fit_problem *problem, problem_iterate *iterate, double precision) {
    return load(problem, iterate, precision, 0);
}

/* Finds the constraints after a correction. That seldom leaves less than a ten-thousandth of the violation
 * `before` it, so the ends need be little finer than that until they seem to meet. */
static bool constrain_after(const fit_problem *problem, problem_iterate *iterate, double before) {
    iterate->end_precision = clamp(1e-6 * before, END_PRECISION, 1e-8);
    const bool defined = problem_constrain(problem, iterate);
    const bool seems_met = iterate->violation <= greater(ACCEPTABLE, iterate->end_precision);
    if (!defined || !seems_met || iterate->end_precision == END_PRECISION)
        return defined;
    iterate->end_precision = END_PRECISION;
    return problem_constrain(problem, iterate);
}

/* The last corrections are so small that the derivatives at hand will do. */
bool descend_finish(const fit_problem *problem, descent_workspace *workspace) {
    problem_iterate *iterate = workspace->x;
    iterate->exact_ends = true;
    bool closing = constrain_after(problem, iterate, 100 * iterate->violation);
    metric scales;
    if (iterate->violation > EXACT)
        metric_init(&scales, problem, iterate, 10 * level(problem, iterate));
    while (closing && iterate->violation > EXACT) {
        const double before = iterate->violation;
        descent_step step;
        if (before > 0.01 || step_solve(problem, iterate, &scales, false, &step) < 1)
            break;
        problem_move(problem, iterate, step.by, iterate);
        closing = constrain_after(problem, iterate, before) && iterate->violation < 0.1 * before;
    }
    return iterate->violation <= ACCEPTABLE ||
           (descend_load(problem, iterate, FULL_PRECISION) && restore(problem, workspace, EXACT, 10));
}

/* The misfit that would be left once the constraints were met, to first order. */
static double merit(const problem_iterate *iterate, const descent_step *step) {
    double sum = iterate->misfit;
    for (int k = 0; k < iterate->constraint_count; k++)
        sum += 2 * step->multipliers[k] * constraint_value(&iterate->constraints[k]);
    return sum;
}

SIMD_INLINE derivative_row lagrangian_gradient(const problem_iterate *iterate, const descent_step *step) {
    derivative_row sum = iterate->matrices[0][VALUE];
    for (int k = 0; k < iterate->constraint_count; k++)
        sum = row_plus(row_plus(sum, step->multipliers[k], iterate->constraints[k].by[0]),
                       step->multipliers[k], iterate->constraints[k].by[1]);
    return row_valued(sum, 0);
}

/* Gauss–Newton is slow where the misfit stays large. One piece then carries its old matrix on with BFGS,
 * damped as Powell does to stay positive. */
SIMD_CLONES static void carry_matrix(const problem_iterate *old, const descent_step *step,
                                     problem_iterate *iterate) {
    const derivative_row moved = step->by[0];
    const derivative_row pushed = row_valued(rows_mixed(old->matrices[0], moved), 0);
    derivative_row change = row_plus(lagrangian_gradient(iterate, step), -1, lagrangian_gradient(old, step));
    const double expected = row_dot(moved, pushed);
    const double found = row_dot(moved, change);
    if (!(expected > 0))
        return;
    if (found < 0.2 * expected) {
        const double share = 0.8 * expected / (expected - found);
        change = row_plus(row_times(change, share), 1 - share, pushed);
    }
    derivative_row *matrix = iterate->matrices[0];
    memcpy(matrix + BY_M, old->matrices[0] + BY_M, (ROW_SIZE - BY_M) * sizeof *matrix);
    rows_add_square(matrix, -1 / expected, pushed);
    rows_add_square(matrix, 1 / row_dot(moved, change), change);
}

/* Makes the trial, and returns what it gained as a share of what it should have. */
static double try_step(const fit_problem *problem, descent_workspace *workspace, const metric *scales,
                       double share) {
    take_step(problem, workspace->x, workspace->last.by, workspace->trial);
    if (problem->samples)
        workspace->trial->precision =
            lesser(workspace->x->precision, 3 * precision_for(problem, workspace->x, workspace->x->misfit));
    if (!problem_trace(problem, workspace->trial) ||
        !correct(problem, workspace->trial, scales, negligible(problem, workspace->x)))
        return -1;
    problem_measure(problem, workspace->trial);
    return (merit(workspace->x, &workspace->last) - merit(workspace->trial, &workspace->last)) /
           (share * workspace->last.gain);
}

/* Whether six more steps at this rate would leave the misfit above the goal. */
static bool out_of_reach(double misfit, double gain, double goal) {
    return goal > 0 && misfit * exp(-6 * gain / misfit) > goal;
}

descent_outcome descend(const fit_problem *problem, descent_workspace *workspace, descent_effort effort) {
    descent_outcome outcome = {0};
    if (!load(problem, workspace->x, precision_for(problem, workspace->x, effort.expected), effort.leeway))
        return outcome;
    outcome.feasible = restore(problem, workspace, negligible(problem, workspace->x), 3);
    if (effort.far_off > 0 && workspace->x->misfit > effort.far_off)
        return outcome;
    double damping = problem->samples ? 0.001 : 0.3;
    double growth = 4;
    for (;
         outcome.feasible && outcome.iterations < effort.iterations && !(workspace->x->peak < effort.enough);
         outcome.iterations++) {
        const double misfit = level(problem, workspace->x);
        metric scales;
        metric_init(&scales, problem, workspace->x, damping * misfit);
        const double share = step_solve(problem, workspace->x, &scales, true, &workspace->last);
        const double gain = workspace->last.gain;
        const double open_gain = gain * greater(1, damping);
        outcome.converged =
            open_gain < effort.least_gain * misfit + 100 * (misfit - workspace->x->misfit) || damping > 1e7;
        if (outcome.converged ||
            (outcome.iterations >= 2 && out_of_reach(misfit, open_gain, effort.hopeless)))
            break;
        const double ratio = share > 0 ? try_step(problem, workspace, &scales, share) : -1;
        if (!(ratio > 0)) {
            damping = greater(damping * growth, gain / misfit);
            growth *= 2;
            continue;
        }
        damping = greater(damping * (ratio > 0.6 ? 0.25 : ratio > 0.25 ? 1 : 2), 1e-8);
        growth = 4;
        swap(workspace);
        if (!recentre(problem, workspace->x) && problem->samples && gain < 0.02 * misfit)
            carry_matrix(workspace->trial, &workspace->last, workspace->x);
    }
    return outcome;
}
