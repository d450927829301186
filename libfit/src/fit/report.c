#include "fit/report.h"

#include "core/error.h"
#include "core/result.h"
#include "curve/deviation.h"
#include "piece/piece.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* What joints and pinned ends hold to, in radians and in lengths of a piece. */
static const double PRECISION = 1e-9;

double rounding_of(const source_path *path) {
    return DBL_EPSILON * vec_length(path->frame.origin) / path->frame.scale;
}

static void set_residuals(elastica_piece *piece, const fit_target *target, const paper_guess *guess,
                          const bare_piece *bare) {
    const bare_piece local = piece_into(target->frame, *bare);
    piece->residuals.r1 = guess->r1;
    piece->residuals.r2 = guess->r2;
    piece->residuals.r3 = guess->r3;
    piece->residuals.r4_initial = guess->r4;
    piece->residuals.r4 = target_r4(target, &local);
}

bool add_span_residuals(elastica_piece *piece, const source_path *path, const bare_piece *bare) {
    fit_target target;
    if (!target_init(&target, path, piece->span[0], piece->span[1]))
        return false;
    const paper_guess guess = paper_guess_for(&target);
    set_residuals(piece, &target, &guess, bare);
    target_release(&target);
    return true;
}

/* A piece whose blade cannot be worked out is described without it, and `blade_error` says why. */
static bool describe(const fit_report *report, size_t i, elastica_piece *piece, elastica_error *blade_error) {
    static const elastica_joint joints[] = {ELASTICA_JOINT_NONE, ELASTICA_JOINT_CORNER, ELASTICA_JOINT_G1,
                                            ELASTICA_JOINT_G2};
    const fitted_piece *fitted = &report->pieces[i];
    const local_frame frame = report->path->frame;
    if (piece_describe(piece, &fitted->bare, frame, report->options->blade, blade_error))
        piece_describe(piece, &fitted->bare, frame, (elastica_blade){0}, NULL);
    const double wanted = i && fitted[-1].joint >= HOLD_TANGENT ? piece[-1].end.angle : 0;
    piece_unwrap(piece, wanted);
    piece->span[0] = fitted->from;
    piece->span[1] = fitted->to;
    piece->joint = joints[fitted->joint];
    piece->residuals.max_deviation = (fitted->deviation + rounding_of(report->path)) * frame.scale;
    piece->solver.name = fitted->solver.name;
    piece->solver.iterations = fitted->solver.iterations;
    piece->solver.converged = fitted->solver.converged;
    if (!report->target)
        return add_span_residuals(piece, report->path, &fitted->bare);
    set_residuals(piece, report->target, report->guess, &fitted->bare);
    return true;
}

/* Makes `point` equal to `wanted`, if it is already so to the precision. */
static bool weld(const fit_report *report, elastica_point *point, elastica_point wanted, double length) {
    const double slack =
        PRECISION * length + (4 * rounding_of(report->path) + 4e-15) * report->path->frame.scale;
    if (!(vec_length(vec_from(*point) - vec_from(wanted)) <= slack))
        return false;
    *point = wanted;
    return true;
}

/* A sliver's curvature is far less precise than its long neighbour's, and takes that one's value. */
static bool weld_curvature(elastica_piece *a, elastica_piece *b) {
    if (!(fabs(a->end.curvature - b->start.curvature) * lesser(a->length, b->length) <= PRECISION))
        return false;
    a->end.curvature = b->start.curvature = a->length < b->length ? b->start.curvature : a->end.curvature;
    return true;
}

static bool joint_holds(const fit_report *report, elastica_piece *a, elastica_piece *b) {
    const double length = greater(a->length, b->length);
    return weld(report, &b->start.point, a->end.point, length) &&
           (a->joint < ELASTICA_JOINT_G1 || fabs(wrap_angle(a->end.angle - b->start.angle)) <= PRECISION) &&
           (a->joint < ELASTICA_JOINT_G2 || weld_curvature(a, b)) &&
           (a->joint != ELASTICA_JOINT_G1 || report->options->continuity == ELASTICA_JOINT_G1);
}

static bool end_holds(const fit_report *report, elastica_piece *piece, int end) {
    elastica_state *state = end ? &piece->end : &piece->start;
    if (report->path->closed || report->options->ends == ELASTICA_ENDS_FREE)
        return true;
    return weld(report, &state->point, end ? report->path->last : report->path->first, piece->length) &&
           (report->options->ends == ELASTICA_ENDS_POINTS ||
            fabs(vec_turn(path_beside(report->path, end, end ? -1 : 1).tangent, vec_heading(state->angle))) <=
                PRECISION);
}

/* The first piece that did not converge or does not meet its neighbours; `count` where all do. */
static size_t first_loose(const fit_report *report, elastica_result *result) {
    size_t loose = report->count;
    for (size_t i = report->count; i--;) {
        elastica_piece *piece = &result->pieces[i];
        bool tight =
            (i > 0 || end_holds(report, piece, 0)) && (i + 1 < report->count || end_holds(report, piece, 1));
        tight &= !piece->joint || joint_holds(report, piece, &result->pieces[(i + 1) % report->count]);
        if (!tight || !piece->solver.converged)
            loose = i;
    }
    return loose;
}

/* Where a path passes near itself, the whole can be closer than a piece is to its own stretch. */
static double whole_deviation(const fit_report *report) {
    const double worst = report->pieces[pieces_worst(report->pieces, report->count)].deviation;
    bare_piece *bare_pieces = report->count > 1 ? malloc(report->count * sizeof *bare_pieces) : NULL;
    if (!bare_pieces)
        return worst;
    for (size_t i = 0; i < report->count; i++)
        bare_pieces[i] = report->pieces[i].bare;
    const double whole = deviation_about(report->path, 0, 1, bare_pieces, report->count, worst).distance;
    free(bare_pieces);
    return whole * 1.025 < worst ? whole : worst;
}

/* The sharpest bend of a piece, or for no_inflection the flattest place. */
static elastica_point trouble_spot(const elastica_piece *piece, const char *field) {
    enum { SPOTS = 65 };
    elastica_state states[SPOTS];
    elastica_piece_sample(piece, SPOTS, states);
    const double sign = !strcmp(field, "limits/max_curvature")   ? 1
                        : !strcmp(field, "limits/no_inflection") ? -1
                                                                 : 0;
    size_t found = SPOTS / 2;
    for (size_t i = 0; i < SPOTS; i++)
        if (sign * fabs(states[i].curvature) > sign * fabs(states[found].curvature))
            found = i;
    return states[found].point;
}

static const char *other_remedy(const elastica_options *options, const char *field) {
    if (options->tolerance > 0)
        return "raise the tolerance";
    if (!strcmp(field, "limits/min_length"))
        return options->pieces > 1 ? "ask for fewer pieces" : "hold the ends less";
    if (options->method == ELASTICA_METHOD_REFERENCE)
        return "use another method, since the reference does not optimise within limits";
    return options->pieces > 1 ? "ask for more pieces" : "give a tolerance so that the path can be split";
}

static elastica_status check_limits(const fit_report *report, const elastica_result *result,
                                    elastica_error *error) {
    const local_limits wanted = limits_for(report->options, report->path->frame.scale);
    for (size_t i = 0; i < report->count && limits_any(&wanted); i++) {
        const char *field = limits_broken_by(&wanted, &report->pieces[i].bare);
        if (!field)
            continue;
        const elastica_piece *piece = &result->pieces[i];
        const elastica_point spot = trouble_spot(piece, field);
        return fail(
            error, ELASTICA_LIMITS_NOT_MET, field,
            "no fit was found that obeys %s near (%.6g, %.6g), from %.4g to %.4g of the path's length, "
            "where the best attempt is %.6g long with curvature up to %.6g; ease it, or %s",
            limit_in_words(field), spot.x, spot.y, piece->span[0], piece->span[1], piece->length,
            piece->max_curvature, other_remedy(report->options, field));
    }
    return ELASTICA_OK;
}

static elastica_status check(const fit_report *report, elastica_result *result,
                             const elastica_error *blade_error, elastica_error *error) {
    const size_t loose = first_loose(report, result);
    const elastica_status status = check_limits(report, result, error);
    if (status)
        return status;
    if (blade_error->status)
        return fail(error, ELASTICA_LIMITS_NOT_MET, "blade/length", "%s", blade_error->message);
    if (report->options->tolerance > 0 && !(result->max_deviation <= report->options->tolerance)) {
        const fitted_piece *worst = &report->pieces[pieces_worst(report->pieces, report->count)];
        return fail(
            error, ELASTICA_TOLERANCE_NOT_MET, "tolerance",
            "the closest fit found deviates by %.3g, from %.4g to %.4g of the path's length; raise the "
            "tolerance of %g",
            result->max_deviation, worst->from, worst->to, report->options->tolerance);
    }
    if (loose < report->count)
        return fail(error, ELASTICA_NOT_CONVERGED, "",
                    "no elastica was found that meets its ends from %.4g to %.4g of the path's length; %s",
                    report->pieces[loose].from, report->pieces[loose].to,
                    report->options->method == ELASTICA_METHOD_REFERENCE ? "try the default method"
                    : report->options->tolerance > 0                     ? "try another tolerance"
                                                     : "hold the ends less, or allow more pieces");
    return ELASTICA_OK;
}

elastica_status report_result(const fit_report *report, elastica_result **result, elastica_error *error) {
    elastica_error blade_error;
    blade_error.status = ELASTICA_OK;
    *result = result_new(report->count);
    bool described = *result;
    for (size_t i = 0; i < report->count && described; i++)
        described = describe(report, i, &(*result)->pieces[i], &blade_error) &&
                    report->pieces[i].deviation < INFINITY;
    if (!described) {
        elastica_result_free(*result);
        *result = NULL;
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    }
    (*result)->max_deviation =
        (whole_deviation(report) + rounding_of(report->path)) * report->path->frame.scale;
    return check(report, *result, &blade_error, error);
}
