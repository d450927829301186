#include "fit/promises.h"
#include "random.h"

#define FAST ELASTICA_METHOD_FAST
#define G1 ELASTICA_JOINT_G1
#define G2 ELASTICA_JOINT_G2

static vec spiral(double t) {
    return (0.05 + t) * cexp(8 * M_PI * I * t);
}

static vec log_spiral(double t) {
    return cexp((3 + 6 * M_PI * I) * t);
}

static vec ellipse(double t) {
    return vec_of(3 * cos(2 * M_PI * t), sin(2 * M_PI * t));
}

static vec flower(double t) {
    return (1 + 0.3 * cos(10 * M_PI * t)) * cexp(2 * M_PI * I * t);
}

static size_t count_of(const elastica_result *result, int kind, int joint) {
    size_t count = 0;
    for (size_t i = 0; i < elastica_result_count(result); i++) {
        const elastica_piece *p = elastica_result_piece(result, i);
        count += (int)p->kind == kind || (int)p->joint == joint;
    }
    return count;
}

Test(segment, long_curves_keep_the_tolerance_and_their_spans_tile_the_path) {
    input inputs[] = {formula_input(spiral, false), formula_input(ellipse, true),
                      formula_input(flower, true)};
    for (input *in = inputs; in < inputs + COUNT(inputs); in++) {
        for (int variant = 0; variant < 4; variant++) {
            elastica_result *result =
                checked_fit(in, within(3e-4 * in->length, variant / 2 ? FAST : ELASTICA_METHOD_IPOPT,
                                       variant % 2 ? G2 : G1));
            const size_t count = elastica_result_count(result);
            const double start = elastica_result_piece(result, 0)->span[0];
            cr_assert_eq(count_of(result, -1, ELASTICA_JOINT_CORNER), 0);
            for (size_t i = 0; i < count; i++)
                cr_assert_float_eq(elastica_result_piece(result, i)->span[1],
                                   i + 1 < count ? elastica_result_piece(result, i + 1)->span[0] : start + 1,
                                   1e-12);
            elastica_result_free(result);
        }
        input_release(in);
    }
}

Test(segment, it_needs_under_seven_tenths_of_the_pieces_that_halving_does) {
    input in = formula_input(ellipse, true);
    const size_t halving = checked_count(&in, within(0.006, ELASTICA_METHOD_REFERENCE, G1));
    cr_assert_eq(halving, 8);
    cr_assert_eq(checked_count(&in, within(0.006, ELASTICA_METHOD_IPOPT, G1)), 4);
    input_release(&in);
}

/* A rectangle of 10 by 5 with corners of radius 1, where the path starts in mid-side. */
static elastica_curve *rounded_rectangle(void) {
    const elastica_point points[] = {{5, 0}, {9, 0}, {10, 0}, {10, 1}, {10, 4}, {10, 5}, {9, 5},
                                     {1, 5}, {0, 5}, {0, 4},  {0, 1},  {0, 0},  {1, 0}};
    const double w = M_SQRT1_2, weights[] = {1, 1, w, 1, 1, w, 1, 1, w, 1, 1, w, 1};
    return elastica_curve_segments((int[]){1, 2, 1, 2, 1, 2, 1, 2}, 8, points, weights, true, NULL);
}

Test(segment, straight_and_circular_runs_come_back_as_lines_and_arcs) {
    elastica_curve *curve = rounded_rectangle();
    const elastica_options options = within(1e-3, ELASTICA_METHOD_IPOPT, G1);
    elastica_result *result;
    cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
    cr_assert_eq(elastica_result_count(result), 8);
    cr_assert(count_of(result, ELASTICA_LINE, -1) == 4 && count_of(result, ELASTICA_ARC, -1) == 4);
    cr_assert_lt(elastica_result_max_deviation(result), 1e-8);
    elastica_result_free(result);
    elastica_curve_free(curve);
}

Test(segment, g2_transitions_are_no_slivers) {
    elastica_curve *curve = rounded_rectangle();
    const elastica_options options = within(1e-3, ELASTICA_METHOD_IPOPT, G2);
    elastica_result *result;
    cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
    cr_assert_eq(count_of(result, -1, G2), elastica_result_count(result));
    for (size_t i = 0; i < elastica_result_count(result); i++)
        cr_assert_gt(elastica_result_piece(result, i)->length, 0.02);
    elastica_result_free(result);
    elastica_curve_free(curve);
}

Test(segment, the_corner_angle_decides_which_turns_stay_corners) {
    const vec points[] = {0, 4, 4 + 3 * I, 5 + 7 * I};
    input in = polyline_input(points, COUNT(points), false);
    const double angles[] = {10, 20, 100};
    for (size_t i = 0; i < COUNT(angles); i++) {
        elastica_options options = within(0.01, FAST, G1);
        options.corner_angle_deg = angles[i];
        elastica_result *result = checked_fit(&in, options);
        cr_assert_eq(count_of(result, -1, ELASTICA_JOINT_CORNER), 2 - i);
        if (i < 2)
            cr_assert_lt(cabs(vec_from(elastica_result_piece(result, 0)->end.point) - 4), 1e-12);
        elastica_result_free(result);
    }
    input_release(&in);
}

/* Rounded relative coordinates leave such a chord where a path closes. */
Test(segment, a_step_under_the_tolerance_makes_no_corner) {
    const vec points[] = {0, 10, 10 + 0.06 * I, 20 + 0.06 * I};
    input in = polyline_input(points, COUNT(points), false);
    cr_assert_eq(checked_count(&in, within(0.1, FAST, G1)), 1);
    cr_assert_eq(checked_count(&in, within(0.01, FAST, G1)), 3);
    input_release(&in);
}

Test(segment, more_pieces_come_closer) {
    input in = formula_input(log_spiral, false);
    const size_t counts[] = {1, 2, 4, 8, 40};
    for (elastica_joint continuity = G1; continuity <= G2; continuity++) {
        double deviation = INFINITY;
        for (size_t i = 0; i < COUNT(counts); i++) {
            elastica_options options = within(0, FAST, continuity);
            options.pieces = counts[i];
            elastica_result *result = checked_fit(&in, options);
            cr_assert_lt(elastica_result_max_deviation(result), deviation / 2);
            deviation = elastica_result_max_deviation(result);
            elastica_result_free(result);
        }
    }
    input_release(&in);
}

Test(segment, noise_well_under_the_tolerance_gives_the_pieces_of_the_clean_curve) {
    enum { SAMPLES = 600 };
    input clean = formula_input(spiral, false);
    const elastica_options options = within(0.004, FAST, G1);
    elastica_point points[SAMPLES];
    uint64_t seed = 6;
    for (int i = 0; i < SAMPLES; i++)
        points[i] =
            vec_point(spiral(i / (SAMPLES - 1.0)) + 4e-4 * cexp(I * random_between(&seed, 0, 2 * M_PI)));
    elastica_curve *noisy = elastica_curve_points(points, SAMPLES, false, NULL);
    elastica_result *result;
    cr_assert_eq(elastica_fit(noisy, &options, &result, NULL), ELASTICA_OK);
    cr_assert_eq(elastica_result_count(result), checked_count(&clean, options));
    cr_assert_eq(count_of(result, -1, ELASTICA_JOINT_CORNER), 0);
    elastica_result_free(result);
    elastica_curve_free(noisy);
    input_release(&clean);
}

Test(segment, what_cannot_be_done_is_refused) {
    input far = cubic_input(1e7, 1e7 + 1 + 2 * I, 1e7 + 3 + 2 * I, 1e7 + 4), in = formula_input(flower, true);
    elastica_result *best;
    elastica_options options = within(1e-10, FAST, G1);
    cr_assert_eq(elastica_fit(far.curve, &options, &best, NULL), ELASTICA_TOLERANCE_NOT_MET);
    cr_assert(elastica_result_max_deviation(best) > 1e-10 && elastica_result_max_deviation(best) < 1e-8);
    elastica_result_free(best);

    options = within(1e-4, FAST, G1);
    options.max_pieces = 5;
    cr_assert(elastica_fit(in.curve, &options, &best, NULL) == ELASTICA_TOO_LARGE && !best);
    options = within(1e-4, FAST, G1);
    options.timeout_ms = 1e-6;
    cr_assert(elastica_fit(in.curve, &options, &best, NULL) == ELASTICA_TIMEOUT && !best);
    input_release(&far);
    input_release(&in);
}

/* A seed that pushes its first piece as far as it goes leaves a rest that needs two more. */
Test(segment, a_wave_of_chords_that_two_pieces_fit_with_room_gets_two) {
    enum { POINTS = 61 };
    vec points[POINTS];
    for (int i = 0; i < POINTS; i++)
        points[i] = vec_of(380.0 * i / (POINTS - 1), 60 * sin(M_PI * i / (POINTS - 1)));
    input wave = polyline_input(points, POINTS, false);
    cr_assert_eq(checked_count(&wave, within(0.1, ELASTICA_METHOD_IPOPT, ELASTICA_JOINT_G1)), 2);
    cr_assert_eq(checked_count(&wave, within(0.1, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G1)), 2);
    input_release(&wave);
}
