/* elastica_fit(): chooses between one piece and many, and between our methods and the paper's. */
#include "blade/reach.h"
#include "core/error.h"
#include "core/options.h"
#include "core/result.h"
#include "curve/deviation.h"
#include "fit/report.h"
#include "fit/single.h"
#include "paper/reference.h"
#include "segment/segment.h"

static fitted_piece reference_piece(const single_task *task) {
    const fit_target *target = task->target;
    const reference_fit fit = reference_fit_to(target, task->ring ? ELASTICA_ENDS_TANGENTS : task->ends,
                                               task->options->norm, task->due);
    return (fitted_piece){piece_out_of(target->frame, fit.bare), FORM_ANY, task->from, task->to,
                          .solver =
                              fit.ran_ipopt ? by_ipopt(fit.iterations, fit.converged) : by_closed_form()};
}

/* A closed path is opened at its sharpest corner. Without one it is a ring. */
static elastica_status fit_one(const source_path *path, const elastica_options *options, deadline due,
                               elastica_result **result, elastica_error *error) {
    single_task task = {.path = path, .ends = options->ends, .options = options, .due = due};
    hold seam = HOLD_NOTHING;
    if (path->closed) {
        size_t sharpest = 0;
        for (size_t i = 1; i < path->corner_count; i++)
            sharpest = path->corners[i].turn > path->corners[sharpest].turn + 1e-9 ? i : sharpest;
        task.ring = !path->corner_count;
        task.from = task.ring ? 0 : path->corners[sharpest].s;
        task.ends = ELASTICA_ENDS_POINTS;
        seam = !task.ring                                 ? HOLD_POINT
               : options->continuity == ELASTICA_JOINT_G2 ? HOLD_CURVATURE
                                                          : HOLD_TANGENT;
    }
    task.to = task.from + 1;
    fit_target target;
    if (!target_init(&target, path, task.from, task.to))
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    const paper_guess guess = paper_guess_for(&target);
    task.target = &target;
    task.guess = &guess;
    fitted_piece only =
        options->method == ELASTICA_METHOD_REFERENCE ? reference_piece(&task) : single_fit(&task);
    only.joint = seam;
    only.deviation = deviation_about(path, only.from, only.to, &only.bare, 1, only.deviation).distance;
    const elastica_status status =
        deadline_passed(due)
            ? fail_plainly(error, ELASTICA_TIMEOUT)
            : report_result(&(fit_report){path, options, &only, 1, &target, &guess}, result, error);
    target_release(&target);
    return status;
}

static elastica_status fit_many(const source_path *path, const elastica_options *options, deadline due,
                                elastica_result **result, elastica_error *error) {
    if (options->method == ELASTICA_METHOD_REFERENCE && options->continuity == ELASTICA_JOINT_G2)
        return fail(error, ELASTICA_INVALID, "continuity",
                    "the reference method matches tangents only; use g1, or another method for g2");
    piece_list pieces = {0};
    const double tolerance = options->tolerance / path->frame.scale - 2 * rounding_of(path);
    elastica_status status = segment_path(path, options, tolerance, due, &pieces);
    if (status == ELASTICA_TOO_LARGE)
        fail(error, status, options->pieces ? "pieces" : "tolerance",
             "this needs more than the %zu pieces that are allowed; raise the tolerance or ease the limits",
             options->max_pieces);
    else if (status)
        fail_plainly(error, status);
    else
        status =
            report_result(&(fit_report){path, options, pieces.at, pieces.count, NULL, NULL}, result, error);
    if (!status && options->pieces && pieces.count != options->pieces)
        status =
            fail(error, ELASTICA_NOT_CONVERGED, "pieces",
                 "no fit of %zu pieces was found, and the best attempt has %zu; ask for that many, or ease "
                 "the ends, continuity or limits",
                 options->pieces, pieces.count);
    pieces_release(&pieces);
    return status;
}

elastica_status elastica_fit(const elastica_curve *curve, const elastica_options *options,
                             elastica_result **result, elastica_error *error) {
    if (result)
        *result = NULL;
    if (!curve || !result)
        return fail(error, ELASTICA_INVALID, curve ? "result" : "curve", "curve and result must not be NULL");
    elastica_options all;
    elastica_status status = options_resolve(options, &all, error);
    if (status)
        return status;
    const deadline due = deadline_after(all.timeout_ms);
    source_path path;
    status = path_init(&path, curve, all.corner_angle_deg * M_PI / 180, all.tolerance, error);
    if (status)
        return status;
    status = (all.tolerance > 0 || all.pieces > 1 ? fit_many : fit_one)(&path, &all, due, result, error);
    if (*result && all.blade.length > 0 &&
        !measure_reach(&path, (pieces_of_path){(*result)->pieces, (*result)->count, 1, false}))
        status = fail_plainly(error, ELASTICA_NO_MEMORY);
    path_release(&path);
    return status;
}
