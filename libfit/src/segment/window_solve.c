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

/* Pieces that are joined and then miss by this many bounds are not worth a descent: on sheets of icons and
 * parts, under one in five hundred gets there. Joints that the path itself has are further from moving. */
static const double FAR_OFF = 6;
static const double FAR_OFF_AT_A_GLANCE = 3;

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
    path_cutter *c;
    piece_window *w;
    fit_problem problem;
    double bound;
    double enough; /* a peak at the nodes that should keep the full measure within the bound */
    int iterations;
} window_task;

static fit_problem problem_of(const path_cutter *cutter, const piece_window *window) {
    const double slack = window->ring ? 1 : 0;
    fit_problem problem = {.count = window->count,
                           .ends = {window->ends[0], window->ends[1]},
                           .limits = cutter->limits,
                           .due = cutter->due,
                           .path = cutter->path,
                           .from = window->from - slack,
                           .to = window->to + slack,
                           .power = 2};
    for (int i = 0; i < window->count; i++) {
        problem.joints[i] = i + 1 < window->count || window->ring ? window->pieces[i].joint : HOLD_NOTHING;
        problem.exempt[i] = window->exempt[i];
    }
    return problem;
}

static void load(const window_task *task) {
    for (int i = 0; i < task->w->count; i++) {
        const fitted_piece *piece = &task->w->pieces[i];
        problem_place(task->c->work->x, i, moving_piece_of(piece->bare, piece->form), piece->from, piece->to);
    }
}

/* Reads the pieces back from the workspace, and measures them in full. */
static bool accept(window_task *task, solver_note solver) {
    const path_cutter *cutter = task->c;
    piece_window *window = task->w;
    if (!(cutter->work->x->peak <= 1.02 * task->bound) || !descend_finish(&task->problem, cutter->work))
        return false;
    const problem_iterate *iterate = cutter->work->x;
    fitted_piece pieces[MAX_CHAIN_PIECES];
    const double from = window->ring ? iterate->feet[0][0] : window->from;
    const double to = window->ring ? from + 1 : window->to;
    for (int i = 0; i < window->count; i++) {
        fitted_piece *piece = &pieces[i];
        *piece = window->pieces[i];
        piece->bare = moving_piece_bare(&iterate->pieces[i]);
        piece->from = i ? piece[-1].to : from;
        piece->to = i + 1 < window->count ? iterate->feet[i + 1][0] : to;
        piece->solver = solver;
        if (!(piece->from < piece->to && piece->to <= to) ||
            (!window->exempt[i] && limits_broken_by(&cutter->limits, &piece->bare)))
            return false;
    }
    for (fitted_piece *piece = pieces; piece < pieces + window->count; piece++) {
        const double expected = iterate->peaks[piece - pieces] - 2 * iterate->leeway;
        piece->deviation =
            deviation_about(cutter->path, piece->from, piece->to, &piece->bare, 1, expected).distance;
        if (!(piece->deviation <= task->bound)) {
            task->enough = lesser(task->enough, 0.97 * iterate->peak * task->bound / piece->deviation);
            return false;
        }
    }
    for (int i = 0; i < window->count; i++)
        window->pieces[i] = pieces[i];
    return true;
}

static descent_effort effort_for(const window_task *task) {
    return (descent_effort){.iterations = task->c->thorough ? 30 : 10,
                            .least_gain = task->c->thorough ? 0.003 : 0.005,
                            .expected = 10 * task->bound * task->bound,
                            .leeway = limits_bending(&task->c->limits) ? 0 : LEEWAY * task->bound};
}

static bool run_descent(window_task *task, descent_effort effort) {
    const descent_outcome outcome = descend(&task->problem, task->c->work, effort);
    task->iterations += outcome.iterations;
    return outcome.feasible;
}

static bool only_join(window_task *task) {
    return run_descent(task, (descent_effort){0}) && accept(task, by_sqp(0, true));
}

static bool get_within_bound(window_task *task, bool persistent) {
    const double far_off =
        (task->c->glancing && !task->c->thorough ? FAR_OFF_AT_A_GLANCE : FAR_OFF) * task->bound;
    for (int stage = 0; stage < (task->c->thorough ? 4 : 3); stage++) {
        task->problem.power = STAGES[stage].power;
        const double hopeless = (persistent ? 1 : STAGES[stage].reach) * task->bound;
        descent_effort effort = effort_for(task);
        effort.hopeless = persistent ? 0 : hopeless * hopeless;
        effort.far_off = persistent ? 0 : far_off * far_off;
        effort.enough = task->enough;
        bool feasible = run_descent(task, effort);
        if (!feasible && persistent && stage == 0 && limits_any(&task->c->limits) &&
            task->c->lost_rescues < MOST_LOST_RESCUES) {
            load(task);
            feasible = refine(&task->problem, task->c->work, false, 40).feasible && run_descent(task, effort);
            if (!feasible)
                task->c->lost_rescues++;
        }
        if (!feasible || sqrt(task->c->work->x->misfit) > hopeless)
            return false;
        if (accept(task, by_sqp(task->iterations, true)))
            return true;
    }
    return false;
}

/* The closest curve often shrinks a transition to a sliver, which nobody can cut. A fit that is within its
 * tolerance already gains nothing by that. */
static void keep_short_pieces(window_task *task) {
    double least = 0.2 * (task->w->to - task->w->from) / task->w->count;
    for (int i = 0; i < task->w->count; i++)
        least = lesser(least, 0.99 * task->w->pieces[i].bare.length);
    task->problem.limits.of.min_length = greater(task->problem.limits.of.min_length, least);
}

/* Where Ipopt takes no step, it has confirmed the pieces that were measured. */
static void give_ipopt_last_word(window_task *task) {
    task->bound = lesser(task->bound, 1.001 * window_deviation(task->w));
    const descent_outcome outcome = refine(&task->problem, task->c->work, true, IPOPT_STEPS);
    if (!outcome.feasible || !outcome.converged)
        return;
    if (outcome.iterations > 0)
        accept(task, by_ipopt(outcome.iterations, true));
    else
        for (int i = 0; i < task->w->count; i++)
            task->w->pieces[i].solver = by_ipopt(0, true);
}

static bool get_closest(window_task *task) {
    if (task->c->tolerance < INFINITY && task->w->count > 1)
        keep_short_pieces(task);
    for (int stage = 1; stage < (task->c->thorough ? 3 : 2); stage++) {
        task->problem.power = STAGES[stage].power;
        if (!run_descent(task, effort_for(task)))
            return false;
    }
    if (!accept(task, by_sqp(task->iterations, true)))
        return false;
    if (task->c->thorough)
        give_ipopt_last_word(task);
    return true;
}

bool window_solve(path_cutter *cutter, piece_window *window, aim a, double bound) {
    if (!cutter_going(cutter))
        return false;
    window_task task = {cutter, window, problem_of(cutter, window), bound, NODE_MARGIN * bound, 0};
    load(&task);
    return a == AIM_JOIN    ? only_join(&task)
           : a == AIM_CLOSE ? get_closest(&task)
                            : get_within_bound(&task, a == AIM_TRY);
}
