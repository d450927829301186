#include "curve/support.h"

#include <stdlib.h>

/* The primitives as letters: L for a line and A for an arc. */
static const char *spell(const source_path *p, double tolerance, path_primitive *first) {
    static char letters[64];
    path_primitive *found;
    size_t count;
    cr_assert(path_primitives(p, tolerance, &found, &count));
    cr_assert_lt(count, sizeof letters);
    for (size_t i = 0; i < count; i++) {
        letters[i] = found[i].straight ? 'L' : 'A';
        cr_assert(found[i].from >= 0 && found[i].from < 1 && found[i].from < found[i].to);
        cr_assert(i == 0 || found[i].from >= found[i - 1].to - 1e-15);
    }
    letters[count] = 0;
    if (count)
        *first = found[0];
    free(found);
    return letters;
}

Test(primitives, four_cubics_are_one_circle_until_the_tolerance_tells_them_apart) {
    const double k = 0.5522847498;
    const elastica_point points[] = {{1, 0},   {1, k},   {k, 1},  {0, 1},  {-k, 1}, {-1, k}, {-1, 0},
                                     {-1, -k}, {-k, -1}, {0, -1}, {k, -1}, {1, -k}, {1, 0}};
    source_path p = path_from(elastica_curve_segments((int[]){3, 3, 3, 3}, 4, points, NULL, true, NULL), 0);
    path_primitive first = {0};
    cr_assert_str_eq(spell(&p, 2e-3, &first), "A");
    cr_assert(first.from == 0 && first.to == 1);
    cr_assert_str_eq(spell(&p, 1e-4, &first), "");
    path_release(&p);
}

Test(primitives, collinear_chords_merge_across_the_start_and_stop_at_corners) {
    const elastica_point points[] = {{1, 0}, {2, 0}, {2, 1}, {2, 2}, {0, 2}, {0, 0}};
    source_path p = path_from(elastica_curve_polyline(points, COUNT(points), true, NULL), 1e-3);
    path_primitive first = {0};
    cr_assert_str_eq(spell(&p, 1e-3, &first), "LLLL");
    cr_assert_float_eq(first.from, 0.125, 1e-15);
    cr_assert_float_eq(first.to, 0.375, 1e-15);
    path_release(&p);
}

/* Two lines of length 2 and two half circles of radius 1, from the middle of a line. */
static vec stadium(double share) {
    const double half = 2 + M_PI, s = fmod(share * 2 * half + 1, half),
                 side = fmod(share * 2 * half + 1, 2 * half) < half ? 1 : -1;
    return side * (s < 2 ? vec_of(s - 1, -1) : 1 + vec_heading(s - 2 - M_PI / 2));
}

Test(primitives, a_sampled_stadium_has_its_lines_and_arcs) {
    enum { SAMPLES = 2000 };
    elastica_point points[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        points[i] = vec_point(stadium((double)i / SAMPLES));
    for (int smooth = 0; smooth < 2; smooth++) {
        source_path p = path_from(
            (smooth ? elastica_curve_points : elastica_curve_polyline)(points, SAMPLES, true, NULL), 4e-3);
        path_primitive first = {0};
        cr_assert_str_eq(spell(&p, 4e-3, &first), "ALAL");
        cr_assert_float_eq(first.from * p.frame.scale, 1, 0.01);
        cr_assert_float_eq(first.to * p.frame.scale, 1 + M_PI, 0.01);
        path_release(&p);
    }
}

Test(primitives, a_free_form_segment_is_left_out) {
    const elastica_point points[] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {3, 1}, {4, 1}};
    source_path p = path_from(elastica_curve_segments((int[]){1, 3, 1}, 3, points, NULL, false, NULL), 1e-3);
    path_primitive first = {0};
    cr_assert_str_eq(spell(&p, 1e-3, &first), "LL");
    cr_assert_float_eq(first.to * p.frame.scale, 1, 1e-12);
    path_release(&p);
}

Test(primitives, a_few_noisy_samples_of_a_line_or_an_arc_are_one) {
    uint64_t seed = 9;
    for (int round = 0; round < 20; round++) {
        elastica_point points[20];
        for (int i = 0; i < 20; i++)
            points[i] =
                vec_point((round % 2 ? vec_heading(i / 10.0) : i / 10.0) + 2.5e-4 * random_point(&seed));
        source_path p = path_from(elastica_curve_points(points, 20, false, NULL), 1e-3);
        path_primitive first = {0};
        cr_assert_str_eq(spell(&p, 1e-3, &first), round % 2 ? "A" : "L");
        cr_assert(first.from == 0 && first.to == 1);
        path_release(&p);
    }
}
