#include "sheet/copy.h"

#include "blade/reach.h"
#include "core/result.h"
#include "curve/deviation.h"
#include "curve/input/curve.h"
#include "fit/report.h"
#include "piece/piece.h"
#include "sheet/repeats.h"

#include <stdlib.h>

/* Ends that are this near their places, in lengths of the path, are off by rounding alone. */
static const double IN_PLACE = 1e-14;

static hold hold_of(elastica_joint joint) {
    static const hold holds[] = {[ELASTICA_JOINT_NONE] = HOLD_NOTHING,
                                 [ELASTICA_JOINT_CORNER] = HOLD_POINT,
                                 [ELASTICA_JOINT_G1] = HOLD_TANGENT,
                                 [ELASTICA_JOINT_G2] = HOLD_CURVATURE};
    return holds[joint];
}

/* z → shift + factor · z takes an elastica to an elastica, and keeps G1 and G2 joints. */
static bare_piece piece_mapped(bare_piece given, vec factor, vec shift) {
    return (bare_piece){given.shape, shift + factor * given.middle, given.angle + carg(factor),
                        given.length * vec_length(factor)};
}

/* `origin` is that of the piece's own curve. */
static fitted_piece fitted_piece_moved(const elastica_piece *piece, vec origin, const rigid_motion *motion,
                                       double scale) {
    bare_piece moved = bare_piece_of(piece);
    moved.middle -= origin;
    if (motion->mirrored)
        moved = (bare_piece){
            {-moved.shape.m, moved.shape.a, -moved.shape.b}, conj(moved.middle), -moved.angle, moved.length};
    return (fitted_piece){.bare = piece_mapped(moved, motion->rotation / scale, motion->shift / scale),
                          .from = piece->span[0],
                          .to = piece->span[1],
                          .deviation = piece->residuals.max_deviation / scale,
                          .joint = hold_of(piece->joint),
                          .solver = {piece->solver.name, piece->solver.iterations, piece->solver.converged}};
}

/* Where a run starts or ends on the copy. */
typedef struct {
    double s;
    vec point;
    bool pinned;
} run_end;

/* The start of run `index`, which for the number of runs is the end of the last. */
static run_end end_of_run(const source_path *source, const elastica_options *options, size_t index) {
    const bool pins_ends = options->ends != ELASTICA_ENDS_FREE;
    if (!source->closed && index == 0)
        return (run_end){0, path_beside(source, 0, 1).point, pins_ends};
    if (!source->closed && index > source->corner_count)
        return (run_end){1, path_beside(source, 1, -1).point, pins_ends};
    const bool is_past_start = source->closed && index == source->corner_count;
    const size_t corner = source->closed ? index : index - 1;
    const double s = source->corners[is_past_start ? 0 : corner].s;
    return (run_end){is_past_start ? s + 1 : s, path_beside(source, s, 1).point, true};
}

/* A copy's coordinates are rounded in their own way, so its corners are not quite where the motion puts the
 * original's. The run is stretched and turned by that little. */
static void pin_run(fitted_piece *pieces, size_t count, run_end start, run_end end) {
    const vec own_start = piece_at(&pieces[0].bare, -0.5).point;
    const vec own_end = piece_at(&pieces[count - 1].bare, 0.5).point;
    const vec new_start = start.pinned ? start.point : own_start;
    const vec new_end = end.pinned ? end.point : own_end;
    const vec chord = own_end - own_start;
    const bool keeps_chord = vec_length(new_end - new_start - chord) <= IN_PLACE || new_end == new_start;
    const vec factor = keeps_chord ? 1 : (new_end - new_start) / chord;

    const double from = pieces[0].from;
    const double stretch = (end.s - start.s) / (pieces[count - 1].to - from);
    for (size_t i = 0; i < count; i++) {
        pieces[i].bare = piece_mapped(pieces[i].bare, factor, new_start - factor * own_start);
        pieces[i].from = i == 0 ? start.s : pieces[i - 1].to;
        pieces[i].to = i + 1 == count ? end.s : start.s + stretch * (pieces[i].to - from);
    }
}

/* False where the copy has not the original's number of corners. */
static bool pin_runs(const source_path *source, const elastica_options *options, fitted_piece *pieces,
                     size_t count) {
    size_t corners = 0;
    for (size_t i = 0; i < count; i++)
        if (pieces[i].joint == HOLD_POINT)
            corners++;
    if (corners != source->corner_count)
        return false;
    size_t run = 0;
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        if (pieces[i].joint >= HOLD_TANGENT)
            continue;
        pin_run(pieces + first, i + 1 - first, end_of_run(source, options, run),
                end_of_run(source, options, run + 1));
        first = i + 1;
        run++;
    }
    return true;
}

/* Stops at the first part that is too far off. */
static bool measure_pieces(const source_path *source, double tolerance, fitted_piece *pieces, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fitted_piece *measured = &pieces[i];
        if (!(measured->bare.length > 0 && measured->bare.length < 2))
            return false; /* a loop's tiny chord has blown it up */
        measured->deviation =
            deviation_about(source, measured->from, measured->to, &measured->bare, 1, measured->deviation)
                .distance;
        if (!(measured->deviation <= tolerance))
            return false;
    }
    return true;
}

elastica_result *fit_as_copy(const elastica_curve *curve, const sheet_path *original,
                             const elastica_options *options) {
    source_path source;
    if (path_init(&source, curve, options->corner_angle_deg * M_PI / 180, options->tolerance, NULL))
        return NULL;
    rigid_motion motion;
    motion_between(original->curve, curve, &motion);
    motion.shift += curve->origin - source.frame.origin;

    const size_t count = original->result->count;
    fitted_piece *pieces = malloc(count * sizeof *pieces);
    for (size_t i = 0; pieces && i < count; i++)
        pieces[i] = fitted_piece_moved(&original->result->pieces[i], original->curve->origin, &motion,
                                       source.frame.scale);

    elastica_result *result = NULL;
    const double tolerance = options->tolerance / source.frame.scale - 2 * rounding_of(&source);
    const fit_report carried = {.path = &source, .options = options, .pieces = pieces, .count = count};
    bool holds = pieces && pin_runs(&source, options, pieces, count) &&
                 measure_pieces(&source, tolerance, pieces, count) &&
                 report_result(&carried, &result, NULL) == ELASTICA_OK;
    if (holds && options->blade.length > 0)
        holds = measure_reach(&source, (pieces_of_path){result->pieces, result->count, 1, false});
    if (!holds) {
        elastica_result_free(result);
        result = NULL;
    }
    free(pieces);
    path_release(&source);
    return result;
}
