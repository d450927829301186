#include "fit/starts.h"

#include "fit/branches.h"

/* The search's estimates are this rough, so any valley within this factor of the best is descended. */
static const double CONTENDER = 1.1;

/* No cubic turns by more than this in all. The search's table and steps are made for such curves. */
static const double COILED = 2 * M_PI;

/* The regression's residual R1 for a curve that is all but an elastica. */
static const double NEARLY_EXACT = 0.1;

/* Where the branches are searched too, the search's later valleys add nothing. */
enum { FEW_VALLEYS = 4 };

/* The shape laid along the outline's middle. */
static bare_piece laid_along(const starts *s, shape wanted) {
    const vec back = s->coarse.stop[0][0], on = s->coarse.stop[1][0];
    return (bare_piece){shape_within_force(wanted, MAX_FORCE), (back + on) / 2, carg(on - back), 1};
}

static moving_piece start_of(const starts *s, shape wanted) {
    return moving_piece_of(laid_along(s, wanted), FORM_ANY);
}

/* The paper's regression, as a shape around the target's middle. */
static shape regressed_shape(const paper_guess *guess, const coarse_curve *o) {
    const vec middle = (o->stop[0][0] + o->stop[1][0]) / 2, chord = o->stop[1][0] - o->stop[0][0];
    const vec force = guess->force * conj(chord) / (vec_length(chord) + 1e-300);
    return (shape){guess->alpha + vec_cross(middle, guess->force), creal(force), cimag(force)};
}

static int search(const starts *s, elastica_ends ends, candidate found[STARTS]) {
    const int count = s->task->guess->bare.length > 0 ? HINTS : BY_GUESS;
    return search_shapes(&s->coarse, ends, s->hints, count, SEARCH_FULLY, found);
}

void starts_search(starts *s, const single_task *task) {
    s->task = task;
    s->thorough = task->options->method == ELASTICA_METHOD_IPOPT;
    s->coarse = coarse_curve_of(task->path, task->from, task->to, task->target->frame);
    s->hints[BY_CURVATURE] = regressed_shape(task->guess, &s->coarse);
    s->hints[BY_DIRECTION] = coarse_curve_regression(&s->coarse);
    s->hints[BY_GUESS] = task->guess->bare.shape;
    s->regression = s->hints[task->target->smooth ? BY_CURVATURE : BY_DIRECTION];
    s->count = search(s, task->ring ? ELASTICA_ENDS_TANGENTS : task->ends, s->candidates);
}

bare_piece starts_first(const starts *s) {
    return s->count ? s->candidates[0].bare : laid_along(s, (shape){0});
}

/* A closed elastica is a circle or a figure eight, so every ring can start from the circles. */
static void descend_circles(const starts *s, fitting *f) {
    const int turns = (int)lround(s->regression.m / (2 * M_PI));
    for (int side = -1; side <= 1; side += 2) {
        const int wound = side * turns > 0 ? turns : side;
        fitting_descend(f, moving_piece_of(laid_along(s, (shape){2 * M_PI * wound, 0, 0}), FORM_ARC), 0);
    }
}

/* Starts that owe nothing to the search, for problems whose best valley it may not see. Each is also taken
 * mirrored and reversed. */
static void descend_spread(const starts *s, fitting *f) {
    static const shape spread[] = {{1, 10, 15},  {3.5, -5, 5}, {7, 5, 10},   {2, 45, 25},
                                   {4, -30, 45}, {9, 40, 15},  {1, -90, 30}, {6, 90, 80},
                                   {0.5, 2, 3},  {2, -20, 12}, {5, 15, 35},  {11, 10, 40},
                                   {4, 70, 5},   {8, -15, 25}, {3, 130, 40}, {2, -120, 160}};
    const size_t count = sizeof spread / sizeof *spread / (s->thorough ? 1 : 2);
    for (size_t i = 0; i < 4 * count && !deadline_passed(f->problem.due); i++) {
        const shape base = spread[i / 4];
        const double mirror = i & 1 ? -1 : 1, reverse = i & 2 ? -1 : 1;
        fitting_scout(f, start_of(s, (shape){mirror * reverse * base.m, base.a, mirror * base.b}));
    }
}

static double turning_of(const target *g) {
    double sum = 0;
    for (size_t j = 0; j < g->count; j++)
        sum += g->weight[j] * fabs(g->curvature[j]);
    return sum;
}

/* The regression is good at coils, and a coil's best fit with held ends lies near a good free one. */
static void descend_coils(const starts *s, fitting *f) {
    const bare_piece guess = s->task->guess->bare;
    fitting_settle(f, start_of(s, s->regression));
    if (guess.length > 0)
        fitting_settle(f, moving_piece_of((bare_piece){shape_within_force(guess.shape, MAX_FORCE),
                                                       guess.middle, guess.angle, guess.length},
                                          FORM_ANY));
    for (int i = 0; i < s->count && s->candidates[i].misfit < 4 * f->best.misfit; i++)
        fitting_scout(f, moving_piece_of(s->candidates[i].bare, FORM_ANY));
    if (s->task->ends == ELASTICA_ENDS_FREE)
        return;
    candidate loose[STARTS];
    const int count = search(s, ELASTICA_ENDS_FREE, loose);
    for (int i = 0; i < count && loose[i].misfit < f->best.misfit; i++)
        fitting_scout(f, moving_piece_of(loose[i].bare, FORM_ANY));
}

static void rescue(const starts *s, fitting *f, bare_piece start) {
    fitting_rescue(f, moving_piece_of(start, FORM_ANY));
    fitting_rescue(f, start_of(s, (shape){s->regression.m, 0, 0}));
}

/* The search ranks by L2 with ends held loosely. For any other problem its order is only a hint. */
void starts_descend(const starts *s, fitting *f) {
    const single_task *task = s->task;
    const bool ranked = !task->ring && task->options->norm == ELASTICA_NORM_L2;
    for (int i = 0; i < s->count; i++)
        if (!ranked || !f->best.solver.converged || s->candidates[i].misfit < CONTENDER * f->best.misfit)
            fitting_descend(f, moving_piece_of(s->candidates[i].bare, FORM_ANY), 0);
    if (!ranked || !f->best.solver.converged || f->best.misfit < SEARCH_NOISE * SEARCH_NOISE)
        fitting_descend(f, start_of(s, s->regression), 0);
    /* A sharp bend in a nearly exact elastica also outruns the search's steps. */
    if (turning_of(task->target) > COILED ||
        (task->guess->r1 < NEARLY_EXACT && task->guess->r4 < 0.5 * sqrt(f->best.misfit)))
        descend_coils(s, f);
    if (task->ring)
        descend_circles(s, f);
    if ((!ranked && s->thorough && task->ends == ELASTICA_ENDS_FREE) || f->best.misfit == INFINITY)
        descend_spread(s, f);
    if (f->best.misfit == INFINITY)
        rescue(s, f, starts_first(s));
}

/* Limits cut the valleys, so each is tried as it is, eased towards an arc, and bent either way. */
static void descend_variants(fitting *f, bare_piece start) {
    for (int variant = 0; variant < (f->problem.limits.of.no_inflection ? 4 : 2); variant++) {
        bare_piece eased = start;
        if (variant & 1)
            eased.shape = (shape){start.shape.m / 2, start.shape.a / 4, start.shape.b / 4};
        moving_piece l = moving_piece_of(eased, FORM_ANY);
        l.bend *= variant & 2 ? -1 : 1;
        fitting_descend(f, l, 0);
    }
}

/* Spare length can go into one tight loop in a taut blade, which is too sharp for the search's steps. That is
 * θ = 4·atan(exp(ω(t − t₀))), under a pull of ω² along θ = 0. */
static void descend_loops(const starts *s, fitting *f) {
    static const double places[] = {-0.33, -0.2, -0.08, 0, 0.08, 0.2, 0.33};
    const double omega = 0.9 * sqrt(MAX_FORCE);
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        for (int side = -1; side <= 1; side += 2) {
            const double turned = side * 4 * atan(exp(-omega * places[i]));
            const vec force = -omega * omega * vec_heading(-turned);
            bare_piece loop = laid_along(
                s, (shape){side * 2 * omega / cosh(omega * places[i]), creal(force), cimag(force)});
            loop.angle += turned;
            loop.length = f->problem.limits.of.min_length;
            fitting_scout(f, moving_piece_of(loop, FORM_ANY));
        }
}

/* Ends that would need an inflection between them can both curl the same way, the long way round if need be,
 * with a taut middle. That shape is too sensitive for the search's steps. */
static void descend_curls(const starts *s, fitting *f) {
    static const double tilts[] = {0, -0.15, 0.15, -0.4, 0.4, -0.9, 0.9};
    const target *g = s->task->target;
    const vec chord = g->end.point - g->start.point;
    for (size_t i = 0; i < sizeof tilts / sizeof *tilts; i++)
        for (int bend = -1; bend <= 1; bend += 2) {
            const double angle = carg(chord) + tilts[i];
            const double back = M_PI + wrap_angle(bend * (angle - carg(g->start.tangent)) - M_PI);
            const double on = M_PI + wrap_angle(bend * (carg(g->end.tangent) - angle) - M_PI);
            const shape taut = shape_taut(0.98 * sqrt(MAX_FORCE), bend * tan(back / 4), bend * tan(on / 4));
            /* Each curl takes up about a tenth of the length. */
            moving_piece start = moving_piece_of(
                (bare_piece){taut, g->start.point + chord / 2, angle, vec_length(chord) / 0.8}, FORM_ANY);
            start.bend = bend;
            fitting_descend(f, start, 0);
        }
}

void starts_descend_limited(const starts *s, fitting *f, bare_piece unlimited) {
    descend_variants(f, unlimited);
    descend_variants(f, laid_along(s, (shape){s->regression.m, 0, 0}));
    const bool on_branches = s->task->ends == ELASTICA_ENDS_TANGENTS && !s->task->ring;
    const int count = on_branches && s->count > FEW_VALLEYS ? FEW_VALLEYS : s->count;
    for (int i = 0; i < count && !deadline_passed(f->problem.due); i++)
        descend_variants(f, s->candidates[i].bare);
    if (unlimited.length < f->problem.limits.of.min_length)
        descend_loops(s, f);
    if (on_branches && f->problem.limits.of.no_inflection)
        descend_curls(s, f);
    if (on_branches)
        descend_branches(&s->coarse, f);
    if (!on_branches || s->task->options->norm != ELASTICA_NORM_L2)
        descend_spread(s, f);
    if (!f->best.solver.converged)
        rescue(s, f, unlimited);
}
