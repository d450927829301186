/* The search names the valleys, our solver descends the promising ones, and Ipopt has the last word. */
#include "fit/single.h"

#include "model/refine.h"
#include "search/search.h"

/* The search's estimates are this rough, so any valley within this factor of the best is descended. */
static const double CONTENDER = 1.1;

/* An R4 below this is beyond the search's precision, and is a tie with 0. */
static const double SEARCH_NOISE = 3e-5, TIE = 1e-7;

typedef struct {
    link link;
    double misfit; /* infinite where there is none yet */
    solver_note solver;
} attempt;

typedef struct {
    model model;
    workspace work;
    attempt best;
    bool loaded; /* the workspace holds the best, as descend() left it */
    candidate candidates[LANES];
    int candidate_count;
    shape regression;
    bool thorough; /* more starts, and Ipopt */
} fitting;

static outcome descend_fully(fitting *f, link start) {
    f->work.x->links[0] = start;
    const double expected = lesser(f->best.misfit, f->candidate_count ? f->candidates[0].misfit : 1);
    return descend(&f->model, &f->work,
                   (effort){.iterations = 300, .least_gain = 1e-9, .expected = expected});
}

/* Keeps the workspace's iterate if its R4 beats the best's, or is within `allowance` of it. */
static bool offer(fitting *f, solver_note solver, double allowance) {
    const iterate *x = f->work.x;
    const bool outranked = f->best.solver.converged && !solver.converged && x->misfit > 0.98 * f->best.misfit;
    f->loaded = sqrt(x->misfit) < sqrt(f->best.misfit) + allowance && !outranked;
    if (f->loaded && limits_any(&f->model.limits)) {
        const rod r = link_rod(x->links);
        f->loaded = !limits_broken_by(&f->model.limits, &r);
    }
    if (f->loaded)
        f->best = (attempt){x->links[0], x->misfit, solver};
    return f->loaded;
}

static bool descend_from(fitting *f, link start, double allowance) {
    f->loaded = false;
    const outcome o = descend_fully(f, start);
    return o.feasible && sqrt(f->work.x->misfit) < 1.01 * (sqrt(f->best.misfit) + allowance) &&
           descend_finish(&f->model, &f->work) && offer(f, by_sqp(o.iterations, o.converged), allowance);
}

/* The shape laid along the outline's middle. */
static rod laid_along(const outline *o, shape s) {
    const vec back = o->stop[0][0], on = o->stop[1][0];
    return (rod){shape_within_bound(s), (back + on) / 2, carg(on - back), 1};
}

/* The paper's regression, as a shape around the target's middle. */
static shape regressed_shape(const paper_guess *guess, const outline *o) {
    const vec middle = (o->stop[0][0] + o->stop[1][0]) / 2, chord = o->stop[1][0] - o->stop[0][0];
    const vec force = guess->force * conj(chord) / (vec_length(chord) + 1e-300);
    return (shape){guess->alpha + vec_cross(middle, guess->force), creal(force), cimag(force)};
}

static void search(fitting *f, const single_task *task, const outline *o) {
    shape hints[3] = {regressed_shape(task->guess, o), outline_regression(o), task->guess->rod.shape};
    f->regression = hints[task->target->smooth ? 0 : 1];
    f->candidate_count = search_shapes(o, task->ring ? ELASTICA_ENDS_TANGENTS : task->ends, hints,
                                       task->guess->rod.length > 0 ? 3 : 2, SEARCH_FULLY, f->candidates);
}

/* A closed elastica is a circle or a figure eight, so every ring can start from the circles. */
static void descend_circles(fitting *f, const outline *o) {
    const int turns = (int)lround(f->regression.m / (2 * M_PI));
    for (int side = -1; side <= 1; side += 2) {
        const int wound = side * turns > 0 ? turns : side;
        descend_from(f, link_of(laid_along(o, (shape){2 * M_PI * wound, 0, 0}), FORM_ARC), 0);
    }
}

/* Starts that owe nothing to the search, for problems whose best valley it may not see. Each is also taken
 * mirrored and reversed. */
static void descend_spread(fitting *f, const outline *o) {
    static const shape spread[] = {{1, 10, 15},  {3.5, -5, 5}, {7, 5, 10},   {2, 45, 25},
                                   {4, -30, 45}, {9, 40, 15},  {1, -90, 30}, {6, 90, 80},
                                   {0.5, 2, 3},  {2, -20, 12}, {5, 15, 35},  {11, 10, 40},
                                   {4, 70, 5},   {8, -15, 25}, {3, 130, 40}, {2, -120, 160}};
    const size_t count = (size_t)4 * (sizeof spread / sizeof *spread) / (f->thorough ? 1 : 2);
    for (size_t i = 0; i < count && !deadline_passed(f->model.due); i++) {
        const shape s = spread[i / 4];
        const double mirror = i & 1 ? -1 : 1, reverse = i & 2 ? -1 : 1;
        const link start =
            link_of(laid_along(o, (shape){mirror * reverse * s.m, s.a, mirror * s.b}), FORM_ANY);
        f->work.x->links[0] = start;
        f->loaded = false;
        const effort scouting = {.iterations = 40,
                                 .least_gain = 1e-4,
                                 .expected = lesser(f->best.misfit, 1),
                                 .hopeless = f->best.misfit};
        if (descend(&f->model, &f->work, scouting).feasible && f->work.x->misfit < 0.99 * f->best.misfit)
            descend_from(f, f->work.x->links[0], 0);
    }
}

/* The search ranks by L2 with ends held loosely. For any other problem its order is only a hint. */
static void descend_valleys(fitting *f, const single_task *task, const outline *o) {
    const bool ranked = !task->ring && task->options->norm == ELASTICA_NORM_L2;
    for (int i = 0; i < f->candidate_count; i++)
        if (!ranked || !f->best.solver.converged || f->candidates[i].misfit < CONTENDER * f->best.misfit)
            descend_from(f, link_of(f->candidates[i].rod, FORM_ANY), 0);
    /* Coils outrun the search's steps, and near-exact fits its precision; the regression is good at both. */
    const bool coiled = shape_rate(f->regression) > 20 && task->guess->r1 < 0.1;
    if (!ranked || coiled || !f->best.solver.converged || f->best.misfit < SEARCH_NOISE * SEARCH_NOISE)
        descend_from(f, link_of(laid_along(o, f->regression), FORM_ANY), 0);
    if (task->ring)
        descend_circles(f, o);
    if ((!ranked && f->thorough && task->ends == ELASTICA_ENDS_FREE) || f->best.misfit == INFINITY)
        descend_spread(f, o);
}

/* Limits cut the valleys, so each is tried as it is, eased towards an arc, and bent either way. */
static void descend_within_limits(fitting *f, const outline *o, const rod *unlimited) {
    const shape arc = {f->regression.m, 0, 0};
    for (int i = -2; i < f->candidate_count && !deadline_passed(f->model.due); i++) {
        const rod start = i == -2 ? *unlimited : i == -1 ? laid_along(o, arc) : f->candidates[i].rod;
        for (int variant = 0; variant < (f->model.limits.of.no_inflection ? 4 : 2); variant++) {
            rod eased = start;
            if (variant & 1)
                eased.shape = (shape){start.shape.m / 2, start.shape.a / 4, start.shape.b / 4};
            link l = link_of(eased, FORM_ANY);
            l.bend *= variant & 2 ? -1 : 1;
            descend_from(f, l, 0);
        }
    }
}

/* Ipopt's filter can find its way to limits that our Newton steps do not reach. */
static void rescue_with_ipopt(fitting *f, const outline *o, const rod *unlimited) {
    const rod starts[] = {*unlimited, laid_along(o, (shape){f->regression.m, 0, 0})};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        f->work.x->links[0] = link_of(starts[i], FORM_ANY);
        if (refine(&f->model, &f->work, false, 60).feasible)
            descend_from(f, f->work.x->links[0], 0);
    }
    f->loaded = false;
}

/* A line or an arc is the better answer where it ties. It can only tie where the force is all but idle. */
static void prefer_simple_forms(fitting *f) {
    const rod r = link_rod(&f->best.link);
    const double force = vec_length(vec_of(r.shape.a, r.shape.b)), r4 = sqrt(f->best.misfit);
    const double tie = TIE + 1e-6 * r4;
    if (force < 0.1 || r4 < SEARCH_NOISE) {
        if (!(fabs(r.shape.m) < 1e-3 && descend_from(f, link_of(r, FORM_LINE), tie)) &&
            f->best.link.form == FORM_ANY)
            descend_from(f, link_of(r, FORM_ARC), tie);
    }
}

static void finish_with_ipopt(fitting *f) {
    if (!f->loaded && !(descend_fully(f, f->best.link).feasible && descend_finish(&f->model, &f->work)))
        return;
    if (descend_load(&f->model, f->work.x, FULL_PRECISION) && f->loaded)
        f->best.misfit = f->work.x->misfit;
    const outcome o = refine(&f->model, &f->work, f->best.solver.converged, 100);
    if (o.feasible && o.converged)
        offer(f, by_ipopt(o.iterations, true), 1e-6 * sqrt(f->best.misfit) + 1e-11);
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
    const outline o = outline_of(task->path, task->from, task->to, task->target->frame);
    f->best = (attempt){.misfit = INFINITY};
    search(f, task, &o);
    descend_valleys(f, task, &o);
    if (f->best.misfit == INFINITY) {
        const rod r = f->candidate_count ? f->candidates[0].rod : laid_along(&o, (shape){0});
        f->best = (attempt){link_of(r, FORM_ANY), INFINITY, by_sqp(0, false)};
        rescue_with_ipopt(f, &o, &r);
        if (f->best.misfit == INFINITY)
            return;
    }
    const attempt unlimited = f->best;
    const rod r = link_rod(&unlimited.link);
    const bool broken = limits_broken_by(wanted, &r);
    if (limits_any(wanted)) {
        f->model.limits = *wanted;
        f->best.link.bend = r.shape.m < 0 ? -1 : 1;
        f->loaded = false;
    }
    if (broken) {
        f->best = (attempt){.misfit = INFINITY};
        descend_within_limits(f, &o, &r);
        descend_spread(f, &o);
        if (!f->best.solver.converged)
            rescue_with_ipopt(f, &o, &r);
        if (f->best.misfit == INFINITY) {
            f->best = unlimited;
            return;
        }
    }
    prefer_simple_forms(f);
    if (f->thorough || (broken && !f->best.solver.converged))
        finish_with_ipopt(f);
}

part single_fit(const single_task *task) {
    const target *g = task->target;
    const limits wanted = limits_for(task->options, task->path->frame.scale * g->frame.scale);
    const vec chord = g->end.point - g->start.point;
    if (is_straight(g)) {
        const rod line = {{0, 0, 0}, g->start.point + chord / 2, carg(chord), vec_length(chord)};
        if (!limits_broken_by(&wanted, &line))
            return (part){rod_out_of(g->frame, line), FORM_LINE, task->from, task->to,
                          .solver = by_closed_form()};
    }
    static const hold holds[] = {HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT};
    const hold held = task->ring ? HOLD_NOTHING : holds[task->ends];
    samples nodes;
    samples_of(g, task->options->norm, &nodes);
    fitting f;
    f.model = (model){.count = 1,
                      .ends = {{held, g->start}, {held, g->end}},
                      .joints = {task->ring ? HOLD_TANGENT : HOLD_NOTHING},
                      .due = task->due,
                      .samples = &nodes};
    f.thorough = task->options->method == ELASTICA_METHOD_IPOPT;
    workspace_init(&f.work);
    solve(&f, task, &wanted);
    return (part){rod_out_of(g->frame, link_rod(&f.best.link)), f.best.link.form, task->from, task->to,
                  .solver = f.best.solver};
}
