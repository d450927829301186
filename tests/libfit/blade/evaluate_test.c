#include "shapes.h"

#include <criterion/criterion.h>

Test(evaluate, gives_a_piece_back_from_either_definition) {
    uint64_t seed = 1;
    for (int i = 0; i < 1800; i++) {
        const bare_piece r = random_piece(&seed, i % SHAPE_FAMILIES);
        const elastica_piece piece = described(&r);
        elastica_result *result;
        cr_assert(!elastica_evaluate_start(piece.start, piece.length, piece.force, NULL, &result, NULL),
                  "shape %d", i);
        const elastica_piece *found = elastica_result_piece(result, 0);
        cr_assert(points_apart(found->start.point, piece.start.point) == 0 &&
                  found->start.angle == piece.start.angle);
        cr_assert(found->start.curvature == piece.start.curvature &&
                  points_apart(found->force, piece.force) == 0);
        cr_assert_lt(points_apart(found->end.point, piece.end.point), 1e-6, "shape %d", i);
        elastica_result_free(result);
        if (isnan(piece.params.k))
            continue;
        cr_assert(!elastica_evaluate_params(piece.params, NULL, &result, NULL), "shape %d", i);
        found = elastica_result_piece(result, 0);
        cr_assert(found->params.k == piece.params.k && found->params.s0 == piece.params.s0 &&
                  found->kind == piece.kind);
        cr_assert_lt(points_apart(found->end.point, piece.end.point), 1e-6 * r.length, "shape %d", i);
        cr_assert_leq(fabs(found->start.angle), M_PI + 1e-12);
        elastica_result_free(result);
    }
}

Test(evaluate, names_the_parameter_at_fault) {
    static const struct {
        elastica_params params;
        const char *field;
    } cases[] = {
        {{0, 0, 1, 1, 0, 0, 0}, "params/k"},       {{0.5, 1e300, 1, 1, 0, 0, 0}, "params/s0"},
        {{0.5, 0, 0, 1, 0, 0, 0}, "params/ell"},   {{0.5, 0, -20.1, 1, 0, 0, 0}, "params/ell"},
        {{1e9, 0, 1, 1, 0, 0, 0}, "params/ell"},   {{0.5, 0, 1, -1, 0, 0, 0}, "params/scale"},
        {{0.5, 0, 1, 1, NAN, 0, 0}, "params/phi"}, {{0.5, 0, 1, 1, 0, 0, INFINITY}, "params/y0"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        elastica_result *result;
        elastica_error error;
        cr_assert(elastica_evaluate_params(cases[i].params, NULL, &result, &error) == ELASTICA_INVALID &&
                  !result);
        cr_assert_str_eq(error.field, cases[i].field);
    }
}

Test(evaluate, names_the_part_of_a_start_at_fault) {
    static const struct {
        double curvature, length, force;
        const char *field;
    } cases[] = {
        {1, -1, 0, "length"}, {1e9, 1, 0, "start/curvature"}, {1, 2, 101, "force"}, {1, 1, NAN, "force"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        elastica_result *result;
        elastica_error error;
        const elastica_state start = {{0, 0}, 0, cases[i].curvature};
        const elastica_point force = {0, cases[i].force};
        cr_assert_eq(elastica_evaluate_start(start, cases[i].length, force, NULL, &result, &error),
                     ELASTICA_INVALID);
        cr_assert_str_eq(error.field, cases[i].field);
    }
}

Test(evaluate, a_line_in_tension_stays_a_line) {
    for (int i = 0; i < 20; i++) {
        elastica_result *result;
        const elastica_point force = vec_point(-399 * vec_heading(i));
        cr_assert(!elastica_evaluate_start((elastica_state){{0, 0}, i, 0}, 1, force, NULL, &result, NULL));
        cr_assert_eq(elastica_result_piece(result, 0)->kind, ELASTICA_LINE);
        elastica_result_free(result);
    }
}
