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
static bare_piece laid_along(const start_list *starts, piece_shape wanted) {
    const vec back = starts->coarse.stop[0][0];
    const vec on = starts->coarse.stop[1][0];
    return (bare_piece){shape_within_force(wanted, MAX_FORCE), (back + on) / 2, carg(on - back), 1};
}

static moving_piece start_of(const start_list *starts, piece_shape wanted) {
    return moving_piece_of(laid_along(starts, wanted), FORM_ANY);
}

/* The paper's regression, as a shape around the target's middle. */
static piece_shape regressed_shape(const paper_guess *guess, const coarse_curve *coarse) {
    const vec middle = (coarse->stop[0][0] + coarse->stop[1][0]) / 2;
    const vec chord = coarse->stop[1][0] - coarse->stop[0][0];
    const vec force = guess->force * conj(chord) / (vec_length(chord) + 1e-300);
    return (piece_shape){guess->alpha + vec_cross(middle, guess->force), creal(force), cimag(force)};
}

static int search(const start_list *starts, elastica_ends ends, candidate found[STARTS]) {
    const int count = starts->task->guess->bare.length > 0 ? HINTS : BY_GUESS;
    return search_shapes(&starts->coarse, ends, starts->hints, count, SEARCH_FULLY, found);
}

void starts_search(start_list *starts, const single_task *task) {
    starts->task = task;
    starts->thorough = task->options->method == ELASTICA_METHOD_IPOPT;
    starts->coarse = coarse_curve_of(task->path, task->from, task->to, task->target->frame);
    starts->hints[BY_CURVATURE] = regressed_shape(task->guess, &starts->coarse);
    starts->hints[BY_DIRECTION] = coarse_curve_regression(&starts->coarse);
    starts->hints[BY_GUESS] = task->guess->bare.shape;
    starts->regression = starts->hints[task->target->smooth ? BY_CURVATURE : BY_DIRECTION];
    starts->count = search(starts, task->ring ? ELASTICA_ENDS_TANGENTS : task->ends, starts->candidates);
}

bare_piece starts_first(const start_list *starts) {
    return starts->count ? starts->candidates[0].bare : laid_along(starts, (piece_shape){0});
}

/* A closed elastica is a circle or a figure eight, so every ring can start from the circles. */
static void descend_circles(const start_list *starts, single_fitting *fitting) {
    const int turns = (int)lround(starts->regression.m / (2 * M_PI));
    for (int side = -1; side <= 1; side += 2) {
        const int wound = side * turns > 0 ? turns : side;
        fitting_descend(
            fitting, moving_piece_of(laid_along(starts, (piece_shape){2 * M_PI * wound, 0, 0}), FORM_ARC), 0);
    }
}

/* Starts that owe nothing to the search, for problems whose best valley it may not see. Each is also taken
 * mirrored and reversed. */
static void descend_spread(const start_list *starts, single_fitting *fitting) {
    static const piece_shape spread[] = {{1, 10, 15},  {3.5, -5, 5}, {7, 5, 10},   {2, 45, 25},
                                         {4, -30, 45}, {9, 40, 15},  {1, -90, 30}, {6, 90, 80},
                                         {0.5, 2, 3},  {2, -20, 12}, {5, 15, 35},  {11, 10, 40},
                                         {4, 70, 5},   {8, -15, 25}, {3, 130, 40}, {2, -120, 160}};
    const size_t count = sizeof spread / sizeof *spread / (starts->thorough ? 1 : 2);
    for (size_t i = 0; i < 4 * count && !deadline_passed(fitting->problem.due); i++) {
        const piece_shape base = spread[i / 4];
        const double mirror = i & 1 ? -1 : 1;
        const double reverse = i & 2 ? -1 : 1;
        fitting_scout(fitting,
                      start_of(starts, (piece_shape){mirror * reverse * base.m, base.a, mirror * base.b}));
    }
}

static double turning_of(const fit_target *target) {
    double sum = 0;
    for (size_t j = 0; j < target->count; j++)
        sum += target->weight[j] * fabs(target->curvature[j]);
    return sum;
}

/* The regression is good at coils, and a coil's best fit with held ends lies near a good free one. */
static void descend_coils(const start_list *starts, single_fitting *fitting) {
    const bare_piece guess = starts->task->guess->bare;
    fitting_settle(fitting, start_of(starts, starts->regression));
    if (guess.length > 0)
        fitting_settle(fitting, moving_piece_of((bare_piece){shape_within_force(guess.shape, MAX_FORCE),
                                                             guess.middle, guess.angle, guess.length},
                                                FORM_ANY));
    for (int i = 0; i < starts->count && starts->candidates[i].misfit < 4 * fitting->best.misfit; i++)
        fitting_scout(fitting, moving_piece_of(starts->candidates[i].bare, FORM_ANY));
    if (starts->task->ends == ELASTICA_ENDS_FREE)
        return;
    candidate loose[STARTS];
    const int count = search(starts, ELASTICA_ENDS_FREE, loose);
    for (int i = 0; i < count && loose[i].misfit < fitting->best.misfit; i++)
        fitting_scout(fitting, moving_piece_of(loose[i].bare, FORM_ANY));
}

static void rescue(const start_list *starts, single_fitting *fitting, bare_piece start) {
    fitting_rescue(fitting, moving_piece_of(start, FORM_ANY));
    fitting_rescue(fitting, start_of(starts, (piece_shape){starts->regression.m, 0, 0}));
}

/* The search ranks by L2 with ends held loosely. For any other problem its order is only a hint. */
void starts_descend(const start_list *starts, single_fitting *fitting) {
    const single_task *task = starts->task;
    const bool ranked = !task->ring && task->options->norm == ELASTICA_NORM_L2;
    for (int i = 0; i < starts->count; i++)
        if (!ranked || !fitting->best.solver.converged ||
            starts->candidates[i].misfit < CONTENDER * fitting->best.misfit)
            fitting_descend(fitting, moving_piece_of(starts->candidates[i].bare, FORM_ANY), 0);
    if (!ranked || !fitting->best.solver.converged || fitting->best.misfit < SEARCH_NOISE * SEARCH_NOISE)
        fitting_descend(fitting, start_of(starts, starts->regression), 0);
    /* A sharp bend in a nearly exact elastica also outruns the search's steps. */
    if (turning_of(task->target) > COILED ||
        (task->guess->r1 < NEARLY_EXACT && task->guess->r4 < 0.5 * sqrt(fitting->best.misfit)))
        descend_coils(starts, fitting);
    if (task->ring)
        descend_circles(starts, fitting);
    if ((!ranked && starts->thorough && task->ends == ELASTICA_ENDS_FREE) || fitting->best.misfit == INFINITY)
        descend_spread(starts, fitting);
    if (fitting->best.misfit == INFINITY)
        rescue(starts, fitting, starts_first(starts));
}

/* Limits cut the valleys, so each is tried as it is, eased towards an arc, and bent either way. */
static void descend_variants(single_fitting *fitting, bare_piece start) {
    for (int variant = 0; variant < (fitting->problem.limits.of.no_inflection ? 4 : 2); variant++) {
        bare_piece eased = start;
        if (variant & 1)
            eased.shape = (piece_shape){start.shape.m / 2, start.shape.a / 4, start.shape.b / 4};
        moving_piece piece = moving_piece_of(eased, FORM_ANY);
        piece.bend *= variant & 2 ? -1 : 1;
        fitting_descend(fitting, piece, 0);
    }
}

/* Spare length can go into one tight loop in a taut blade, which is too sharp for the search's steps. That is
 * θ = 4·atan(exp(ω(t − t₀))), under a pull of ω² along θ = 0. */
static void descend_loops(const start_list *starts, single_fitting *fitting) {
    static const double places[] = {-0.33, -0.2, -0.08, 0, 0.08, 0.2, 0.33};
    const double omega = 0.9 * sqrt(MAX_FORCE);
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        for (int side = -1; side <= 1; side += 2) {
            const double turned = side * 4 * atan(exp(-omega * places[i]));
            const vec force = -omega * omega * vec_heading(-turned);
            bare_piece loop = laid_along(starts, (piece_shape){side * 2 * omega / cosh(omega * places[i]),
                                                               creal(force), cimag(force)});
            loop.angle += turned;
            loop.length = fitting->problem.limits.of.min_length;
            fitting_scout(fitting, moving_piece_of(loop, FORM_ANY));
        }
}

/* Ends that would need an inflection between them can both curl the same way, the long way round if need be,
 * with a taut middle. That shape is too sensitive for the search's steps. */
static void descend_curls(const start_list *starts, single_fitting *fitting) {
    static const double tilts[] = {0, -0.15, 0.15, -0.4, 0.4, -0.9, 0.9};
    const fit_target *target = starts->task->target;
    const vec chord = target->end.point - target->start.point;
    for (size_t i = 0; i < sizeof tilts / sizeof *tilts; i++)
        for (int bend = -1; bend <= 1; bend += 2) {
            const double angle = carg(chord) + tilts[i];
            const double back = M_PI + wrap_angle(bend * (angle - carg(target->start.tangent)) - M_PI);
            const double on = M_PI + wrap_angle(bend * (carg(target->end.tangent) - angle) - M_PI);
            const piece_shape taut =
                shape_taut(0.98 * sqrt(MAX_FORCE), bend * tan(back / 4), bend * tan(on / 4));
            /* Each curl takes up about a tenth of the length. */
            moving_piece start = moving_piece_of(
                (bare_piece){taut, target->start.point + chord / 2, angle, vec_length(chord) / 0.8},
                FORM_ANY);
            start.bend = bend;
            fitting_descend(fitting, start, 0);
        }
}

void starts_descend_limited(const start_list *starts, single_fitting *fitting, bare_piece unlimited) {
    descend_variants(fitting, unlimited);
    descend_variants(fitting, laid_along(starts, (piece_shape){starts->regression.m, 0, 0}));
    const bool on_branches = starts->task->ends == ELASTICA_ENDS_TANGENTS && !starts->task->ring;
    const int count = on_branches && starts->count > FEW_VALLEYS ? FEW_VALLEYS : starts->count;
    for (int i = 0; i < count && !deadline_passed(fitting->problem.due); i++)
        descend_variants(fitting, starts->candidates[i].bare);
    if (unlimited.length < fitting->problem.limits.of.min_length)
        descend_loops(starts, fitting);
    if (on_branches && fitting->problem.limits.of.no_inflection)
        descend_curls(starts, fitting);
    if (on_branches)
        descend_branches(&starts->coarse, starts->thorough, fitting);
    if (!on_branches || starts->task->options->norm != ELASTICA_NORM_L2)
        descend_spread(starts, fitting);
    if (!fitting->best.solver.converged)
        rescue(starts, fitting, unlimited);
}
