/* A piece from its definition: its seven parameters, or its start, length and force. */
#include "blade/inputs.h"
#include "core/error.h"
#include "core/options.h"
#include "core/result.h"
#include "paper/params.h"
#include "piece/piece.h"

/* Curvature times length; this bounds the work of sampling a piece. */
static const double MAX_TURNING = 1000;

/* A piece that was at the force bound may come back a rounding error above it. */
static const double ROUNDING = 1 + 1e-9;

static elastica_status result_for(const bare_piece *bare, const elastica_options *given,
                                  elastica_result **result, elastica_error *error) {
    elastica_options options;
    elastica_piece piece;
    elastica_status status = options_resolve(given, &options, error);
    if (!status)
        status = piece_describe(&piece, bare, (local_frame){0, 1}, options.blade, error);
    if (status)
        return status;
    *result = result_new(1);
    if (!*result)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    (*result)->pieces[0] = piece;
    return ELASTICA_OK;
}

static elastica_status check_params(elastica_params params, elastica_error *error) {
    const input_range ranges[] = {
        {"params/k", params.k, 1 / LARGEST_NUMBER, 1e12},
        {"params/s0", params.s0, -1e6 / greater(params.k, 1), 1e6 / greater(params.k, 1)},
        {"params/ell", params.ell, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"params/scale", params.scale, 1 / LARGEST_NUMBER, LARGEST_NUMBER},
        {"params/phi", params.phi, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"params/x0", params.x0, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"params/y0", params.y0, -LARGEST_NUMBER, LARGEST_NUMBER},
    };
    const elastica_status status = check_inputs(ranges, sizeof ranges / sizeof *ranges, error);
    if (status)
        return status;
    if (!(fabs(params.ell) > 1e-9 * fabs(params.s0) && params.scale * fabs(params.ell) >= 1 / LARGEST_NUMBER))
        return fail(error, ELASTICA_INVALID, "params/ell",
                    "ell is %g, which leaves the piece no length that can be told from rounding", params.ell);
    if (params.ell * params.ell > MAX_FORCE * ROUNDING)
        return fail(
            error, ELASTICA_INVALID, "params/ell",
            "ell is %g, and past ±%g a piece is too sensitive to its end values; evaluate it in parts",
            params.ell, sqrt(MAX_FORCE));
    if (2 * params.k * fabs(params.ell) > MAX_TURNING)
        return fail(error, ELASTICA_INVALID, "params/ell",
                    "the piece turns by about %g radians, and at most %g are allowed; evaluate it in parts",
                    2 * params.k * fabs(params.ell), MAX_TURNING);
    return ELASTICA_OK;
}

elastica_status elastica_evaluate_params(elastica_params params, const elastica_options *options,
                                         elastica_result **result, elastica_error *error) {
    *result = NULL;
    elastica_status status = check_params(params, error);
    if (status)
        return status;
    bare_piece piece = piece_of_params(params);
    elliptic_wave wave;
    wave_init(&wave, piece.shape);
    const double turned = wave_state_at(&wave, -0.5).angle;
    piece.angle = wrap_angle(piece.angle + turned) - turned; /* so that the piece starts within ±π */
    status = result_for(&piece, options, result, error);
    if (*result) {
        (*result)->pieces[0].params = params;
        (*result)->pieces[0].kind = params.k < 1 ? ELASTICA_INFLECTIONAL : ELASTICA_NON_INFLECTIONAL;
    }
    return status;
}

static elastica_status check_start(elastica_state start, double length, elastica_point force,
                                   elastica_error *error) {
    const input_range ranges[] = {
        {"start/point/0", start.point.x, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"start/point/1", start.point.y, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"start/angle", start.angle, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"length", length, 1 / LARGEST_NUMBER, LARGEST_NUMBER},
        {"start/curvature", start.curvature, -MAX_TURNING / length, MAX_TURNING / length},
    };
    const elastica_status status = check_inputs(ranges, sizeof ranges / sizeof *ranges, error);
    const double load = hypot(force.x, force.y) * length * length;
    if (!status && !(load <= MAX_FORCE * ROUNDING))
        return fail(error, ELASTICA_INVALID, "force",
                    "|force| times length squared is %g, and past %g a piece is too sensitive to its start; "
                    "evaluate it in parts",
                    load, MAX_FORCE);
    return status;
}

elastica_status elastica_evaluate_start(elastica_state start, double length, elastica_point force,
                                        const elastica_options *options, elastica_result **result,
                                        elastica_error *error) {
    *result = NULL;
    elastica_status status = check_start(start, length, force, error);
    if (status)
        return status;
    const piece_state state = {vec_from(start.point), vec_heading(start.angle), start.angle, start.curvature};
    bare_piece piece = piece_around(state, vec_from(force), length);
    if (piece.shape.m == 0 && fabs(piece.shape.b) < 1e-15 * fabs(piece.shape.a))
        piece.shape.b = 0; /* or tension would bend a line by this rounding error */
    piece = piece_centred_at(&piece, 0.5);
    status = result_for(&piece, options, result, error);
    if (*result) {
        (*result)->pieces[0].start = start;
        (*result)->pieces[0].force = force;
    }
    return status;
}
