#include "curve/support.h"
#include "curve/target.h"

#include <stdlib.h>

enum { STEPS = 20000, DEGREE = 24 };

static void add_moments(vec *moments, double t, vec weighted) {
    double before = 0, value = 1;
    for (int n = 0; n <= DEGREE; n++) {
        moments[n] += value * weighted;
        const double next = ((2 * n + 1) * 2 * t * value - n * before) / (n + 1);
        before = value;
        value = next;
    }
}

/* Against two-point Gauss rules on many even steps. Releases the path. */
static void assert_accurate(source_path p, double from, double to, const bare_piece *r) {
    static double t[STEPS], s[STEPS];
    static path_state on_path[STEPS];
    static piece_state on_piece[STEPS];
    fit_target g;
    cr_assert(target_init(&g, &p, from, to));
    for (int i = 0; i < STEPS; i++) {
        t[i] = (i + 0.5 + (i % 2 ? 1 : -1) * (1 / sqrt(3) - 0.5)) / STEPS - 0.5;
        s[i] = from + (t[i] + 0.5) * (to - from);
    }
    path_sample(&p, s, STEPS, on_path);
    piece_sample(r, t, STEPS, on_piece);
    vec errors[DEGREE + 1] = {0};
    double square = 0;
    for (int i = 0; i < STEPS; i++) {
        const vec z = (on_path[i].point - g.frame.origin) / g.frame.scale;
        add_moments(errors, t[i], z / STEPS);
        square += vec_square(z - on_piece[i].point) / STEPS;
    }
    cr_assert_lt(cabs(errors[0]), 1e-7);
    for (size_t i = 0; i < g.count; i++) {
        cr_assert(g.weight[i] > 0 && (i == 0 || g.t[i] >= g.t[i - 1]) && isfinite(g.curvature[i]));
        add_moments(errors, g.t[i], -g.weight[i] * vec_of(g.x[i], g.y[i]));
    }
    for (int n = 0; n <= DEGREE; n++)
        cr_assert_lt(cabs(errors[n]), 1e-6, "degree %d: %g", n, cabs(errors[n]));
    cr_assert_float_eq(target_r4(&g, r), sqrt(square), 1e-4 * sqrt(square));
    cr_assert_lt(cabs(g.frame.origin + g.frame.scale * g.end.point - path_beside(&p, to, -1).point), 1e-12);
    cr_assert_lt(cabs(g.start.tangent - path_beside(&p, from, 1).tangent), 1e-9);
    target_release(&g);
    path_release(&p);
}

Test(fit_target, integrates_legendre_polynomials_and_wavy_rods) {
    uint64_t seed = 7;
    for (int i = 0; i < 48; i++) {
        elastica_point points[8];
        random_points(&seed, points, COUNT(points));
        const bare_piece r = random_piece(&seed, i * 0.7);
        if (i % 8 == 2)
            points[1] = points[0];
        if (i % 2)
            assert_accurate(path_from(elastica_curve_polyline(points, 2 + i % 7, i % 3 == 0, NULL), 0),
                            i % 3 ? 0 : -0.2, i % 3 ? 1 : 0.7, &r);
        else
            assert_accurate(path_from(elastica_curve_bezier(points, 4, NULL), 0), i % 3 ? 0 : 0.2,
                            i % 3 ? 1 : 0.7, &r);
    }
}

Test(fit_target, integrates_across_near_cusps) {
    for (int digits = 1; digits < 18; digits += 2) {
        const elastica_point points[] = {{0, 0}, {1, 1}, {pow(10, -digits), 1}, {1, 0}};
        assert_accurate(path_from(elastica_curve_bezier(points, 4, NULL), 0), 0, 1,
                        &(bare_piece){{-9, 20, 0}, 0, 0, 1});
    }
}

Test(fit_target, the_chords_of_a_rod_carry_its_curvature) {
    enum { CHORDS = 2000 };
    const bare_piece r = {{3, 20, -30}, 0, 0, 1};
    elastica_point points[CHORDS + 1];
    for (int i = 0; i <= CHORDS; i++)
        points[i] = vec_point(piece_at(&r, (double)i / CHORDS - 0.5).point);
    source_path p = path_from(elastica_curve_polyline(points, CHORDS + 1, false, NULL), 0);
    fit_target g;
    cr_assert(target_init(&g, &p, 0, 1));
    cr_assert_not(g.smooth);
    double error = 0;
    for (size_t i = 0; i < g.count; i++)
        error += g.weight[i] * (g.curvature[i] - piece_at(&r, g.t[i]).curvature) * (1 + g.t[i]);
    cr_assert_lt(fabs(error), 1e-4);
    target_release(&g);
    path_release(&p);
}

Test(fit_target, a_side_between_corners_is_smooth_and_straight) {
    const elastica_point points[] = {{0, 0}, {0.7, 0}, {1, 3}};
    source_path p = path_from(elastica_curve_polyline(points, 3, true, NULL), 0);
    for (int i = 0; i < 6; i++) {
        const int laps[2] = {i / 3 - 1, (i + 1) / 3 - 1};
        fit_target g;
        cr_assert(target_init(&g, &p, p.corners[i % 3].s + laps[0], p.corners[(i + 1) % 3].s + laps[1]));
        cr_assert(g.smooth && g.curvature[0] == 0 && g.start.tangent == g.end.tangent);
        target_release(&g);
    }
    path_release(&p);
}

Test(fit_target, dense_input_takes_few_nodes_a_chord) {
    enum { POINTS = 200000 };
    elastica_point *points = malloc(POINTS * sizeof *points);
    for (int i = 0; i < POINTS; i++)
        points[i] = vec_point(vec_heading(3.0 * i / POINTS));
    source_path p = path_from(elastica_curve_polyline(points, POINTS, false, NULL), 0);
    fit_target g;
    cr_assert(target_init(&g, &p, 0, 1));
    cr_assert_lt(g.count, POINTS * 1.1);
    target_release(&g);
    path_release(&p);
    free(points);
}
