#include "curve/support.h"

static source_path cubic(vec a, vec b, vec c, vec d) {
    return path_from(elastica_curve_bezier(
                         (elastica_point[]){vec_point(a), vec_point(b), vec_point(c), vec_point(d)}, 4, NULL),
                     0);
}

/* Finite states, unit tangents, and no step that is longer than its arc. */
static void assert_sound(const source_path *p) {
    enum { STEPS = 500 };
    double s[STEPS + 1];
    path_state at[STEPS + 1];
    for (int i = 0; i <= STEPS; i++)
        s[i] = (double)i / STEPS;
    path_sample(p, s, STEPS + 1, at);
    for (int i = 0; i <= STEPS; i++) {
        cr_assert(isfinite(at[i].curvature));
        cr_assert_float_eq(cabs(at[i].tangent), 1, 1e-12);
        cr_assert(i == 0 || cabs(at[i].point - at[i - 1].point) < 1.0 / STEPS + 1e-8);
        cr_assert_lt(cabs(at[i].point - state_at(p, s[i]).point), 1e-12);
    }
    cr_assert_lt(cabs(point_at(p, 1) - vec_from(p->last)),
                 1e-11 * p->frame.scale + 1e-15 * cabs(p->frame.origin));
}

Test(source_path, a_rational_circle_is_exact_and_wraps_round) {
    const elastica_point points[] = {
        {1, 0}, {1, sqrt(3)}, {-0.5, sqrt(0.75)}, {-2, 0}, {-0.5, -sqrt(0.75)}, {1, -sqrt(3)}, {1, 0}};
    const double weights[] = {1, 0.5, 1, 0.5, 1, 0.5, 1};
    source_path p = path_from(elastica_curve_segments((int[]){2, 2, 2}, 3, points, weights, true, NULL), 0);
    cr_assert_float_eq(p.frame.scale, 2 * M_PI, 1e-10);
    for (int i = -100; i <= 200; i++) {
        const vec z = vec_heading(2 * M_PI * i / 100);
        cr_assert_lt(cabs(point_at(&p, i / 100.0) - z), 1e-9);
        cr_assert_float_eq(cabs(point_at(&p, i / 100.0)), 1, 1e-13);
        cr_assert_lt(cabs(state_at(&p, i / 100.0).tangent - I * z), 1e-9);
        cr_assert_float_eq(state_at(&p, i / 100.0).curvature, 2 * M_PI, 1e-8);
    }
    path_release(&p);
}

Test(source_path, a_parabola_has_its_length_at_every_degree) {
    for (int degree = 2; degree <= 31; degree++) {
        elastica_point points[32];
        for (int i = 0; i <= degree; i++)
            points[i] = (elastica_point){(double)i / degree, i * (i - 1.0) / (degree * (degree - 1))};
        source_path p = path_from(elastica_curve_bezier(points, degree + 1, NULL), 0);
        cr_assert_float_eq(p.frame.scale, (2 * sqrt(5) + asinh(2)) / 4, 1e-10);
        cr_assert_lt(cabs(point_at(&p, (sqrt(2) + asinh(1)) / 4 / p.frame.scale) - vec_of(0.5, 0.25)), 1e-9);
        path_release(&p);
    }
}

Test(source_path, random_curves_with_repeated_points_are_sound) {
    uint64_t seed = 4;
    for (int i = 0; i < 120; i++) {
        elastica_point points[32];
        double weights[32];
        const size_t count = 3 + i % 30;
        random_points(&seed, points, count);
        for (size_t k = 0; k < count; k++) {
            weights[k] = pow(10, random_between(&seed, -4, 4));
            if (k > 0 && k != count / 2 && random_between(&seed, 0, 1) < 0.3)
                points[k] = points[k - 1];
        }
        source_path p = path_from(i % 4 ? elastica_curve_bezier(points, count, NULL)
                                        : elastica_curve_nurbs(2, points, count, NULL, weights, NULL),
                                  0);
        assert_sound(&p);
        path_release(&p);
    }
}

Test(source_path, handles_on_their_ends_give_tangents_by_limit) {
    source_path p = cubic(0, 0, 1 + I, 2), q = cubic(0, 1 + I, 2, 2), line = cubic(0, 0, I, I);
    cr_assert_lt(cabs(path_beside(&p, 0, 1).tangent - vec_heading(M_PI / 4)), 1e-14);
    cr_assert_lt(cabs(path_beside(&q, 1, -1).tangent - vec_heading(-M_PI / 4)), 1e-14);
    cr_assert_lt(cabs(point_at(&line, 0.3) - 0.3 * I), 1e-15);
    cr_assert_eq(p.corner_count + q.corner_count + line.corner_count, 0);
    assert_sound(&p);
    assert_sound(&q);
    path_release(&p);
    path_release(&q);
    path_release(&line);
}

Test(source_path, a_collinear_cubic_that_overshoots_folds_twice) {
    source_path p = cubic(0, -1, 2, 1);
    const double overshoot = (sqrt(2) - 1) / 2;
    cr_assert_float_eq(p.frame.scale, 1 + 4 * overshoot, 1e-12);
    cr_assert_eq(p.corner_count, 2);
    cr_assert_lt(cabs(point_at(&p, p.corners[0].s) + overshoot), 1e-13);
    cr_assert_float_eq(p.corners[1].turn, M_PI, 1e-12);
    cr_assert_lt(cabs(path_beside(&p, p.corners[0].s, -1).tangent + 1), 1e-14);
    cr_assert_lt(cabs(path_beside(&p, p.corners[0].s, 1).tangent - 1), 1e-14);
    assert_sound(&p);
    path_release(&p);
}

Test(source_path, exact_and_near_cusps_keep_their_length) {
    for (int digits = 5; digits <= 17; digits++) {
        const double nudge = pow(10, -digits);
        source_path p = cubic(0, 1 + I, nudge + I, 1);
        cr_assert_float_eq(p.frame.scale, 2 * sqrt(2) - 1, nudge + 1e-10);
        cr_assert_eq(p.corner_count, 1);
        cr_assert_lt(cabs(point_at(&p, p.corners[0].s) - vec_of(0.5, 0.75)), nudge + 1e-12);
        assert_sound(&p);
        path_release(&p);
    }
}

Test(source_path, far_and_tiny_curves_keep_their_shape) {
    const vec far = vec_of(1e7, -1e7);
    const double tiny = 0x1p-22;
    source_path plain = cubic(0, 1 + 2 * I, 3 - I, 4);
    source_path moved = cubic(far, far + tiny * (1 + 2 * I), far + tiny * (3 - I), far + tiny * 4);
    cr_assert_float_eq(moved.frame.scale / tiny, plain.frame.scale, 1e-14);
    for (int i = 0; i <= 10; i++)
        cr_assert_lt(cabs(state_at(&plain, i / 10.0).point - state_at(&moved, i / 10.0).point), 1e-14);
    path_release(&plain);
    path_release(&moved);
}

Test(source_path, extreme_weights_give_the_polygon_or_the_chord) {
    const elastica_point points[] = {{0, 0}, {3, 4}, {6, 0}};
    for (int digits = 12; digits <= 30; digits += 6) {
        source_path heavy =
            path_from(elastica_curve_nurbs(2, points, 3, NULL, (double[]){1, pow(10, digits), 1}, NULL), 0);
        source_path light =
            path_from(elastica_curve_nurbs(2, points, 3, NULL, (double[]){1, pow(10, -digits), 1}, NULL), 0);
        cr_assert_float_eq(heavy.frame.scale, 10, 1e-8);
        cr_assert_float_eq(light.frame.scale, 6, 1e-8);
        cr_assert(heavy.corner_count == 1 && light.corner_count == 0);
        assert_sound(&heavy);
        assert_sound(&light);
        path_release(&heavy);
        path_release(&light);
    }
}

Test(source_path, an_open_path_stops_at_its_ends) {
    source_path p = cubic(0, I, 1 + I, 1);
    cr_assert_lt(cabs(point_at(&p, -0.5)) + cabs(point_at(&p, 1.5) - 1), 1e-15);
    path_release(&p);
}
