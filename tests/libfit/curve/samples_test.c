#include "curve/deviation.h"
#include "curve/support.h"

#include <stdlib.h>

typedef vec (*outline)(double share);

static vec circle(double share) {
    return vec_heading(2 * M_PI * share);
}

static vec wave(double share) {
    return vec_of(share, sin(7 * share) / 5);
}

/* The corners fall between the samples. */
static vec square(double share) {
    const double s = fmod(4 * share + 0.2137, 4);
    return vec_of(2 * (s - floor(s)) - 1, -1) * vec_heading(floor(s) * M_PI / 2);
}

static vec shallow_bend(double share) {
    return (share - 0.47) * (share < 0.47 ? 1 : vec_heading(20 * DEGREES));
}

static vec fold(double share) {
    return 0.6 - fabs(share - 0.6);
}

/* The four-digit NACA section 0012, closed, from its trailing edge. */
static double naca_thickness(double x) {
    return 0.6 * (0.2969 * sqrt(x) + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
}

static vec airfoil(double share) {
    const double x = (1 + cos(2 * M_PI * share)) / 2;
    return vec_of(x, copysign(naca_thickness(x), 0.5 - share));
}

/* Each coordinate is moved by up to `noise`. */
static source_path sampled(outline f, int count, bool closed, double noise, double tolerance) {
    uint64_t seed = count;
    elastica_point *points = malloc(count * sizeof *points);
    for (int i = 0; i < count; i++)
        points[i] = vec_point(f(i / (count - 1.0 + closed)) + noise * random_point(&seed));
    const source_path p = path_from(elastica_curve_points(points, count, closed, NULL), tolerance);
    if (!closed) {
        cr_assert_lt(cabs(point_at(&p, 0) - vec_from(points[0])), 1e-14);
        cr_assert_lt(cabs(point_at(&p, 1) - vec_from(points[count - 1])), 1e-14);
    }
    free(points);
    return p;
}

static size_t corners_of(source_path p) {
    const size_t count = p.corner_count;
    path_release(&p);
    return count;
}

static source_path through(const elastica_point *points, size_t count, bool closed, double tolerance) {
    return path_from(elastica_curve_points(points, count, closed, NULL), tolerance);
}

/* The largest size of a function of the path's points. Releases the path. */
static double worst_of(source_path p, double (*error)(vec)) {
    double worst = 0;
    for (int i = 0; i <= 4000; i++)
        worst = greater(worst, fabs(error(point_at(&p, i / 4000.0))));
    path_release(&p);
    return worst;
}

static double off_circle(vec z) {
    return cabs(z) - 1;
}

static double off_wave(vec z) {
    return cimag(z - wave(creal(z)));
}

static double off_square(vec z) {
    return greater(fabs(creal(z)), fabs(cimag(z))) - 1;
}

Test(samples, a_coarse_circle_has_no_corners) {
    for (int count = 3; count <= 40; count++)
        cr_assert_eq(corners_of(sampled(circle, count, true, 0, 1e-3)), 0, "%d samples", count);
    cr_assert_lt(worst_of(sampled(circle, 12, true, 0, 0), off_circle), 3e-4);
}

Test(samples, the_error_falls_with_the_fourth_power_of_the_spacing_at_the_ends_too) {
    const double coarse = worst_of(sampled(wave, 100, false, 0, 0), off_wave);
    cr_assert_lt(coarse, 1e-6);
    cr_assert_lt(worst_of(sampled(wave, 400, false, 0, 0), off_wave), coarse / 200);
}

Test(samples, a_sparse_airfoil_has_a_corner_only_at_its_tail) {
    const double x[] = {1,   0.95, 0.9, 0.8,   0.7,  0.6,   0.5,    0.4, 0.3,
                        0.2, 0.15, 0.1, 0.075, 0.05, 0.025, 0.0125, 0};
    elastica_point points[2 * COUNT(x) - 1];
    for (int percent = 6; percent <= 24; percent += 3) {
        for (size_t i = 0; i < COUNT(x); i++) {
            const double y = naca_thickness(x[i]) * percent / 12;
            points[i] = (elastica_point){x[i], y};
            points[COUNT(points) - 1 - i] = (elastica_point){x[i], -y};
        }
        cr_assert_eq(corners_of(through(points, COUNT(points), false, 1e-4)), 0);
        source_path p = through(points, COUNT(points), true, 1e-4);
        cr_assert(p.corner_count == 1 && p.corners[0].s == 0);
        path_release(&p);
    }
}

Test(samples, polygons_keep_their_corners) {
    const elastica_point box[] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}};
    cr_assert_eq(corners_of(through(box, 8, true, 0)), 4);
    cr_assert_eq(corners_of(through(box, 5, false, 0)), 1);
    const elastica_point notch[] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {3, 1}, {3, 0}, {4, 0}, {5, 0}};
    cr_assert_eq(corners_of(through(notch, 8, false, 0)), 4);
    cr_assert_eq(corners_of(sampled(shallow_bend, 30, false, 0, 0)), 1);
    cr_assert_eq(corners_of(sampled(fold, 31, false, 0, 0)), 1);
}

Test(samples, a_corner_between_two_samples_is_restored) {
    cr_assert_eq(corners_of(sampled(square, 50, true, 0, 1e-3)), 4);
    cr_assert_lt(worst_of(sampled(square, 50, true, 0, 1e-3), off_square), 1e-12);
}

static double outside_band(vec z) {
    return greater(fabs(cimag(z)) - 1, 0);
}

Test(samples, long_chords_between_dense_bends_stay_straight) {
    elastica_point points[38];
    for (int i = 0; i < 19; i++) {
        const vec z = 20 + vec_heading((10 * i - 90) * DEGREES);
        points[i] = vec_point(z);
        points[19 + i] = vec_point(-z);
    }
    cr_assert_eq(corners_of(through(points, 38, true, 0)), 0);
    cr_assert_lt(worst_of(through(points, 38, true, 0), outside_band), 2e-3);
}

Test(samples, uneven_spacing_and_repeats_make_no_loops) {
    uint64_t seed = 5;
    elastica_point points[90];
    for (int i = 0; i < 30; i++) {
        const vec z = circle(i / 40.0);
        points[3 * i] = vec_point(z);
        points[3 * i + 1] = vec_point(z + (i % 2) * 1e-9 * random_point(&seed));
        points[3 * i + 2] = vec_point(circle((i + pow(10, random_between(&seed, -2.5, -0.1))) / 40));
    }
    cr_assert_eq(corners_of(through(points, 90, false, 0)), 0);
    cr_assert_lt(worst_of(through(points, 90, false, 0), off_circle), 2e-5);
}

Test(samples, two_places_make_a_line) {
    const elastica_point points[] = {{0, 0}, {0, 0}, {3, 4}, {3, 4}};
    for (int closed = 0; closed < 2; closed++) {
        source_path p = through(points, 4, closed, 0);
        cr_assert_float_eq(p.frame.scale, closed ? 10 : 5, 1e-12);
        cr_assert_eq(corners_of(p), closed ? 2 : 0);
    }
}

Test(samples, noise_neither_adds_corners_nor_hides_them) {
    const struct {
        outline f;
        bool closed;
        size_t corners;
    } cases[] = {{circle, true, 0}, {wave, false, 0},         {square, true, 4},
                 {fold, false, 1},  {shallow_bend, false, 1}, {airfoil, true, 1}};
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int count = 80; count <= 20000; count *= 3)
            cr_assert_eq(corners_of(sampled(cases[i].f, count, cases[i].closed, 2e-4, 1e-3)),
                         cases[i].corners, "case %zu, %d samples", i, count);
}

Test(samples, noise_larger_than_the_spacing_is_smoothed_with_or_without_a_tolerance) {
    cr_assert_lt(worst_of(sampled(circle, 200000, true, 1e-3, 5e-3), off_circle), 1e-4);
    source_path p = sampled(circle, 20000, true, 1e-3, 0);
    cr_assert_float_eq(p.frame.scale, 2 * M_PI, 1e-3);
    cr_assert_eq(corners_of(p), 0);
}

static vec circle_on_a_grid(double share) {
    const vec z = 1000 * circle(share);
    return vec_of(round(creal(z)), round(cimag(z))) / 1000;
}

Test(samples, rounding_to_a_grid_is_noise) {
    for (int count = 300; count <= 30000; count *= 3) {
        cr_assert_eq(corners_of(sampled(circle_on_a_grid, count, true, 0, 3e-3)), 0, "%d", count);
        cr_assert_lt(worst_of(sampled(circle_on_a_grid, count, true, 0, 3e-3), off_circle), 5e-4, "%d",
                     count);
    }
}

Test(samples, the_deviation_covers_the_raw_samples) {
    source_path p = sampled(circle, 3000, true, 1e-3, 5e-3);
    const bare_piece exact = piece_into(p.frame, (bare_piece){{2 * M_PI, 0, 0}, -1, -M_PI / 2, 2 * M_PI});
    uint64_t seed = 3000;
    double truth = 0;
    for (int i = 0; i < 3000; i++)
        truth = greater(truth, fabs(off_circle(circle(i / 3000.0) + 1e-3 * random_point(&seed))));
    for (int turn = 0; turn < 3; turn++) {
        const double found = deviation_of(&p, 0.4 * turn, 0.4 * turn + 1, &exact, 1).distance * p.frame.scale;
        cr_assert(found >= truth && found <= 1.02 * truth, "%g, not %g", found, truth);
    }
    path_release(&p);
}

static vec line_with_an_outlier(double share) {
    return vec_of(share, fabs(share - 0.5) < 1e-9 ? 2e-3 : 0);
}

Test(samples, the_path_stays_within_the_tolerance_of_an_outlier) {
    source_path p = sampled(line_with_an_outlier, 2001, false, 1e-4, 1e-3);
    double highest = 0;
    for (int i = 0; i <= 1000; i++)
        highest = greater(highest, cimag(point_at(&p, 0.49 + 2e-5 * i)));
    cr_assert_gt(highest, 1.1e-3);
    path_release(&p);
}

Test(samples, a_near_repeat_that_the_tolerance_must_hold_is_kept) {
    const elastica_point points[] = {{0, 1.2}, {51.909, -3.998}, {51.923, -3.9997}, {83.6, 1.16}};
    elastica_curve *curve = elastica_curve_points(points, COUNT(points), true, NULL);
    elastica_options options = elastica_default_options();
    options.tolerance = 0.0018;
    options.corner_angle_deg = 45;
    elastica_result *result;
    cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
    elastica_result_free(result);
    elastica_curve_free(curve);
}
