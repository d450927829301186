/* elastica_solve(): the stable shapes of a blade between two clamps, as pieces. */
#include "blade/equilibria.h"
#include "blade/inputs.h"
#include "core/error.h"
#include "core/options.h"
#include "core/result.h"
#include "piece/piece.h"
#include "piece/properties.h"

#include <float.h>
#include <stdlib.h>

/* How closely a shape meets the clamps, in radians and as a share of its length. */
static const double ACCURACY = 1e-10;

typedef struct {
    elastica_state start, end;
    double length, stiffness;
} set_up;

static elastica_status check_set_up(const set_up *setting, elastica_error *error) {
    const input_range ranges[] = {
        {"start/point/0", setting->start.point.x, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"start/point/1", setting->start.point.y, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"start/angle", setting->start.angle, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"end/point/0", setting->end.point.x, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"end/point/1", setting->end.point.y, -LARGEST_NUMBER, LARGEST_NUMBER},
        {"end/angle", setting->end.angle, -LARGEST_ANGLE, LARGEST_ANGLE},
        {"length", setting->length, 1 / LARGEST_NUMBER, LARGEST_NUMBER},
    };
    return check_inputs(ranges, sizeof ranges / sizeof *ranges, error);
}

/* A taut blade's clamps do not tell its tension, so it gets none: the cubic between their angles. */
static bool relaxed_shape(blade_clamping clamping, double allowed, piece_shape *shape) {
    const double bow = clamping.end - clamping.start;
    const double twist = clamping.start + clamping.end;
    *shape = greater(fabs(clamping.start), fabs(clamping.end)) <= ACCURACY / 2
                 ? (piece_shape){0, 0, 0}
                 : (piece_shape){bow, 0, 6 * twist};
    return fabs(bow) + fabs(twist) < 1e-4 &&
           pose_error(shot_of(*shape).pose, clamping_pose(clamping, 0)) <= allowed;
}

static int by_energy(const void *a, const void *b) {
    const double first = ((const elastica_piece *)a)->bending_energy;
    const double second = ((const elastica_piece *)b)->bending_energy;
    return order_of(first, second);
}

static bool within_bound(piece_shape shape) {
    return vec_length(vec_of(shape.a, shape.b)) <= MAX_FORCE * (1 + 1e-9);
}

/* Drops the shapes past the force bound; and all, if that would hide the one that the blade prefers. */
static int keep_within_bound(piece_shape *shapes, int count) {
    double least_kept = INFINITY;
    double least_dropped = INFINITY;
    int kept = 0;
    for (int i = 0; i < count; i++) {
        double *least = within_bound(shapes[i]) ? &least_kept : &least_dropped;
        *least = lesser(*least, shape_bending_of(shapes[i]).bending_energy);
        if (within_bound(shapes[i]))
            shapes[kept++] = shapes[i];
    }
    return least_dropped < least_kept * (1 - 1e-6) ? 0 : kept;
}

/* The piece's ends are the clamps to the bit, but for whole turns in the last angle. */
static elastica_status describe(elastica_piece *piece, piece_shape shape, const set_up *setting,
                                elastica_error *error) {
    elliptic_wave wave;
    wave_init(&wave, shape);
    const piece_state first = wave_state_at(&wave, -0.5);
    const double angle = setting->start.angle - first.angle;
    const bare_piece bare = {
        shape, vec_from(setting->start.point) - setting->length * vec_heading(angle) * first.point, angle,
        setting->length};
    const elastica_status status =
        piece_describe(piece, &bare, (local_frame){0, 1}, (elastica_blade){0, setting->stiffness}, error);
    const double loops = nearbyint((piece->end.angle - setting->end.angle) / (2 * M_PI));
    piece->start = (elastica_state){setting->start.point, setting->start.angle, piece->start.curvature};
    piece->end =
        (elastica_state){setting->end.point, setting->end.angle + 2 * M_PI * loops, piece->end.curvature};
    if (setting->stiffness > 0) {
        piece->blade.clamps[0].state = piece->start;
        piece->blade.clamps[1].state = piece->end;
    }
    return status;
}

static elastica_status find_shapes(const set_up *setting, deadline due, piece_shape *shapes, int *count,
                                   elastica_error *error) {
    const vec start = vec_from(setting->start.point);
    const vec end = vec_from(setting->end.point);
    const vec chord = end - start;
    const double apart = cabs(chord);
    const double direction = carg(chord);
    const blade_clamping clamping = {wrap_angle(setting->start.angle - direction),
                                     wrap_angle(setting->end.angle - direction), 1 - apart / setting->length};
    const double rounding = lesser(DBL_EPSILON * (16 + (cabs(start) + cabs(end)) / setting->length), 1e-7);
    if (clamping.slack < -(ACCURACY + rounding))
        return fail(error, ELASTICA_INVALID, "length",
                    "the clamps are %.12g apart, further than the length %.12g; move them closer or use a "
                    "longer blade",
                    apart, setting->length);
    const elastica_status status =
        clamping.slack > rounding ? find_equilibria(clamping, due, shapes, count) : ELASTICA_OK;
    if (status)
        return fail_plainly(error, status);
    *count = keep_within_bound(shapes, *count);
    if (*count == 0)
        *count = relaxed_shape(clamping, ACCURACY + rounding, shapes);
    if (*count > 0)
        return ELASTICA_OK;
    if (clamping.slack > 0.6) /* there is room for any shape */
        return fail(error, ELASTICA_NOT_CONVERGED, "",
                    "no shape between these clamps is strictly stable; move or turn a clamp a little");
    return fail(
        error, ELASTICA_INVALID, "length",
        "a blade of length %.12g is too taut between clamps %.12g apart at these angles: |force| times "
        "length squared would pass %g; use a longer blade, or turn the clamps towards each other",
        setting->length, apart, MAX_FORCE);
}

elastica_status elastica_solve(elastica_state start, elastica_state end, double length,
                               const elastica_options *options, elastica_result **result,
                               elastica_error *error) {
    *result = NULL;
    elastica_options resolved;
    elastica_status status = options_resolve(options, &resolved, error);
    const set_up setting = {start, end, length, resolved.blade.stiffness};
    piece_shape shapes[MAX_EQUILIBRIA];
    int count = 0;
    if (!status)
        status = check_set_up(&setting, error);
    if (!status)
        status = find_shapes(&setting, deadline_after(resolved.timeout_ms), shapes, &count, error);
    if (status)
        return status;
    elastica_result *found = result_new(count);
    if (!found)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    for (int i = 0; i < count && !status; i++)
        status = describe(&found->pieces[i], shapes[i], &setting, error);
    if (status) {
        elastica_result_free(found);
        return status;
    }
    qsort(found->pieces, count, sizeof *found->pieces, by_energy);
    *result = found;
    return ELASTICA_OK;
}
