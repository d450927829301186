#include "fit/fitting.h"

#include "optimiser/refine.h"

static descent_outcome descend_with(single_fitting *fitting, moving_piece start, descent_effort effort) {
    fitting->loaded = false;
    fitting->work.x->pieces[0] = start;
    effort.expected = lesser(fitting->best.misfit, fitting->expected);
    return descend(&fitting->problem, &fitting->work, effort);
}

static descent_outcome descend_fully(single_fitting *fitting, moving_piece start) {
    return descend_with(fitting, start, (descent_effort){.iterations = 300, .least_gain = 1e-9});
}

static bool offer(single_fitting *fitting, solver_note solver, double allowance) {
    const problem_iterate *iterate = fitting->work.x;
    const bool outranked =
        fitting->best.solver.converged && !solver.converged && iterate->misfit > 0.98 * fitting->best.misfit;
    fitting->loaded = sqrt(iterate->misfit) < sqrt(fitting->best.misfit) + allowance && !outranked;
    if (fitting->loaded && limits_any(&fitting->problem.limits)) {
        const bare_piece piece = moving_piece_bare(iterate->pieces);
        fitting->loaded = !limits_broken_by(&fitting->problem.limits, &piece);
    }
    if (fitting->loaded)
        fitting->best = (attempt){iterate->pieces[0], iterate->misfit, solver};
    return fitting->loaded;
}

bool fitting_descend(single_fitting *fitting, moving_piece start, double allowance) {
    const descent_outcome outcome = descend_fully(fitting, start);
    return outcome.feasible &&
           sqrt(fitting->work.x->misfit) < 1.01 * (sqrt(fitting->best.misfit) + allowance) &&
           descend_finish(&fitting->problem, &fitting->work) &&
           offer(fitting, by_sqp(outcome.iterations, outcome.converged), allowance);
}

void fitting_scout(single_fitting *fitting, moving_piece start) {
    const descent_effort brief = {.iterations = 40, .least_gain = 1e-4, .hopeless = fitting->best.misfit};
    if (descend_with(fitting, start, brief).feasible && fitting->work.x->misfit < 0.99 * fitting->best.misfit)
        fitting_descend(fitting, fitting->work.x->pieces[0], 0);
}

void fitting_settle(single_fitting *fitting, moving_piece start) {
    const fit_problem held = fitting->problem;
    fitting->problem.ends[0].hold = fitting->problem.ends[1].hold = fitting->problem.joints[0] = HOLD_NOTHING;
    const bool settled =
        descend_with(fitting, start, (descent_effort){.iterations = 60, .least_gain = 1e-4}).feasible;
    fitting->problem = held;
    if (settled && fitting->work.x->misfit < fitting->best.misfit &&
        !fitting_descend(fitting, fitting->work.x->pieces[0], 0))
        fitting_scout(fitting, start);
}

void fitting_persist(single_fitting *fitting) {
    for (int round = 0;
         round < 10 && !fitting->best.solver.converged && !deadline_passed(fitting->problem.due); round++) {
        const int so_far = fitting->best.solver.iterations;
        const descent_outcome outcome = descend_with(fitting, fitting->best.pieces,
                                                     (descent_effort){.iterations = 300, .least_gain = 1e-6});
        if (!outcome.feasible || !descend_finish(&fitting->problem, &fitting->work) ||
            !offer(fitting, by_sqp(so_far + outcome.iterations, outcome.converged),
                   1e-4 * sqrt(fitting->best.misfit)))
            return;
    }
}

void fitting_rescue(single_fitting *fitting, moving_piece start) {
    fitting->loaded = false;
    fitting->work.x->pieces[0] = start;
    if (refine(&fitting->problem, &fitting->work, false, 60).feasible)
        fitting_descend(fitting, fitting->work.x->pieces[0], 0);
}

void fitting_refine(single_fitting *fitting) {
    const bool was_loaded = fitting->loaded;
    if (!was_loaded && !(descend_fully(fitting, fitting->best.pieces).feasible &&
                         descend_finish(&fitting->problem, &fitting->work)))
        return;
    if (!descend_load(&fitting->problem, fitting->work.x, FULL_PRECISION))
        return;
    if (was_loaded)
        fitting->best.misfit = fitting->work.x->misfit;
    const descent_outcome outcome =
        refine_loaded(&fitting->problem, &fitting->work, fitting->best.solver.converged, 100);
    if (outcome.feasible && outcome.converged)
        offer(fitting, by_ipopt(outcome.iterations, true), 1e-6 * sqrt(fitting->best.misfit) + 1e-11);
}
