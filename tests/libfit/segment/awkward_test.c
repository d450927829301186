/* Inputs that hang, crash or fool curve fitters. */
#include "fit/promises.h"
#include "random.h"

/* Fits in every mode, and returns the pieces that a thousandth of the length needs. */
static size_t fit_every_way(input in) {
    for (elastica_ends ends = ELASTICA_ENDS_FREE; ends <= ELASTICA_ENDS_TANGENTS; ends++)
        checked_count(&in, holding(ends, ELASTICA_METHOD_IPOPT));
    elastica_options options = within(1e-3 * in.length, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G2);
    checked_count(&in, options);
    options.corner_angle_deg = 180;
    checked_count(&in, options);
    options.tolerance = 0;
    options.pieces = 5;
    options.corner_angle_deg = 10;
    checked_count(&in, options);
    const size_t count =
        checked_count(&in, within(1e-3 * in.length, ELASTICA_METHOD_IPOPT, ELASTICA_JOINT_G1));
    input_release(&in);
    return count;
}

#define POLYLINE(closed, ...) polyline_input((vec[]){__VA_ARGS__}, COUNT(((vec[]){__VA_ARGS__})), closed)

Test(awkward_fit, repeated_points) {
    cr_assert_eq(fit_every_way(POLYLINE(false, 0, 0, 1, 1, 1, 1 + I, 1 + I)), 2);
}

Test(awkward_fit, a_closed_path_that_repeats_its_first_point) {
    cr_assert_eq(fit_every_way(POLYLINE(true, 0, 1, 1 + I, I, 0)), 4);
}

Test(awkward_fit, a_path_that_folds_back) {
    cr_assert_eq(fit_every_way(POLYLINE(false, 0, 1, 0.3)), 2);
    cr_assert_eq(fit_every_way(POLYLINE(false, 0, 1, 0)), 2);
    cr_assert_eq(fit_every_way(POLYLINE(true, 0, 1)), 2);
}

Test(awkward_fit, a_collinear_cubic_that_overshoots_its_ends) {
    cr_assert_eq(fit_every_way(cubic_input(0, -1, 2, 1)), 3);
}

Test(awkward_fit, exact_and_near_cusps) {
    const double offsets[] = {0, 1e-7, 1e-3, -1e-2};
    for (size_t i = 0; i < COUNT(offsets); i++)
        cr_assert_eq(fit_every_way(cubic_input(0, 1 + I, offsets[i] + I, 1)), 2);
}

Test(awkward_fit, handles_on_their_end_points) {
    cr_assert_eq(fit_every_way(cubic_input(0, 0, 1 + I, 1 + I)), 1);
    cr_assert_leq(fit_every_way(cubic_input(0, 0, 1 + I, 2)), 2);
}

Test(awkward_fit, a_teardrop) {
    cr_assert_leq(fit_every_way(cubic_input(0, 2 + I, -2 + I, 0)), 3);
}

Test(awkward_fit, a_hairpin) {
    cr_assert_leq(fit_every_way(cubic_input(0, 10, 10 + 0.01 * I, 0.01 * I)), 3);
    cr_assert_leq(fit_every_way(cubic_input(0, 10, 10 + 0.5 * I, 0.5 * I)), 4);
}

Test(awkward_fit, far_away_and_tiny_curves_fit_as_ordinary_ones_do) {
    const vec far = 1e7 + 1e7 * I, a = 1 + 2 * I, b = 3 - 2 * I;
    const size_t count = fit_every_way(cubic_input(0, a, b, 4));
    cr_assert_eq(fit_every_way(cubic_input(far, far + a, far + b, far + 4)), count);
    cr_assert_eq(fit_every_way(cubic_input(0, 2e-7 * a, 2e-7 * b, 8e-7)), count);
}

Test(awkward_fit, a_speck_far_below_every_other_length) {
    cr_assert_eq(fit_every_way(POLYLINE(false, 0, 1, 1 + 1e-9 * I, 2 + 1e-9 * I)), 1);
}

Test(awkward_fit, a_scribble_can_be_made_smooth_throughout) {
    uint64_t seed = 7;
    vec points[20] = {0};
    for (size_t i = 1; i < COUNT(points); i++)
        points[i] = points[i - 1] + cexp(I * random_between(&seed, -M_PI, M_PI));
    input in = polyline_input(points, COUNT(points), false);
    elastica_options options = within(0.02, ELASTICA_METHOD_FAST, ELASTICA_JOINT_G2);
    options.corner_angle_deg = 180;
    cr_assert_leq(checked_count(&in, options), 3 * COUNT(points));
    input_release(&in);
}

/* After the sharpest corner, the rest is hard to span with one piece that keeps the end's tangent. */
Test(awkward_fit, fewer_pieces_than_the_corners_need) {
    input in = POLYLINE(false, 0.388 + 0.113 * I, 0.11 + 0.269 * I, 0.75 + 0.532 * I, 0.729 + 0.261 * I,
                        0.897 + 0.341 * I);
    for (size_t pieces = 2; pieces <= 4; pieces++) {
        elastica_options options = holding(ELASTICA_ENDS_TANGENTS, ELASTICA_METHOD_FAST);
        options.pieces = pieces;
        cr_assert_eq(checked_count(&in, options), pieces);
    }
    input_release(&in);
}
