#include "surface/measure/motion.h"

/* Places along a piece, and along a band, that are looked at. Both clamps are watched, and the piece's ends
 * and middle. */
enum { BOW_PLACES = 8, CREASE_PLACES = 5, WATCHED = 5, STEPS = 4 };

/* A blade is followed for at most this many radians; it has no clamps to speak of beyond. */
static const double MOST_RADIANS = 1000;

/* The clamps, the piece's ends and its middle. */
static void watch(const piece_pose *pose, const bare_piece *piece, double blade_length,
                  piece_state states[WATCHED]) {
    const double reach =
        clamp(blade_length / piece->length, 1, MOST_RADIANS / (shape_rate(pose->shape) + 1e-9)) / 2;
    piece_sample(piece, (double[]){-reach, -0.5, 0, 0.5, reach}, WATCHED, states);
}

static void add_travel(const strip_sweep *sweep, size_t band, int strip, band_movement *motion) {
    const local_limits *limits = &sweep->layout.limits;
    const chain_seam *first = &sweep->stations[band]->seams[strip];
    const chain_seam *last = &sweep->stations[band + 1]->seams[strip];
    local_limits on_the_way = *limits;
    on_the_way.of.no_inflection &= first->shape.m * last->shape.m > 0; /* or it passes through straight */

    /* Path lengths, so that a clamp which swings out and back, or right round, is seen. */
    double turns[WATCHED] = {0};
    double steps[WATCHED] = {0};
    vec3 points[WATCHED], tangents[WATCHED];
    for (int i = 0; i <= STEPS; i++) {
        const piece_pose pose = sweep_pose(sweep, strip, band, (double)i / STEPS);
        const bare_piece piece = piece_between(pose.shape, 0, pose.end);
        piece_state states[WATCHED];
        watch(&pose, &piece, limits->blade_length, states);
        for (int k = 0; k < WATCHED; k++) {
            const vec3 point = plane_point(&pose.plane, states[k].point);
            const vec3 tangent = plane_vector(&pose.plane, states[k].tangent);
            turns[k] += i ? vec3_angle(tangents[k], tangent) : 0;
            steps[k] += i ? vec3_length(point - points[k]) : 0;
            points[k] = point;
            tangents[k] = tangent;
        }
        if (!motion->broken && i % STEPS && (motion->broken = limits_broken_by(&on_the_way, &piece)))
            motion->point = points[WATCHED / 2];
    }
    for (int k = 0; k < WATCHED; k++) {
        if (turns[k] > motion->turn && !motion->broken)
            motion->point = points[WATCHED / 2];
        motion->turn = greater(motion->turn, turns[k]);
        motion->step = greater(motion->step, steps[k]);
    }
}

static double bow_of(const strip_sweep *sweep, size_t band, int strip) {
    const piece_pose poses[] = {sweep_pose(sweep, strip, band, 0), sweep_pose(sweep, strip, band, 0.5),
                                sweep_pose(sweep, strip, band, 1)};
    double bow = 0;
    for (int i = 1; i < BOW_PLACES; i++) {
        const double fraction = (double)i / BOW_PLACES;
        vec3 velocity;
        const vec3 from = pose_point(&poses[0], fraction, NULL);
        const vec3 to = pose_point(&poses[2], fraction, NULL);
        const vec3 gap = (from + to) / 2 - pose_point(&poses[1], fraction, &velocity);
        const vec3 along = vec3_unit(velocity);
        const vec3 onward = vec3_unit(vec3_across(to - from, along));
        bow = greater(bow, vec3_length(vec3_across(vec3_across(gap, along), onward)));
    }
    return 1.1 * bow;
}

band_movement band_motion(const strip_sweep *sweep, size_t band) {
    const station *a = sweep->stations[band];
    const station *b = sweep->stations[band + 1];
    band_movement motion = {.turn = vec3_angle(a->section.plane.normal, b->section.plane.normal),
                            .point = plane_point(&a->section.plane, a->seams->point)};
    for (int k = 0; k < sweep->layout.strips; k++) {
        add_travel(sweep, band, k, &motion);
        motion.bow = greater(motion.bow, bow_of(sweep, band, k));
    }
    return motion;
}

/* Both strips hold the seam's direction, so each one's normal is that times its blade's. */
static double crease_at(const strip_sweep *sweep, size_t band, int before, int after, double share,
                        vec3 along) {
    const piece_pose a = sweep_pose(sweep, before, band, share);
    const piece_pose b = sweep_pose(sweep, after, band, share);
    vec3 in, out;
    pose_point(&a, 1, &in);
    pose_point(&b, 0, &out);
    return vec3_length(along) > 1e-9 ? vec3_angle(vec3_cross(along, in), vec3_cross(along, out))
                                     : vec3_angle(in, out);
}

band_creases band_crease(const strip_sweep *sweep, size_t band) {
    const station *a = sweep->stations[band];
    const station *b = sweep->stations[band + 1];
    const int strips = sweep->layout.strips;
    band_creases found = {0};
    for (int k = a->section.ring && b->section.ring ? 0 : 1; k < strips; k++) {
        if (k && seam_is_pinned(&sweep->layout.plan[k]))
            continue;
        const vec3 from = plane_point(&a->section.plane, a->seams[k].point);
        const vec3 along = plane_point(&b->section.plane, b->seams[k].point) - from;
        double angles[CREASE_PLACES];
        double most = 0;
        double bend = 0;
        for (int i = 0; i < CREASE_PLACES; i++) {
            angles[i] =
                crease_at(sweep, band, (k + strips - 1) % strips, k, i / (CREASE_PLACES - 1.0), along);
            most = greater(most, angles[i]);
            bend = i < 2 ? 0 : greater(bend, 2 * angles[i - 1] - angles[i] - angles[i - 2]);
        }
        extreme_offer(&found.largest, most + bend / 4, from + along / 2);
        found.at_ends = greater(found.at_ends, greater(angles[0], angles[CREASE_PLACES - 1]));
    }
    return found;
}
