#include "curve/support.h"

#include <stdlib.h>

static size_t corners_of(elastica_curve *curve, double tolerance) {
    source_path p = path_from(curve, tolerance);
    const size_t count = p.corner_count;
    for (size_t i = 0; i < count; i++)
        cr_assert(p.corners[i].s >= 0 && p.corners[i].s < 1 &&
                  (i == 0 || p.corners[i].s > p.corners[i - 1].s));
    path_release(&p);
    return count;
}

#define POLYLINE(closed, ...)                                                                                \
    elastica_curve_polyline((elastica_point[]){__VA_ARGS__}, COUNT(((elastica_point[]){__VA_ARGS__})),       \
                            closed, NULL)
#define CUBIC(...) elastica_curve_bezier((elastica_point[]){__VA_ARGS__}, 4, NULL)

Test(corners, a_turn_of_exactly_the_corner_angle_is_none) {
    for (int sides = 35; sides <= 36; sides++) {
        elastica_point points[36];
        for (int i = 0; i < sides; i++)
            points[i] = vec_point(vec_heading(2 * M_PI * i / sides));
        cr_assert_eq(corners_of(elastica_curve_polyline(points, sides, true, NULL), 1e-3),
                     sides == 35 ? 35 : 0);
    }
}

Test(corners, repeated_points_change_nothing) {
    cr_assert_eq(corners_of(POLYLINE(true, {0, 0}, {0, 0}, {1, 0}, {1, 0}, {2, 0}, {1, 1}, {0, 0}), 0), 3);
    const elastica_point points[] = {{0, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 0}, {1, 0}, {2, 0}};
    cr_assert_eq(corners_of(elastica_curve_segments((int[]){1, 3, 1, 1}, 4, points, NULL, false, NULL), 0),
                 0);
}

Test(corners, a_fold_back_is_one) {
    cr_assert_eq(corners_of(POLYLINE(false, {0, 0}, {2, 0}, {1, 0}), 1e-3), 1);
    cr_assert_eq(corners_of(POLYLINE(true, {0, 0}, {2, 0}), 1e-3), 2);
}

Test(corners, a_speck_counts_by_its_net_turn) {
    cr_assert_eq(corners_of(POLYLINE(false, {0, 0}, {1, 0}, {1, 1e-4}, {2, 0}), 1e-2), 0);
    cr_assert_eq(corners_of(POLYLINE(false, {0, 0}, {1, 0}, {1, 1e-4}, {2, 0}), 1e-4), 2);
    cr_assert_eq(corners_of(POLYLINE(true, {0, 0}, {1, 0}, {1, 1}, {0, 1}, {1e-4, -1e-4}), 1e-2), 4);
    cr_assert_eq(corners_of(POLYLINE(true, {1, 0}, {2, 0}, {1, 1}, {0, 0}, {1.0001, 1e-4}), 1e-2), 3);
}

Test(corners, none_lies_beside_an_open_end) {
    cr_assert_eq(corners_of(POLYLINE(false, {0, 1e-4}, {0, 0}, {1, 0}, {1, 1e-4}), 1e-2), 0);
    cr_assert_eq(corners_of(CUBIC({0, 0}, {-1e-3, 1e-5}, {1, 0}, {2, 1}), 1e-2), 0);
}

Test(corners, a_handle_a_hair_off_its_end_is_none) {
    for (int i = 0; i < 16; i++) {
        const elastica_point points[] = {
            {-1, 0}, {0, 0}, vec_point(1e-4 * vec_heading(i * M_PI / 8)), {1, 0}, {2, 1}};
        cr_assert_eq(corners_of(elastica_curve_segments((int[]){1, 3}, 2, points, NULL, false, NULL), 1e-2),
                     0);
    }
}

/* The tip of this parabola has the radius w²/4. */
Test(corners, a_hairpin_is_one_only_far_below_the_tolerance) {
    const double w = 0.02, radius = w * w / 4;
    const elastica_point points[] = {{-w / 2, 0}, {0, 1}, {w / 2, 0}};
    cr_assert_eq(corners_of(elastica_curve_bezier(points, 3, NULL), 0), 0);
    cr_assert_eq(corners_of(elastica_curve_bezier(points, 3, NULL), 40 * radius), 0);
    source_path p = path_from(elastica_curve_bezier(points, 3, NULL), 300 * radius);
    cr_assert_eq(p.corner_count, 1);
    cr_assert_float_eq(p.corners[0].s, 0.5, radius);
    path_release(&p);
}

Test(corners, a_teardrop_has_one_only_when_closed) {
    const elastica_point points[] = {{0, 0}, {1, 1}, {-1, 1}, {0, 0}};
    cr_assert_eq(corners_of(elastica_curve_bezier(points, 4, NULL), 1e-3), 0);
    cr_assert_eq(corners_of(elastica_curve_segments((int[]){3}, 1, points, NULL, true, NULL), 1e-3), 1);
}

/* Chords far shorter than the tolerance, each turning sharply, as in a traced bitmap. */
Test(corners, a_jagged_outline_has_only_those_of_its_shape) {
    enum { POINTS = 40000 };
    elastica_point *points = malloc(POINTS * sizeof *points);
    uint64_t seed = 6;
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < POINTS; i++) {
            const double s = fmod(4.0 * i / POINTS + 0.3, 4);
            const vec square = vec_of(2 * (s - floor(s)) - 1, -1) * vec_heading(floor(s) * M_PI / 2);
            points[i] = vec_point((round ? vec_heading(s * M_PI / 2) : square) + 2e-4 * random_point(&seed));
        }
        cr_assert_eq(corners_of(elastica_curve_polyline(points, POINTS, true, NULL), 1e-2), round ? 0 : 4);
    }
    free(points);
}
