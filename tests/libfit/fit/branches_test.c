#include "fit/promises.h"

/* The bounds are the best of 100 random starts. Each needs a curl or a loop that no free fit is near. */
Test(branches, a_binding_limit_with_end_tangents_gets_the_best_known_fit) {
    const struct {
        vec points[4];
        elastica_limits limits;
        double r4;
    } cases[] = {{{vec_of(0, 0), vec_of(0.4138, 0.3284), vec_of(0.3767, -0.6978), vec_of(1, 0)},
                  {.no_inflection = true},
                  0.1353},
                 {{vec_of(0, 0), vec_of(0.207, -0.3776), vec_of(0.5747, -0.1041), vec_of(1, 0)},
                  {.max_curvature = 2.34437},
                  0.6088}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const vec *points = cases[i].points;
        input in = cubic_input(points[0], points[1], points[2], points[3]);
        elastica_options options = holding(ELASTICA_ENDS_TANGENTS, ELASTICA_METHOD_IPOPT);
        options.limits = cases[i].limits;
        elastica_result *result;
        cr_assert_eq(elastica_fit(in.curve, &options, &result, NULL), ELASTICA_OK);
        cr_assert_leq(elastica_result_piece(result, 0)->residuals.r4, 1.01 * cases[i].r4, "case %zu", i);
        elastica_result_free(result);
        input_release(&in);
    }
}
