#include "curve/deviation.h"
#include "curve/support.h"

#include <stdlib.h>

enum { SAMPLES = 600, MAX_RODS = 3 };

static void assert_bounds(double found, double truth) {
    cr_assert_geq(found, truth - 1e-15, "%g is under %g", found, truth);
    cr_assert_leq(found, 1.02 * truth + 1e-13, "%g is too far over %g", found, truth);
}

static double from_piece(const source_path *p, bare_piece r) {
    r = piece_into(p->frame, r);
    return deviation_of(p, 0, 1, &r, 1).distance;
}

static double from_chords(vec point, const vec *line) {
    double least = INFINITY;
    for (int i = 1; i < SAMPLES; i++) {
        const vec along = line[i] - line[i - 1], off = point - line[i - 1];
        least = lesser(least, vec_square(off - along * clamp(vec_dot(off, along) / vec_square(along), 0, 1)));
    }
    return sqrt(least);
}

static double brute_force(const source_path *p, double from, double to, const bare_piece *bare_pieces,
                          int count) {
    vec on_path[SAMPLES], on_rods[MAX_RODS][SAMPLES];
    double t[SAMPLES], worst = 0;
    piece_state states[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        t[i] = i / (SAMPLES - 1.0) - 0.5;
        on_path[i] = state_at(p, from + (to - from) * (t[i] + 0.5)).point;
    }
    for (int k = 0; k < count; k++) {
        piece_sample(bare_pieces + k, t, SAMPLES, states);
        for (int i = 0; i < SAMPLES; i++) {
            on_rods[k][i] = states[i].point;
            worst = greater(worst, from_chords(states[i].point, on_path));
        }
    }
    for (int i = 0; i < SAMPLES; i++) {
        double least = INFINITY;
        for (int k = 0; k < count; k++)
            least = lesser(least, from_chords(on_path[i], on_rods[k]));
        worst = greater(worst, least);
    }
    return worst;
}

Test(deviation, unrelated_curves_agree_with_brute_force) {
    uint64_t seed = 1;
    for (int i = 0; i < 60; i++) {
        elastica_point points[9];
        bare_piece bare_pieces[MAX_RODS];
        random_points(&seed, points, COUNT(points));
        for (int k = 0; k < MAX_RODS; k++) {
            bare_pieces[k] = random_piece(&seed, 1 + i);
            bare_pieces[k].length /= 4;
        }
        source_path p = path_from(i % 2 ? elastica_curve_bezier(points, 4 + i % 6, NULL)
                                        : elastica_curve_polyline(points, 6, true, NULL),
                                  0);
        const double from = i % 4 ? 0 : 0.7, to = i % 4 ? 1 : 1.4;
        const double truth = brute_force(&p, from, to, bare_pieces, 1 + i % MAX_RODS), grid = 1.0 / SAMPLES;
        const double found = deviation_of(&p, from, to, bare_pieces, 1 + i % MAX_RODS).distance;
        cr_assert(found >= truth - grid / 2 && found <= 1.02 * truth + grid, "%d: %g, not %g", i, found,
                  truth);
        path_release(&p);
    }
}

Test(deviation, chords_of_a_rod_agree_with_brute_force) {
    uint64_t seed = 2;
    for (int i = 0; i < 30; i++) {
        elastica_point points[20];
        bare_piece r = random_piece(&seed, 2 + i / 2.0);
        for (int k = 0; k < 20; k++)
            points[k] = vec_point(piece_at(&r, k / 19.0 - 0.5).point + 0.003 * random_point(&seed));
        source_path p = path_from(elastica_curve_nurbs(3, points, 20, NULL, NULL, NULL), 0);
        r = piece_into(p.frame, r);
        const bare_piece parts[2] = {piece_stretch(&r, -0.5, 0.1), piece_stretch(&r, 0.1, 0.5)};
        const double truth = brute_force(&p, 0, 1, parts, 2),
                     found = deviation_of(&p, 0, 1, parts, 2).distance;
        cr_assert(found >= truth - 1e-5 && found <= 1.02 * truth + 1e-5, "%d: %g, not %g", i, found, truth);
        path_release(&p);
    }
}

Test(deviation, what_is_expected_never_takes_it_under_the_truth_or_far_over) {
    uint64_t seed = 3;
    for (int i = 0; i < 300; i++) {
        elastica_point points[40];
        bare_piece piece = random_piece(&seed, 2 + i / 10.0);
        const double noise = pow(10, -2 - i % 5);
        for (int k = 0; k < 40; k++)
            points[k] = vec_point(piece_at(&piece, k / 39.0 - 0.5).point + noise * random_point(&seed));
        source_path p = path_from(elastica_curve_points(points, 40, false, NULL), 0);
        piece = piece_into(p.frame, piece);
        const double plain = deviation_of(&p, 0, 1, &piece, 1).distance;
        const double guesses[] = {plain / 100, plain, 3 * plain, 1000 * plain, -1, INFINITY, NAN};
        for (size_t k = 0; k < COUNT(guesses); k++) {
            const double found = deviation_about(&p, 0, 1, &piece, 1, guesses[k]).distance;
            cr_assert(found >= plain / 1.015 && found <= 1.02 * plain, "%d: %g, not %g", i, found, plain);
        }
        path_release(&p);
    }
}

/* The piece is so near that its normal at the same share of the length is as good as the perpendicular. */
Test(deviation, splines_through_a_rod_agree_with_dense_normals_down_to_rounding) {
    enum { MOST = 1000, EACH = 24 };
    static double t[MOST * EACH], s[MOST * EACH];
    static piece_state on_piece[MOST * EACH];
    static path_state on_path[MOST * EACH];
    uint64_t seed = 8;
    for (int count = 60; count < MOST; count = count * 5 / 4) {
        elastica_point points[MOST];
        bare_piece r = random_piece(&seed, 5);
        for (int i = 0; i < count; i++)
            points[i] = vec_point(piece_at(&r, i / (count - 1.0) - 0.5).point);
        source_path p = path_from(elastica_curve_points(points, count, false, NULL), 0);
        r = piece_into(p.frame, r);
        for (int i = 0; i < count * EACH; i++) {
            s[i] = (i + 0.5) / (count * EACH);
            t[i] = s[i] - 0.5;
        }
        piece_sample(&r, t, count * EACH, on_piece);
        path_sample(&p, s, count * EACH, on_path);
        double truth = 0;
        for (int i = 0; i < count * EACH; i++)
            truth =
                greater(truth, fabs(vec_cross(on_piece[i].tangent, on_path[i].point - on_piece[i].point)));
        assert_bounds(deviation_of(&p, 0, 1, &r, 1).distance, truth);
        assert_bounds(deviation_about(&p, 0, 1, &r, 1, 3 * truth).distance, truth);
        path_release(&p);
    }
}

static source_path unit_circle(void) {
    const elastica_point points[] = {{1, 0},   {1, 1},  {0, 1},  {-1, 1}, {-1, 0},
                                     {-1, -1}, {0, -1}, {1, -1}, {1, 0}};
    const double weights[] = {1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1};
    return path_from(elastica_curve_segments((int[]){2, 2, 2, 2}, 4, points, weights, true, NULL), 0);
}

static bare_piece circle_piece(double radius, double laps) {
    return (bare_piece){{2 * M_PI * laps, 0, 0}, -radius, -M_PI / 2, 2 * M_PI * laps * radius};
}

Test(deviation, constant_distances_from_tiny_to_large) {
    source_path circle = unit_circle();
    source_path line =
        path_from(elastica_curve_bezier((elastica_point[]){{0, 0}, {0, 0}, {2, 0}, {3, 0}}, 4, NULL), 0);
    for (int digits = 0; digits <= 12; digits++) {
        const double d = pow(10, -digits);
        assert_bounds(from_piece(&line, line_piece(3 * d * I, 3 + 3 * d * I)), d);
        assert_bounds(from_piece(&line, line_piece(0, 3 + 3 * d)), d);
        assert_bounds(from_piece(&circle, circle_piece(1 + 2 * M_PI * d, 1)), d);
        assert_bounds(from_piece(&circle, circle_piece(1 + 2 * M_PI * d, 3)), d);
    }
    assert_bounds(from_piece(&circle, circle_piece(1, 1)), 0);
    assert_bounds(from_piece(&circle, circle_piece(1e-9, 1)), (1 - 1e-9) / (2 * M_PI));
    path_release(&circle);
    path_release(&line);
}

Test(deviation, a_fold_back_lies_on_a_rod_that_does_not_fold) {
    source_path p = path_from(
        elastica_curve_polyline((elastica_point[]){{1, 0}, {4, 0}, {0, 0}, {2, 0}}, 4, false, NULL), 0);
    assert_bounds(from_piece(&p, line_piece(0, 4)), 0);
    assert_bounds(from_piece(&p, line_piece(1, 2)), 2.0 / 9);
    path_release(&p);
}

Test(deviation, a_narrow_spike_is_found_where_it_is) {
    const elastica_point points[] = {{0, 0}, {0.3, 0}, {0.3, 1e-9}, {0.3, 0}, {1, 0}};
    source_path p = path_from(elastica_curve_polyline(points, 5, false, NULL), 0);
    const bare_piece r = piece_into(p.frame, line_piece(0, 1));
    const deviation found = deviation_of(&p, 0, 1, &r, 1);
    assert_bounds(found.distance, 1e-9 / p.frame.scale);
    cr_assert_float_eq(found.s, 0.3, 1e-6);
    path_release(&p);
}

Test(deviation, many_chords_against_many_rods) {
    enum { CHORDS = 200000, RODS = 3000 };
    elastica_point *points = malloc(CHORDS * sizeof *points);
    bare_piece *bare_pieces = malloc(RODS * sizeof *bare_pieces);
    for (int i = 0; i < CHORDS; i++)
        points[i] = vec_point(vec_heading(2 * M_PI * i / CHORDS));
    source_path p = path_from(elastica_curve_polyline(points, CHORDS, true, NULL), 0);
    const bare_piece whole = piece_into(p.frame, circle_piece(1, 1));
    for (int i = 0; i < RODS; i++)
        bare_pieces[i] = piece_stretch(&whole, (double)i / RODS - 0.5, (i + 1.0) / RODS - 0.5);
    assert_bounds(deviation_of(&p, 0, 1, bare_pieces, RODS).distance, (1 - cos(M_PI / CHORDS)) / (2 * M_PI));
    path_release(&p);
    free(points);
    free(bare_pieces);
}

Test(deviation, wild_rods_get_an_answer) {
    source_path p = unit_circle();
    assert_bounds(from_piece(&p, circle_piece(0.5, 300)), 0.5 / (2 * M_PI));
    const double coiled = from_piece(&p, circle_piece(0.5, 1e9));
    cr_assert(isfinite(coiled) && coiled > 0.5 / (2 * M_PI));
    cr_assert(isinf(from_piece(&p, circle_piece(NAN, 1))));
    cr_assert(isinf(from_piece(&p, (bare_piece){{NAN, 0, 0}, 0, 0, 1})));
    path_release(&p);
}
