#include "fit/promises.h"
#include "segment/hooks.h"

enum { SIDES = 4 };

/* A square of side 100 whose corners are circular arcs. */
static elastica_curve *filleted_square(double radius) {
    elastica_point points[3 * SIDES + 1];
    double weights[3 * SIDES + 1];
    const vec quarter[] = {vec_of(50, 50 - radius), vec_of(50, 50), vec_of(50 - radius, 50)};
    vec turn = 1;
    for (int i = 0; i <= 3 * SIDES; i++) {
        points[i] = vec_point(turn * quarter[i % 3]);
        weights[i] = i % 3 == 1 ? M_SQRT1_2 : 1;
        if (i % 3 == 2)
            turn = vec_left(turn);
    }
    return elastica_curve_segments((int[]){2, 1, 2, 1, 2, 1, 2, 1}, 8, points, weights, true, NULL);
}

Test(fillets, of_any_size_come_back_as_the_arcs_that_were_drawn) {
    const double radii[] = {0.004, 0.02, 0.1, 10};
    for (size_t i = 0; i < 2 * COUNT(radii); i++) {
        const double radius = radii[i / 2];
        elastica_curve *curve = filleted_square(radius);
        const elastica_options options =
            within(0.01, i % 2 ? ELASTICA_METHOD_FAST : ELASTICA_METHOD_IPOPT, ELASTICA_JOINT_G1);
        elastica_result *result;
        cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
        cr_assert_eq(elastica_result_count(result), 8, "radius %g", radius);
        for (size_t k = 0; k < 8; k++) {
            const elastica_piece *piece = elastica_result_piece(result, k);
            cr_assert_eq(piece->kind, piece->length > 50 ? ELASTICA_LINE : ELASTICA_ARC, "radius %g", radius);
            if (piece->kind == ELASTICA_ARC)
                cr_assert_float_eq(piece->max_curvature * radius, 1, 1e-6, "radius %g", radius);
        }
        elastica_result_free(result);
        elastica_curve_free(curve);
    }
}

/* A side of 100 with a right angle at its end moves 2·sin(45°)·100/20 = 7.07 sideways, less the fillet's 1.
 */
Test(fillets, make_a_hook_of_the_side_before_them_where_the_tolerance_is_fine) {
    elastica_curve *curve = filleted_square(1);
    source_path path;
    cr_assert_eq(path_init(&path, curve, 0.1, 0, NULL), ELASTICA_OK);
    const double fillet = M_PI / 2 / path.frame.scale;
    const path_cutter fine = {.path = &path, .tolerance = 1 / path.frame.scale};
    const path_cutter coarse = {.path = &path, .tolerance = 2 / path.frame.scale};
    cr_assert(is_hooked(&fine, fillet, 0.25 + fillet));
    cr_assert_not(is_hooked(&coarse, fillet, 0.25 + fillet));
    cr_assert_not(is_hooked(&fine, fillet, 0.25), "the side alone");
    cr_assert_not(is_hooked(&fine, 0, fillet), "the fillet alone");
    path_release(&path);
    elastica_curve_free(curve);
}
