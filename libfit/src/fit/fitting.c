#include "fit/fitting.h"

#include "optimiser/refine.h"

static outcome descend_with(fitting *f, moving_piece start, effort e) {
    f->loaded = false;
    f->work.x->pieces[0] = start;
    e.expected = lesser(f->best.misfit, f->expected);
    return descend(&f->problem, &f->work, e);
}

static outcome descend_fully(fitting *f, moving_piece start) {
    return descend_with(f, start, (effort){.iterations = 300, .least_gain = 1e-9});
}

static bool offer(fitting *f, solver_note solver, double allowance) {
    const iterate *x = f->work.x;
    const bool outranked = f->best.solver.converged && !solver.converged && x->misfit > 0.98 * f->best.misfit;
    f->loaded = sqrt(x->misfit) < sqrt(f->best.misfit) + allowance && !outranked;
    if (f->loaded && limits_any(&f->problem.limits)) {
        const bare_piece r = moving_piece_bare(x->pieces);
        f->loaded = !limits_broken_by(&f->problem.limits, &r);
    }
    if (f->loaded)
        f->best = (attempt){x->pieces[0], x->misfit, solver};
    return f->loaded;
}

bool fitting_descend(fitting *f, moving_piece start, double allowance) {
    const outcome o = descend_fully(f, start);
    return o.feasible && sqrt(f->work.x->misfit) < 1.01 * (sqrt(f->best.misfit) + allowance) &&
           descend_finish(&f->problem, &f->work) && offer(f, by_sqp(o.iterations, o.converged), allowance);
}

void fitting_scout(fitting *f, moving_piece start) {
    const effort brief = {.iterations = 40, .least_gain = 1e-4, .hopeless = f->best.misfit};
    if (descend_with(f, start, brief).feasible && f->work.x->misfit < 0.99 * f->best.misfit)
        fitting_descend(f, f->work.x->pieces[0], 0);
}

void fitting_settle(fitting *f, moving_piece start) {
    const fit_problem held = f->problem;
    f->problem.ends[0].hold = f->problem.ends[1].hold = f->problem.joints[0] = HOLD_NOTHING;
    const bool settled = descend_with(f, start, (effort){.iterations = 60, .least_gain = 1e-4}).feasible;
    f->problem = held;
    if (settled && f->work.x->misfit < f->best.misfit && !fitting_descend(f, f->work.x->pieces[0], 0))
        fitting_scout(f, start);
}

void fitting_persist(fitting *f) {
    for (int round = 0; round < 10 && !f->best.solver.converged && !deadline_passed(f->problem.due);
         round++) {
        const int so_far = f->best.solver.iterations;
        const outcome o = descend_with(f, f->best.pieces, (effort){.iterations = 300, .least_gain = 1e-6});
        if (!o.feasible || !descend_finish(&f->problem, &f->work) ||
            !offer(f, by_sqp(so_far + o.iterations, o.converged), 1e-4 * sqrt(f->best.misfit)))
            return;
    }
}

void fitting_rescue(fitting *f, moving_piece start) {
    f->loaded = false;
    f->work.x->pieces[0] = start;
    if (refine(&f->problem, &f->work, false, 60).feasible)
        fitting_descend(f, f->work.x->pieces[0], 0);
}

void fitting_refine(fitting *f) {
    const bool was_loaded = f->loaded;
    if (!was_loaded && !(descend_fully(f, f->best.pieces).feasible && descend_finish(&f->problem, &f->work)))
        return;
    if (!descend_load(&f->problem, f->work.x, FULL_PRECISION))
        return;
    if (was_loaded)
        f->best.misfit = f->work.x->misfit;
    const outcome o = refine_loaded(&f->problem, &f->work, f->best.solver.converged, 100);
    if (o.feasible && o.converged)
        offer(f, by_ipopt(o.iterations, true), 1e-6 * sqrt(f->best.misfit) + 1e-11);
}
