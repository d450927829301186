/* elastica_spline(): from points to ducks, and from the bent batten to pieces that are checked as they are
 * handed over. */
#include "batten/batten.h"
#include "blade/inputs.h"
#include "core/error.h"
#include "core/result.h"
#include "curve/input/curve.h"
#include "piece/piece.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What joints and ends hold to, in radians and in lengths of a piece, as in a fit. */
static const double PRECISION = 1e-9;

/* A bend fades along a straight run of ducks. Below this, in m and in b, the bay is a line. */
static const double FADED = 1e-10;

typedef struct {
    const elastica_point *points;
    size_t count; /* without a last point that only closes the ring */
    elastica_spline_options options;
} layout;

static elastica_status read_options(const elastica_spline_options *given, elastica_spline_options *options,
                                    elastica_error *error) {
    const size_t first_release_size = offsetof(elastica_spline_options, timeout_ms) + sizeof(double);
    *options = elastica_default_spline_options();
    if (!given)
        return ELASTICA_OK;
    if (given->size < first_release_size || given->size > sizeof *options)
        return fail(error, ELASTICA_INVALID, "size",
                    "options must start from elastica_default_spline_options() of this release or an earlier "
                    "one");
    memcpy(options, given, given->size);
    if (options->closed && (options->clamp_start || options->clamp_end))
        return fail(error, ELASTICA_INVALID, options->clamp_start ? "start_angle" : "end_angle",
                    "a closed batten has no ends to clamp; leave out the angles, or leave it open");
    const input_range ranges[] = {
        {"start_angle", options->clamp_start ? options->start_angle : 0, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"end_angle", options->clamp_end ? options->end_angle : 0, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"stiffness", options->stiffness, 0, LARGEST_NUMBER},
        {"timeout_ms", options->timeout_ms, 0, INFINITY},
    };
    return check_inputs(ranges, sizeof ranges / sizeof *ranges, error);
}

static size_t bay_count(const layout *plan) {
    return plan->options.closed ? plan->count : plan->count - 1;
}

static size_t point_after(const layout *plan, size_t index) {
    return index + 1 < plan->count ? index + 1 : 0;
}

static vec chord_of(const layout *plan, size_t index) {
    return vec_from(plan->points[point_after(plan, index)]) - vec_from(plan->points[index]);
}

static elastica_status check_points(layout *plan, elastica_error *error) {
    const bool closed = plan->options.closed;
    if (closed && plan->points && plan->count > 1 && chord_of(plan, plan->count - 1) == 0)
        plan->count--;
    if (!plan->points || plan->count < (closed ? 3 : 2))
        return fail(error, ELASTICA_INVALID, "points", "%s",
                    closed ? "a closed batten needs three different points or more"
                           : "a batten needs two points or more");
    if (!curve_check_points(plan->points, plan->count, error))
        return ELASTICA_INVALID;
    for (size_t i = 0; i < bay_count(plan); i++)
        if (cabs(chord_of(plan, i)) < 1 / LARGEST_NUMBER) {
            curve_reject(error, "points", i + 1 < plan->count ? i + 1 : i,
                         "repeats its neighbour, and two ducks cannot stand in one place; remove one");
            return ELASTICA_INVALID;
        }
    return ELASTICA_OK;
}

static void place_ducks(const layout *plan, duck_layout *ducks) {
    const elastica_spline_options *options = &plan->options;
    const size_t bays = bay_count(plan);
    for (size_t i = 0; i < bays; i++) {
        ducks[i].chord = cabs(chord_of(plan, i));
        if (i > 0 || options->closed)
            ducks[i].turn = vec_turn(chord_of(plan, (i + bays - 1) % bays), chord_of(plan, i));
    }
    if (options->clamp_start) {
        ducks[0].clamped = true;
        ducks[0].clamp_angle = wrap_angle(options->start_angle - carg(chord_of(plan, 0)));
    }
    if (options->clamp_end) {
        ducks[bays].clamped = true;
        ducks[bays].clamp_angle = wrap_angle(options->end_angle - carg(chord_of(plan, bays - 1)));
    }
}

/* The angle in the same direction as `angle` that is nearest to `near`. */
static double unwrapped(double angle, double near) {
    return angle + 2 * M_PI * nearbyint((near - angle) / (2 * M_PI));
}

/* Each piece is worked out from its own first duck, so that a batten far from the origin keeps its digits.
 * Returns how far it misses its ducks, before its ends are put on them to the bit. */
static double describe_bay(const layout *plan, size_t index, bay bent, double direction,
                           elastica_piece *piece) {
    const vec chord = chord_of(plan, index);
    if (fabs(bent.shape.m) < FADED && fabs(bent.shape.b) < FADED)
        bent = bay_straight();
    const bare_piece placed = bay_piece(&bent, cabs(chord), direction);
    const local_frame at_duck = {vec_from(plan->points[index]), 1};
    piece_describe(piece, &placed, at_duck, (elastica_blade){0, plan->options.stiffness}, NULL);
    piece->start.point = plan->points[index];
    piece->end.point = plan->points[point_after(plan, index)];
    return cabs(piece_at(&placed, 0.5).point - chord);
}

static void describe_bays(const layout *plan, const batten *strip, elastica_result *result) {
    double perimeter = 0;
    for (size_t i = 0; i < strip->bay_count; i++)
        perimeter += strip->ducks[i].chord;
    double passed = 0;
    double direction = plan->options.clamp_start ? plan->options.start_angle : 0;
    result->max_deviation = 0;
    for (size_t i = 0; i < strip->bay_count; i++) {
        elastica_piece *piece = &result->pieces[i];
        direction = unwrapped(carg(chord_of(plan, i)), direction + (i ? strip->ducks[i].turn : 0));
        const double miss = describe_bay(plan, i, strip->bays[i], direction, piece);
        piece->span[0] = passed / perimeter;
        passed += strip->ducks[i].chord;
        piece->span[1] = passed / perimeter;
        piece->residuals.r4 = miss / piece->length;
        piece->residuals.max_deviation = miss;
        piece->solver.name = "newton";
        piece->solver.iterations = strip->iterations;
        result->max_deviation = greater(result->max_deviation, miss);
    }
}

/* Each weld makes two numbers equal if they are already so to the precision. */

static bool weld_angle(double *angle, double wanted) {
    const double nearest = unwrapped(wanted, *angle);
    if (!(fabs(*angle - nearest) <= PRECISION))
        return false;
    *angle = nearest;
    return true;
}

static bool weld_curvature(double *curvature, double wanted, double length) {
    if (!(fabs(*curvature - wanted) * length <= PRECISION))
        return false;
    *curvature = wanted;
    return true;
}

/* A short piece's curvature is less precise than its long neighbour's, and takes that one's value. */
static elastica_joint weld_joint(elastica_piece *before, elastica_piece *after) {
    if (!weld_angle(&after->start.angle, before->end.angle))
        return ELASTICA_JOINT_CORNER;
    const bool welded = before->length < after->length
                            ? weld_curvature(&before->end.curvature, after->start.curvature, before->length)
                            : weld_curvature(&after->start.curvature, before->end.curvature, after->length);
    return welded ? ELASTICA_JOINT_G2 : ELASTICA_JOINT_G1;
}

static bool weld_end(elastica_state *end, double length, bool clamped, double angle) {
    return clamped ? weld_angle(&end->angle, angle) : weld_curvature(&end->curvature, 0, length);
}

/* Returns the first piece that breaks a promise, or their number where none does. */
static size_t weld_pieces(const layout *plan, elastica_result *result) {
    const elastica_spline_options *options = &plan->options;
    size_t loose = result->count;
    for (size_t i = result->count; i--;) {
        elastica_piece *piece = &result->pieces[i];
        bool tight = piece->residuals.r4 <= PRECISION;
        if (i == 0 && !options->closed)
            tight &= weld_end(&piece->start, piece->length, options->clamp_start, options->start_angle);
        if (i + 1 == result->count && !options->closed) {
            tight &= weld_end(&piece->end, piece->length, options->clamp_end, options->end_angle);
        } else {
            piece->joint = weld_joint(piece, &result->pieces[point_after(plan, i)]);
            tight &= piece->joint == ELASTICA_JOINT_G2;
        }
        if (!tight)
            loose = i;
    }
    return loose;
}

static void finish_piece(elastica_piece *piece, double stiffness, bool converged) {
    piece->solver.converged = converged;
    if (stiffness == 0)
        return;
    elastica_clamp *clamps = piece->blade.clamps;
    clamps[0].state = piece->start;
    clamps[0].moment = 0 - stiffness * piece->start.curvature; /* no −0 */
    clamps[1].state = piece->end;
    clamps[1].moment = stiffness * piece->end.curvature;
}

static elastica_status refuse_bay(const layout *plan, size_t index, elastica_error *error) {
    const elastica_spline_options *options = &plan->options;
    const bool at_clamp =
        (index == 0 && options->clamp_start) || (index + 1 == bay_count(plan) && options->clamp_end);
    char field[sizeof error->field];
    (void)snprintf(field, sizeof field, "points/%zu", index);
    return fail(error, ELASTICA_NOT_CONVERGED, field,
                "no batten stays put between points %zu and %zu: the turn is too sharp, and it slides out "
                "through the ducks; add a point between them, or %s",
                index, point_after(plan, index),
                at_clamp ? "turn the clamp towards its neighbour" : "ease the turn");
}

static elastica_status bend_and_describe(const layout *plan, batten *strip, elastica_result **result,
                                         elastica_error *error) {
    const elastica_status status = batten_bend(strip, deadline_after(plan->options.timeout_ms));
    if (status != ELASTICA_OK && status != ELASTICA_NOT_CONVERGED)
        return fail_plainly(error, status);
    *result = result_new(strip->bay_count);
    if (!*result)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    describe_bays(plan, strip, *result);
    const size_t unwelded = weld_pieces(plan, *result);
    const size_t loose = status ? strip->loose_bay : unwelded;
    const bool converged = loose == strip->bay_count;
    for (size_t i = 0; i < strip->bay_count; i++)
        finish_piece(&(*result)->pieces[i], plan->options.stiffness, converged);
    return converged ? ELASTICA_OK : refuse_bay(plan, loose, error);
}

elastica_status elastica_spline(const elastica_point *points, size_t count,
                                const elastica_spline_options *options, elastica_result **result,
                                elastica_error *error) {
    if (!result)
        return fail(error, ELASTICA_INVALID, "result", "result must not be NULL");
    *result = NULL;
    layout plan = {.points = points, .count = count};
    elastica_status status = read_options(options, &plan.options, error);
    if (!status)
        status = check_points(&plan, error);
    if (status)
        return status;

    duck_layout *ducks = calloc(plan.count, sizeof *ducks);
    bay *bays = calloc(plan.count, sizeof *bays);
    if (ducks && bays) {
        place_ducks(&plan, ducks);
        batten strip = {
            .ducks = ducks, .duck_count = plan.count, .bay_count = bay_count(&plan), .bays = bays};
        status = bend_and_describe(&plan, &strip, result, error);
    } else {
        status = fail_plainly(error, ELASTICA_NO_MEMORY);
    }
    free(ducks);
    free(bays);
    return status;
}

/* A piece's clamps hold what the duck puts on that piece. The duck takes the opposite, from both sides. */
bool elastica_spline_duck(const elastica_result *result, size_t index, elastica_duck *duck) {
    const size_t count = elastica_result_count(result);
    const bool closed = count > 0 && result->pieces[count - 1].joint != ELASTICA_JOINT_NONE;
    if (count == 0 || index > (closed ? count - 1 : count))
        return false;
    const elastica_piece *after = elastica_result_piece(result, index);
    const elastica_piece *before = index > 0 || closed ? &result->pieces[(index + count - 1) % count] : NULL;
    const elastica_clamp none = {0};
    const elastica_clamp *leaving = after ? &after->blade.clamps[0] : &none;
    const elastica_clamp *arriving = before ? &before->blade.clamps[1] : &none;
    *duck = (elastica_duck){
        .state = index < count ? result->pieces[index].start : result->pieces[count - 1].end,
        .force = {0 - leaving->force.x - arriving->force.x, 0 - leaving->force.y - arriving->force.y},
        .moment = 0 - leaving->moment - arriving->moment};
    return true;
}
