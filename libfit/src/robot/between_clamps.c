#include "robot/between_clamps.h"

#include "blade/equilibria.h"
#include "piece/properties.h"

/* A stable blade has three half waves at most, so each is sampled ten times or more. */
enum { SAMPLES = 33, NEWTON_STEPS = 30 };

/* As in the search for all equilibria: below this bend, angles scale linearly and the slack with their
 * square. */
static const double LINEAR_BEND = 1e-4;

static void sample_blade(const bare_piece *blade, piece_state states[SAMPLES]) {
    double places[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        places[i] = (double)i / (SAMPLES - 1) - 0.5;
    piece_sample(blade, places, SAMPLES, states);
}

/* A straight blade has no one shape to solve for: the least slack bows it to either side. But a curve of
 * length L whose ends are c apart lies in the ellipse with those foci, which is √(L² − c²) wide. */
static double stray_of_any_shape(const piece_state planned[SAMPLES], double length, vec start, vec chord) {
    double planned_bow = 0;
    for (int i = 0; i < SAMPLES; i++)
        planned_bow =
            greater(planned_bow, fabs(vec_cross(chord, planned[i].point - start)) / vec_length(chord));
    return planned_bow + sqrt(greater(length * length - vec_square(chord), 0)) / 2;
}

/* Newton's method from the planned shape, which finds the shape that the blade is in, and not another one. */
static bool settle(blade_clamping clamps, piece_shape *found) {
    const double bend =
        lesser(1, greater(4 * sqrt(clamps.slack), greater(fabs(clamps.start), fabs(clamps.end))));
    const double zoom = greater(1, LINEAR_BEND / bend);
    const blade_clamping zoomed = {zoom * clamps.start, zoom * clamps.end, zoom * zoom * clamps.slack};
    shooting_shot attempt = shot_of((piece_shape){zoom * found->m, found->a, zoom * found->b});
    const double loops = nearbyint((attempt.pose.turn - (zoomed.end - zoomed.start)) / (2 * M_PI));
    const shooting_aim target = {clamping_pose(zoomed, (int)clamp(loops, -MAX_TURNS, MAX_TURNS)),
                                 zoom * bend};

    /* The miss is a share of the bend, squared. Rounding stops it near 1e-15 for the least bend. */
    for (int i = 0; i < NEWTON_STEPS && aim_missed(target, attempt.pose) > 1e-18; i++)
        if (!shot_improve(&attempt, target) ||
            !(vec_length(vec_of(attempt.shape.a, attempt.shape.b)) < 4 * MAX_FORCE))
            break;
    *found = (piece_shape){attempt.shape.m / zoom, attempt.shape.a, attempt.shape.b / zoom};
    return aim_missed(target, attempt.pose) < 1e-13 && shape_stable(attempt.shape);
}

/* Sliding along the blade cuts nothing new, but for the curve's bow over that distance. */
static double stray_between(const piece_state planned[SAMPLES], const piece_state solved[SAMPLES]) {
    double stray = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const vec offset = (solved[i].point - planned[i].point) * conj(planned[i].tangent);
        stray = greater(stray,
                        fabs(cimag(offset)) + fabs(planned[i].curvature) * creal(offset) * creal(offset) / 2);
    }
    return stray;
}

blade_response blade_between_clamps(const bare_piece *planned, const elastica_state clamps[2],
                                    double enough) {
    const double length = planned->length;
    const vec start = vec_from(clamps[0].point);
    const vec chord = vec_from(clamps[1].point) - start;
    piece_state planned_states[SAMPLES];
    sample_blade(planned, planned_states);
    const double bound = stray_of_any_shape(planned_states, length, start, chord);
    if (bound <= enough)
        return (blade_response){bound, 0};

    const double direction = carg(chord);
    const blade_clamping held = {wrap_angle(clamps[0].angle - direction),
                                 wrap_angle(clamps[1].angle - direction), 1 - vec_length(chord) / length};
    bare_piece solved = {.shape = planned->shape, .length = length};
    if (!(held.slack > 0) || !settle(held, &solved.shape))
        return (blade_response){INFINITY, 0};
    const piece_state first = piece_at(&solved, -0.5);
    solved.angle = clamps[0].angle - first.angle;
    solved.middle = start - vec_heading(solved.angle) * first.point;

    piece_state solved_states[SAMPLES];
    sample_blade(&solved, solved_states);
    const shape_bending bending = shape_bending_of(solved.shape);
    return (blade_response){stray_between(planned_states, solved_states),
                            greater(fabs(bending.least), fabs(bending.most)) / length};
}
