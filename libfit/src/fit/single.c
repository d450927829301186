/* The search names the valleys, our solver descends the promising ones, and Ipopt has the last word. */
#include "fit/single.h"

#include "fit/starts.h"

/* Fits whose R4 differs by less are equally good. */
static const double TIE = 1e-7;

/* A line or an arc is the better answer where it ties. It can only tie where the force is all but idle. */
static void prefer_simple_forms(single_fitting *fitting) {
    const bare_piece piece = moving_piece_bare(&fitting->best.pieces);
    const double force = vec_length(vec_of(piece.shape.a, piece.shape.b));
    const double r4 = sqrt(fitting->best.misfit);
    const double tie = TIE + 1e-6 * r4;
    if (force < 0.1 || r4 < SEARCH_NOISE) {
        if (!(fabs(piece.shape.m) < 1e-3 &&
              fitting_descend(fitting, moving_piece_of(piece, FORM_LINE), tie)) &&
            fitting->best.pieces.form == FORM_ANY)
            fitting_descend(fitting, moving_piece_of(piece, FORM_ARC), tie);
    }
}

static bool is_straight(const fit_target *target) {
    const vec chord = target->end.point - target->start.point;
    bool straight = vec_length(chord) > 1 - 1e-13;
    for (size_t j = 0; j < target->count && straight; j++)
        straight = fabs(vec_cross(chord, vec_of(target->x[j], target->y[j]) - target->start.point)) < 1e-12;
    return straight &&
           fabs(vec_cross(chord, target->start.tangent)) + fabs(vec_cross(chord, target->end.tangent)) <
               1e-11;
}

static void solve(single_fitting *fitting, const single_task *task, const local_limits *wanted) {
    start_list starts;
    starts_search(&starts, task);
    const attempt none = {moving_piece_of(starts_first(&starts), FORM_ANY), INFINITY, by_sqp(0, false)};
    fitting->expected = starts.count ? starts.candidates[0].misfit : 1;
    fitting->best = none;
    starts_descend(&starts, fitting);
    if (fitting->best.misfit == INFINITY)
        return;
    const attempt unlimited = fitting->best;
    const bare_piece piece = moving_piece_bare(&unlimited.pieces);
    const bool broken = limits_broken_by(wanted, &piece);
    if (limits_any(wanted)) {
        fitting->problem.limits = *wanted;
        fitting->best.pieces.bend = piece.shape.m < 0 ? -1 : 1;
        fitting->loaded = false;
    }
    if (broken) {
        fitting->best = none;
        starts_descend_limited(&starts, fitting, piece);
        if (fitting->best.misfit == INFINITY) {
            fitting->best = unlimited;
            return;
        }
    }
    fitting_persist(fitting);
    prefer_simple_forms(fitting);
    if (starts.thorough || (broken && !fitting->best.solver.converged))
        fitting_refine(fitting);
}

fitted_piece single_fit(const single_task *task) {
    const fit_target *target = task->target;
    const local_limits wanted = limits_for(task->options, task->path->frame.scale * target->frame.scale);
    const vec chord = target->end.point - target->start.point;
    if (is_straight(target)) {
        const bare_piece line = {{0, 0, 0}, target->start.point + chord / 2, carg(chord), vec_length(chord)};
        if (!limits_broken_by(&wanted, &line))
            return (fitted_piece){piece_out_of(target->frame, line), FORM_LINE, task->from, task->to,
                                  .solver = by_closed_form()};
    }
    static const hold holds[] = {HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT};
    const hold held = task->ring ? HOLD_NOTHING : holds[task->ends];
    target_samples nodes;
    samples_of(target, task->options->norm, &nodes);
    single_fitting fitting;
    fitting.problem = (fit_problem){.count = 1,
                                    .ends = {{held, target->start}, {held, target->end}},
                                    .joints = {task->ring ? HOLD_TANGENT : HOLD_NOTHING},
                                    .due = task->due,
                                    .samples = &nodes};
    workspace_init(&fitting.work);
    solve(&fitting, task, &wanted);
    const double r4 = task->options->norm == ELASTICA_NORM_L2 ? sqrt(fitting.best.misfit) : 0;
    return (fitted_piece){piece_out_of(target->frame, moving_piece_bare(&fitting.best.pieces)),
                          fitting.best.pieces.form,
                          task->from,
                          task->to,
                          .deviation = r4 * target->frame.scale,
                          .solver = fitting.best.solver};
}
