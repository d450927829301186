/* The search names the valleys, our solver descends the promising ones, and Ipopt has the last word. */
#include "fit/single.h"

#include "fit/starts.h"

/* Fits whose R4 differs by less are equally good. */
static const double TIE = 1e-7;

/* A line or an arc is the better answer where it ties. It can only tie where the force is all but idle. */
static void prefer_simple_forms(fitting *f) {
    const bare_piece r = moving_piece_bare(&f->best.pieces);
    const double force = vec_length(vec_of(r.shape.a, r.shape.b)), r4 = sqrt(f->best.misfit);
    const double tie = TIE + 1e-6 * r4;
    if (force < 0.1 || r4 < SEARCH_NOISE) {
        if (!(fabs(r.shape.m) < 1e-3 && fitting_descend(f, moving_piece_of(r, FORM_LINE), tie)) &&
            f->best.pieces.form == FORM_ANY)
            fitting_descend(f, moving_piece_of(r, FORM_ARC), tie);
    }
}

static bool is_straight(const target *g) {
    const vec chord = g->end.point - g->start.point;
    bool straight = vec_length(chord) > 1 - 1e-13;
    for (size_t j = 0; j < g->count && straight; j++)
        straight = fabs(vec_cross(chord, vec_of(g->x[j], g->y[j]) - g->start.point)) < 1e-12;
    return straight &&
           fabs(vec_cross(chord, g->start.tangent)) + fabs(vec_cross(chord, g->end.tangent)) < 1e-11;
}

static void solve(fitting *f, const single_task *task, const limits *wanted) {
    starts s;
    starts_search(&s, task);
    const attempt none = {moving_piece_of(starts_first(&s), FORM_ANY), INFINITY, by_sqp(0, false)};
    f->expected = s.count ? s.candidates[0].misfit : 1;
    f->best = none;
    starts_descend(&s, f);
    if (f->best.misfit == INFINITY)
        return;
    const attempt unlimited = f->best;
    const bare_piece r = moving_piece_bare(&unlimited.pieces);
    const bool broken = limits_broken_by(wanted, &r);
    if (limits_any(wanted)) {
        f->problem.limits = *wanted;
        f->best.pieces.bend = r.shape.m < 0 ? -1 : 1;
        f->loaded = false;
    }
    if (broken) {
        f->best = none;
        starts_descend_limited(&s, f, r);
        if (f->best.misfit == INFINITY) {
            f->best = unlimited;
            return;
        }
    }
    fitting_persist(f);
    prefer_simple_forms(f);
    if (s.thorough || (broken && !f->best.solver.converged))
        fitting_refine(f);
}

fitted_piece single_fit(const single_task *task) {
    const target *g = task->target;
    const limits wanted = limits_for(task->options, task->path->frame.scale * g->frame.scale);
    const vec chord = g->end.point - g->start.point;
    if (is_straight(g)) {
        const bare_piece line = {{0, 0, 0}, g->start.point + chord / 2, carg(chord), vec_length(chord)};
        if (!limits_broken_by(&wanted, &line))
            return (fitted_piece){piece_out_of(g->frame, line), FORM_LINE, task->from, task->to,
                                  .solver = by_closed_form()};
    }
    static const hold holds[] = {HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT};
    const hold held = task->ring ? HOLD_NOTHING : holds[task->ends];
    samples nodes;
    samples_of(g, task->options->norm, &nodes);
    fitting f;
    f.problem = (fit_problem){.count = 1,
                              .ends = {{held, g->start}, {held, g->end}},
                              .joints = {task->ring ? HOLD_TANGENT : HOLD_NOTHING},
                              .due = task->due,
                              .samples = &nodes};
    workspace_init(&f.work);
    solve(&f, task, &wanted);
    return (fitted_piece){piece_out_of(g->frame, moving_piece_bare(&f.best.pieces)), f.best.pieces.form,
                          task->from, task->to, .solver = f.best.solver};
}
