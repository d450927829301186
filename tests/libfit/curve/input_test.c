#include "curve/support.h"

static const elastica_point ZIGZAG[] = {{0, 0}, {1, 2}, {2, -1}, {3, 2}, {4, 0}, {5, 3}, {6, 1}, {7, 0}};

static elastica_error error;

static void assert_refused(const elastica_curve *curve, const char *field) {
    cr_assert_null(curve, "%s", field);
    cr_assert_eq(error.status, ELASTICA_INVALID);
    cr_assert_str_eq(error.field, field);
    cr_assert_str_not_empty(error.message);
}

Test(input, bad_points_are_named) {
    const double bad[] = {NAN, INFINITY, -1e101};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_refused(elastica_curve_polyline((elastica_point[]){{0, 0}, {1, bad[i]}}, 2, false, &error),
                       "points/1");
    const elastica_point same[33] = {{0, 0}};
    assert_refused(elastica_curve_bezier(same, 4, &error), "points");
    assert_refused(elastica_curve_bezier(same, 33, &error), "points");
    assert_refused(elastica_curve_points(same, 5, true, &error), "points");
    assert_refused(elastica_curve_points(ZIGZAG, 1, false, &error), "points");
    assert_refused(elastica_curve_polyline(NULL, 0, false, &error), "points");
    assert_refused(elastica_curve_nurbs(2, same, 5, NULL, NULL, &error), "points");
    assert_refused(elastica_curve_segments((int[]){1, 32}, 2, same, NULL, false, &error), "degrees/1");
    cr_assert_null(elastica_curve_bezier(same, 4, NULL));
}

Test(input, bad_nurbs_fields_are_named) {
    assert_refused(elastica_curve_nurbs(0, ZIGZAG, 4, NULL, NULL, &error), "degree");
    assert_refused(elastica_curve_nurbs(4, ZIGZAG, 4, NULL, NULL, &error), "points");
    assert_refused(elastica_curve_nurbs(2, ZIGZAG, 3, NULL, (double[]){1, 0, 1}, &error), "weights/1");
    assert_refused(elastica_curve_nurbs(2, ZIGZAG, 3, (double[]){0, 0, 2, 1, 3, 3}, NULL, &error), "knots/3");
    assert_refused(elastica_curve_nurbs(2, ZIGZAG, 3, (double[]){0, NAN, 2, 2, 3, 3}, NULL, &error),
                   "knots/1");
    assert_refused(elastica_curve_nurbs(2, ZIGZAG, 3, (double[]){0, 1, 2, 2, 3, 4}, NULL, &error), "knots");
    assert_refused(elastica_curve_nurbs(1, ZIGZAG, 4, (double[]){0, 0, 1, 1, 2, 2}, NULL, &error), "knots/3");
}

Test(input, only_a_flag_or_meeting_nurbs_ends_close_a_curve) {
    const elastica_point loop[] = {{0, 0}, {1, 1}, {-1, 1}, {0, 0}};
    elastica_curve *curves[] = {
        elastica_curve_bezier(loop, 4, NULL), elastica_curve_polyline(loop, 4, false, NULL),
        elastica_curve_nurbs(2, loop, 3, NULL, NULL, NULL), elastica_curve_polyline(loop, 3, true, NULL),
        elastica_curve_nurbs(3, loop, 4, NULL, NULL, NULL)};
    for (size_t i = 0; i < 5; i++) {
        cr_assert_eq(elastica_curve_closed(curves[i]), i >= 3);
        elastica_curve_free(curves[i]);
    }
}

/* The Cox–de Boor recursion. */
static double basis(const double *knots, int i, int degree, double u) {
    if (degree == 0)
        return knots[i] <= u && u < knots[i + 1];
    const double rise = knots[i + degree] - knots[i], fall = knots[i + degree + 1] - knots[i + 1];
    return (rise > 0 ? (u - knots[i]) / rise * basis(knots, i, degree - 1, u) : 0) +
           (fall > 0 ? (knots[i + degree + 1] - u) / fall * basis(knots, i + 1, degree - 1, u) : 0);
}

static vec nurbs_point(int degree, const double *knots, const double *weights, double u) {
    vec sum = 0;
    double total = 0;
    for (int i = 0; i < (int)COUNT(ZIGZAG); i++) {
        const double share = weights[i] * basis(knots, i, degree, u);
        sum += share * vec_from(ZIGZAG[i]);
        total += share;
    }
    return sum / total;
}

/* ZIGZAG runs left to right, and so does any curve that it controls. */
static vec point_above(const source_path *p, double x) {
    double low = 0, high = 1;
    for (int i = 0; i < 55; i++) {
        const double middle = (low + high) / 2;
        *(creal(point_at(p, middle)) < x ? &low : &high) = middle;
    }
    return point_at(p, low);
}

Test(input, unclamped_rational_nurbs_with_repeated_knots_match_their_definition) {
    uint64_t seed = 3;
    for (int round = 0; round < 30; round++) {
        const int degree = 1 + round % 6, count = COUNT(ZIGZAG);
        double knots[15] = {-2}, weights[COUNT(ZIGZAG)];
        for (int i = 1; i < 15; i++)
            knots[i] = knots[i - 1] + (degree > 1 && i == 3 + round % 7 ? 0 : random_between(&seed, 0.1, 2));
        for (int i = 0; i < count; i++)
            weights[i] = exp(random_between(&seed, -2, 2));
        source_path p = path_from(elastica_curve_nurbs(degree, ZIGZAG, count, knots, weights, NULL), 0);
        cr_assert_lt(cabs(vec_from(p.first) - nurbs_point(degree, knots, weights, knots[degree])), 1e-13);
        for (int i = 0; i < 20; i++) {
            const vec z =
                nurbs_point(degree, knots, weights, random_between(&seed, knots[degree], knots[count]));
            cr_assert_lt(cabs(point_above(&p, creal(z)) - z), 1e-11);
        }
        path_release(&p);
    }
}

Test(input, a_periodic_nurbs_is_closed_and_smooth) {
    const elastica_point points[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}};
    const double knots[] = {0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
    source_path p = path_from(elastica_curve_nurbs(3, points, 7, knots, NULL, NULL), 0);
    cr_assert(p.closed && p.corner_count == 0);
    cr_assert_float_eq(path_beside(&p, 0, -1).curvature, path_beside(&p, 0, 1).curvature, 1e-10);
    path_release(&p);
}

Test(input, a_full_inner_knot_joins_parts_that_touch) {
    const elastica_point points[] = {{0.1, 0.3}, {1, 1}, {2, 0}, {2, 0}, {3, 1}, {4.7, 0.1}};
    const double knots[] = {0, 0, 0, 1, 1, 1, 2, 2, 2}, weights[] = {1, 2, 3, 7, 1, 2};
    source_path p = path_from(elastica_curve_nurbs(2, points, 6, knots, weights, NULL), 0);
    cr_assert_eq(p.corner_count, 1);
    cr_assert_lt(cabs(point_at(&p, p.corners[0].s) - 2), 1e-13);
    cr_assert(p.first.x == 0.1 && p.first.y == 0.3 && p.last.x == 4.7 && p.last.y == 0.1);
    path_release(&p);
}
