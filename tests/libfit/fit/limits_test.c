#include "fit/promises.h"
#include "random.h"

#include <string.h>

static elastica_options limited(elastica_limits limits, double tolerance) {
    elastica_options options = within(tolerance, ELASTICA_METHOD_IPOPT, ELASTICA_JOINT_G1);
    options.limits = limits;
    return options;
}

static vec half_circle(double t) {
    return cexp(M_PI * I * t);
}

static vec waves(double t) {
    return vec_of(20 * t, sin(20 * t) + 0.5 * sin(46 * t + 1));
}

static vec ripple(double t) {
    return vec_of(10 * t, 0.4 * sin(5 * M_PI * t));
}

static vec flower(double t) {
    return (1 + 0.3 * cos(10 * M_PI * t)) * cexp(2 * M_PI * I * t);
}

Test(limits, one_that_the_free_fit_obeys_changes_nothing) {
    input in = cubic_input(0, 1 + 2 * I, 3 + 2 * I, 4);
    const elastica_piece free = checked_piece(&in, elastica_default_options());
    const elastica_piece held = checked_piece(&in, limited((elastica_limits){1, 10, 5, true, true}, 0));
    cr_assert_float_eq(held.residuals.r4, free.residuals.r4, 1e-9);
    input_release(&in);
}

/* A filter would give up or stop short; a constraint ends on its bound, and costs more as it tightens. */
Test(limits, a_tightening_bound_is_reached_and_the_fit_grows_steadily_worse) {
    input in = cubic_input(0, 2 + 3 * I, 2.5 + 3 * I, 4);
    const elastica_piece free = checked_piece(&in, elastica_default_options());
    for (int which = 0; which < 3; which++) {
        double r4 = free.residuals.r4;
        for (int step = 1; step <= 4; step++) {
            const double share = 1 - 0.04 * step;
            const elastica_limits bounds[] = {{.max_curvature = share * free.max_curvature},
                                              {.max_length = share * free.length},
                                              {.min_length = free.length / share}};
            const elastica_piece p = checked_piece(&in, limited(bounds[which], 0));
            const double reached[] = {p.max_curvature / free.max_curvature, p.length / free.length,
                                      free.length / p.length};
            cr_assert_float_eq(reached[which], share, 1e-6);
            cr_assert_gt(p.residuals.r4, r4);
            r4 = p.residuals.r4;
        }
    }
    input_release(&in);
}

Test(limits, the_closest_flatter_curve_to_an_arc_is_an_arc_on_the_bound) {
    input in = formula_input(half_circle, false);
    elastica_options options = limited((elastica_limits){.max_curvature = 0.8}, 0);
    options.ends = ELASTICA_ENDS_FREE;
    const elastica_piece p = checked_piece(&in, options);
    cr_assert_float_eq(p.start.curvature, 0.8, 1e-4);
    cr_assert_float_eq(p.middle.curvature, 0.8, 1e-4);
    cr_assert_float_eq(p.end.curvature, 0.8, 1e-4);
    input_release(&in);
}

Test(limits, a_wave_that_would_snap_is_fitted_stably_or_split) {
    input in = formula_input(ripple, false);
    const elastica_piece free = checked_piece(&in, elastica_default_options());
    cr_assert(!free.stable && free.inflections >= 3);
    cr_assert_gt(checked_piece(&in, limited((elastica_limits){.stable = true}, 0)).residuals.r4,
                 free.residuals.r4);
    cr_assert_eq(checked_count(&in, limited((elastica_limits){0}, 0.02)), 1);
    cr_assert_leq(checked_count(&in, limited((elastica_limits){.stable = true}, 0.02)), 3);
    cr_assert_eq(checked_count(&in, limited((elastica_limits){.no_inflection = true}, 0.02)), 5);
    input_release(&in);
}

Test(limits, each_piece_of_a_long_path_obeys_them_at_either_continuity) {
    input inputs[] = {formula_input(waves, false), formula_input(flower, true)};
    for (input *in = inputs; in < inputs + COUNT(inputs); in++) {
        const elastica_limits cases[] = {{.no_inflection = true, .stable = true},
                                         {.min_length = in->length / 25},
                                         {.max_curvature = in == inputs ? 2.5 : 12}};
        for (size_t i = 0; i < 2 * COUNT(cases); i++) {
            elastica_options options = within(7e-4 * in->length, ELASTICA_METHOD_FAST,
                                              i % 2 ? ELASTICA_JOINT_G2 : ELASTICA_JOINT_G1);
            options.limits = cases[i / 2];
            cr_assert_leq(checked_count(in, options), 24);
        }
        cr_assert_eq(
            checked_count(in, limited((elastica_limits){.max_length = in->length / 20.5}, 7e-4 * in->length)),
            21);
        input_release(in);
    }
}

Test(limits, one_out_of_reach_is_named_with_its_place_and_a_best_attempt) {
    input in = formula_input(half_circle, false);
    const struct {
        elastica_limits limits;
        double tolerance;
        size_t pieces;
        const char *field;
    } cases[] = {{{.max_length = 1.5}, 0, 0, "limits/max_length"},
                 {{.max_length = 0.5}, 0, 3, "limits/max_length"},
                 {{.max_curvature = 0.5}, 0.01, 0, "limits/max_curvature"},
                 {{.min_length = 4}, 0.01, 0, "limits/min_length"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        elastica_options options = limited(cases[i].limits, cases[i].tolerance);
        options.pieces = cases[i].pieces;
        elastica_result *best;
        elastica_error error;
        cr_assert_eq(elastica_fit(in.curve, &options, &best, &error), ELASTICA_LIMITS_NOT_MET);
        cr_assert_str_eq(error.field, cases[i].field);
        cr_assert_not_null(strstr(error.message, "near ("));
        cr_assert_lt(elastica_result_max_deviation(best), 1e-6);
        elastica_result_free(best);
    }
    input_release(&in);
}

Test(limits, with_a_blade_they_hold_for_all_of_it) {
    input in = formula_input(ripple, false);
    elastica_options options = limited((elastica_limits){0}, 0.02);
    options.blade.length = 7;
    cr_assert(!checked_piece(&in, options).blade.stable);
    options.limits = (elastica_limits){.stable = true, .max_curvature = 1.5};
    elastica_result *result = checked_fit(&in, options);
    for (size_t i = 0; i < elastica_result_count(result); i++) {
        const elastica_piece *p = elastica_result_piece(result, i);
        elastica_result *whole;
        cr_assert_eq(elastica_evaluate_start(p->blade.clamps[0].state, 7, p->force, NULL, &whole, NULL),
                     ELASTICA_OK);
        cr_assert(elastica_result_piece(whole, 0)->stable);
        cr_assert_leq(elastica_result_piece(whole, 0)->max_curvature, 1.5 * (1 + 1e-6));
        cr_assert_float_eq(p->blade.cut[1] - p->blade.cut[0], p->length, 1e-8);
        elastica_result_free(whole);
    }
    elastica_result_free(result);
    input_release(&in);
}

Test(limits, solving_from_the_clamps_of_a_stable_fit_finds_that_fit) {
    uint64_t seed = 5;
    for (int round = 0; round < 30; round++) {
        const vec first = 0.6 * cexp(I * random_between(&seed, -2, 2)),
                  second = 0.5 * cexp(I * random_between(&seed, -2, 2));
        input in = cubic_input(0, first, 1 - second, 1);
        const elastica_piece fit = checked_piece(&in, limited((elastica_limits){.stable = true}, 0));
        elastica_result *shapes;
        elastica_error error;
        cr_assert_eq(elastica_solve(fit.start, fit.end, fit.length, NULL, &shapes, &error), ELASTICA_OK, "%s",
                     error.message);
        double nearest = INFINITY;
        for (size_t i = 0; i < elastica_result_count(shapes); i++)
            nearest = fmin(nearest, cabs(vec_from(elastica_result_piece(shapes, i)->middle.point) -
                                         vec_from(fit.middle.point)));
        cr_assert_lt(nearest, 1e-6);
        elastica_result_free(shapes);
        input_release(&in);
    }
}
