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
static rod rod_mapped(rod given, vec factor, vec shift) {
    return (rod){given.shape, shift + factor * given.middle, given.angle + carg(factor),
                 given.length * vec_length(factor)};
}

/* `origin` is that of the piece's own curve. */
static part part_moved(const elastica_piece *piece, vec origin, const rigid_motion *motion, double scale) {
    rod moved = piece_rod(piece);
    moved.middle -= origin;
    if (motion->mirrored)
        moved = (rod){
            {-moved.shape.m, moved.shape.a, -moved.shape.b}, conj(moved.middle), -moved.angle, moved.length};
    return (part){.rod = rod_mapped(moved, motion->rotation / scale, motion->shift / scale),
                  .from = piece->span[0],
                  .to = piece->span[1],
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
static run_end end_of_run(const path *source, const elastica_options *options, size_t index) {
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
static void pin_run(part *parts, size_t count, run_end start, run_end end) {
    const vec own_start = rod_at(&parts[0].rod, -0.5).point;
    const vec own_end = rod_at(&parts[count - 1].rod, 0.5).point;
    const vec new_start = start.pinned ? start.point : own_start;
    const vec new_end = end.pinned ? end.point : own_end;
    const vec chord = own_end - own_start;
    const bool keeps_chord = vec_length(new_end - new_start - chord) <= IN_PLACE || new_end == new_start;
    const vec factor = keeps_chord ? 1 : (new_end - new_start) / chord;

    const double from = parts[0].from;
    const double stretch = (end.s - start.s) / (parts[count - 1].to - from);
    for (size_t i = 0; i < count; i++) {
        parts[i].rod = rod_mapped(parts[i].rod, factor, new_start - factor * own_start);
        parts[i].from = i == 0 ? start.s : parts[i - 1].to;
        parts[i].to = i + 1 == count ? end.s : start.s + stretch * (parts[i].to - from);
    }
}

/* False where the copy has not the original's number of corners. */
static bool pin_runs(const path *source, const elastica_options *options, part *parts, size_t count) {
    size_t corners = 0;
    for (size_t i = 0; i < count; i++)
        if (parts[i].joint == HOLD_POINT)
            corners++;
    if (corners != source->corner_count)
        return false;
    size_t run = 0;
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        if (parts[i].joint >= HOLD_TANGENT)
            continue;
        pin_run(parts + first, i + 1 - first, end_of_run(source, options, run),
                end_of_run(source, options, run + 1));
        first = i + 1;
        run++;
    }
    return true;
}

/* Stops at the first part that is too far off. */
static bool measure_parts(const path *source, double tolerance, part *parts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        part *measured = &parts[i];
        if (!(measured->rod.length > 0 && measured->rod.length < 2))
            return false; /* a loop's tiny chord has blown it up */
        measured->deviation = deviation_of(source, measured->from, measured->to, &measured->rod, 1).distance;
        if (!(measured->deviation <= tolerance))
            return false;
    }
    return true;
}

elastica_result *fit_as_copy(const elastica_curve *curve, const sheet_path *original,
                             const elastica_options *options) {
    path source;
    if (path_init(&source, curve, options->corner_angle_deg * M_PI / 180, options->tolerance, NULL))
        return NULL;
    rigid_motion motion;
    motion_between(original->curve, curve, &motion);
    motion.shift += curve->origin - source.frame.origin;

    const size_t count = original->result->count;
    part *parts = malloc(count * sizeof *parts);
    for (size_t i = 0; parts && i < count; i++)
        parts[i] =
            part_moved(&original->result->pieces[i], original->curve->origin, &motion, source.frame.scale);

    elastica_result *result = NULL;
    const double tolerance = options->tolerance / source.frame.scale - 2 * rounding_of(&source);
    const report carried = {.path = &source, .options = options, .parts = parts, .count = count};
    bool holds = parts && pin_runs(&source, options, parts, count) &&
                 measure_parts(&source, tolerance, parts, count) &&
                 report_result(&carried, &result, NULL) == ELASTICA_OK;
    if (holds && options->blade.length > 0)
        holds = measure_reach(&source, (pieces_of_path){result->pieces, result->count, 1, false});
    if (!holds) {
        elastica_result_free(result);
        result = NULL;
    }
    free(parts);
    path_release(&source);
    return result;
}
