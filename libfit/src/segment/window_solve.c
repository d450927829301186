/* Optimises a window's pieces in stages, and checks the outcome against the path. */
#include "curve/deviation.h"
#include "optimiser/refine.h"
#include "segment/window.h"

/* Least squares settles the shapes, and higher powers then shave the peaks. `reach` is how far above the
 * bound a power's misfit may end with the next ones still able to get there. */
static const struct {
    int power;
    double reach;
} STAGES[] = {{2, 0.7}, {8, 0.88}, {32, 0.97}, {128, 1}};

/* The nodes can miss a peak by a few percent, and the full measure errs high. */
static const double NODE_MARGIN = 0.93;

/* The share of the bound that the nodes may be off by. Three times as much still changes no count of pieces.
 * Limits on bending get none, since they are met on the exact curve. */
static const double LEEWAY = 0.01;

/* After our descent, Ipopt takes no step in nineteen windows out of twenty, and all but never more than this.
 */
enum { IPOPT_STEPS = 3 };

/* A rescue by Ipopt takes as long as a hundred descents. Where these have failed, the limits are out of
 * reach. */
enum { MOST_LOST_RESCUES = 2 };

typedef struct {
    cutter *c;
    window *w;
    fit_problem problem;
    double bound;
    double enough; /* a peak at the nodes that should keep the full measure within the bound */
    int iterations;
} window_task;

static fit_problem problem_of(const cutter *c, const window *w) {
    const double slack = w->ring ? 1 : 0;
    fit_problem m = {.count = w->count,
                     .ends = {w->ends[0], w->ends[1]},
                     .limits = c->limits,
                     .due = c->due,
                     .path = c->path,
                     .from = w->from - slack,
                     .to = w->to + slack,
                     .power = 2};
    for (int i = 0; i < w->count; i++) {
        m.joints[i] = i + 1 < w->count || w->ring ? w->pieces[i].joint : HOLD_NOTHING;
        m.exempt[i] = w->exempt[i];
    }
    return m;
}

static void load(const window_task *j) {
    for (int i = 0; i < j->w->count; i++) {
        const fitted_piece *p = &j->w->pieces[i];
        problem_place(j->c->work->x, i, moving_piece_of(p->bare, p->form), p->from, p->to);
    }
}

/* Reads the pieces back from the workspace, and measures them in full. */
static bool accept(window_task *j, solver_note solver) {
    const cutter *c = j->c;
    window *w = j->w;
    if (!(c->work->x->peak <= 1.02 * j->bound) || !descend_finish(&j->problem, c->work))
        return false;
    const iterate *x = c->work->x;
    fitted_piece pieces[MAX_CHAIN_PIECES];
    const double from = w->ring ? x->feet[0][0] : w->from, to = w->ring ? from + 1 : w->to;
    for (int i = 0; i < w->count; i++) {
        fitted_piece *p = &pieces[i];
        *p = w->pieces[i];
        p->bare = moving_piece_bare(&x->pieces[i]);
        p->from = i ? p[-1].to : from;
        p->to = i + 1 < w->count ? x->feet[i + 1][0] : to;
        p->solver = solver;
        if (!(p->from < p->to && p->to <= to) || (!w->exempt[i] && limits_broken_by(&c->limits, &p->bare)))
            return false;
    }
    for (fitted_piece *p = pieces; p < pieces + w->count; p++) {
        p->deviation = deviation_of(c->path, p->from, p->to, &p->bare, 1).distance;
        if (!(p->deviation <= j->bound)) {
            j->enough = lesser(j->enough, 0.97 * x->peak * j->bound / p->deviation);
            return false;
        }
    }
    for (int i = 0; i < w->count; i++)
        w->pieces[i] = pieces[i];
    return true;
}

static effort effort_for(const window_task *j) {
    return (effort){.iterations = j->c->thorough ? 30 : 10,
                    .least_gain = j->c->thorough ? 0.003 : 0.005,
                    .expected = 10 * j->bound * j->bound,
                    .leeway = limits_bending(&j->c->limits) ? 0 : LEEWAY * j->bound};
}

static bool run_descent(window_task *j, effort e) {
    const outcome o = descend(&j->problem, j->c->work, e);
    j->iterations += o.iterations;
    return o.feasible;
}

static bool only_join(window_task *j) {
    return run_descent(j, (effort){0}) && accept(j, by_sqp(0, true));
}

static bool get_within_bound(window_task *j, bool persistent) {
    for (int stage = 0; stage < (j->c->thorough ? 4 : 3); stage++) {
        j->problem.power = STAGES[stage].power;
        const double hopeless = (persistent ? 1 : STAGES[stage].reach) * j->bound;
        effort e = effort_for(j);
        e.hopeless = persistent ? 0 : hopeless * hopeless;
        e.enough = j->enough;
        bool feasible = run_descent(j, e);
        if (!feasible && persistent && stage == 0 && limits_any(&j->c->limits) &&
            j->c->lost_rescues < MOST_LOST_RESCUES) {
            load(j);
            feasible = refine(&j->problem, j->c->work, false, 40).feasible && run_descent(j, e);
            if (!feasible)
                j->c->lost_rescues++;
        }
        if (!feasible || sqrt(j->c->work->x->misfit) > hopeless)
            return false;
        if (accept(j, by_sqp(j->iterations, true)))
            return true;
    }
    return false;
}

/* The closest curve often shrinks a transition to a sliver, which nobody can cut. A fit that is within its
 * tolerance already gains nothing by that. */
static void keep_short_pieces(window_task *j) {
    double least = 0.2 * (j->w->to - j->w->from) / j->w->count;
    for (int i = 0; i < j->w->count; i++)
        least = lesser(least, 0.99 * j->w->pieces[i].bare.length);
    j->problem.limits.of.min_length = greater(j->problem.limits.of.min_length, least);
}

/* Where Ipopt takes no step, it has confirmed the pieces that were measured. */
static void give_ipopt_last_word(window_task *j) {
    j->bound = lesser(j->bound, 1.001 * window_deviation(j->w));
    const outcome o = refine(&j->problem, j->c->work, true, IPOPT_STEPS);
    if (!o.feasible || !o.converged)
        return;
    if (o.iterations > 0)
        accept(j, by_ipopt(o.iterations, true));
    else
        for (int i = 0; i < j->w->count; i++)
            j->w->pieces[i].solver = by_ipopt(0, true);
}

static bool get_closest(window_task *j) {
    if (j->c->tolerance < INFINITY && j->w->count > 1)
        keep_short_pieces(j);
    for (int stage = 1; stage < (j->c->thorough ? 3 : 2); stage++) {
        j->problem.power = STAGES[stage].power;
        if (!run_descent(j, effort_for(j)))
            return false;
    }
    if (!accept(j, by_sqp(j->iterations, true)))
        return false;
    if (j->c->thorough)
        give_ipopt_last_word(j);
    return true;
}

bool window_solve(cutter *c, window *w, aim a, double bound) {
    if (!cutter_going(c))
        return false;
    window_task j = {c, w, problem_of(c, w), bound, NODE_MARGIN * bound, 0};
    load(&j);
    return a == AIM_JOIN    ? only_join(&j)
           : a == AIM_CLOSE ? get_closest(&j)
                            : get_within_bound(&j, a == AIM_TRY);
}
