#include "fit/promises.h"
#include "random.h"

#include <pthread.h>

#define DEFAULT ELASTICA_METHOD_IPOPT
#define FAST ELASTICA_METHOD_FAST

static void random_cubic(uint64_t *seed, vec points[4]) {
    for (int i = 0; i < 4; i++) {
        const double x = random_between(seed, -1, 1);
        points[i] = vec_of(x, random_between(seed, -1, 1));
    }
}

static elastica_piece fit_cubic(const vec p[4], elastica_options options) {
    input in = cubic_input(p[0], p[1], p[2], p[3]);
    const elastica_piece piece = checked_piece(&in, options);
    input_release(&in);
    return piece;
}

static elastica_piece refit(const elastica_piece *truth, elastica_options options) {
    enum { SAMPLES = 1000 };
    static elastica_state states[SAMPLES];
    static elastica_point points[SAMPLES];
    elastica_piece_sample(truth, SAMPLES, states);
    for (int i = 0; i < SAMPLES; i++)
        points[i] = states[i].point;
    elastica_curve *curve = elastica_curve_points(points, SAMPLES, false, NULL);
    elastica_result *result;
    cr_assert_eq(elastica_fit(curve, &options, &result, NULL), ELASTICA_OK);
    const elastica_piece piece = *elastica_result_piece(result, 0);
    elastica_result_free(result);
    elastica_curve_free(curve);
    return piece;
}

/* Below k = 1 a period is at least 2π long, and above it about π / k. */
Test(single, a_sampled_elastica_gives_its_parameters_back) {
    static const double moduli[] = {0.05, 0.3, 0.707, 0.9089, 0.99, 0.99999, 1, 1.00001, 1.01, 1.5, 5};
    uint64_t seed = 1;
    for (size_t i = 0; i < 12 * COUNT(moduli); i++) {
        const double k = moduli[i / 12], reach = random_between(&seed, 2, 18) / fmax(k, 1);
        elastica_params params = {.k = k, .ell = k >= 1 && i % 2 ? -reach : reach, .x0 = 3, .y0 = -1};
        params.s0 = random_between(&seed, -0.8, -0.2) * params.ell;
        params.scale = random_between(&seed, 0.1, 10);
        params.phi = random_between(&seed, -3, 3);
        elastica_result *made;
        cr_assert_eq(elastica_evaluate_params(params, NULL, &made, NULL), ELASTICA_OK);
        const elastica_piece *truth = elastica_result_piece(made, 0);
        /* Between long taut tails, the samples' own error in the end tangents would move a loop. */
        const elastica_ends ends = (elastica_ends)(i % (fabs(k - 1) < 0.001 && reach > 12 ? 2 : 3));
        const elastica_piece found = refit(truth, holding(ends, i % 4 < 2 ? DEFAULT : FAST));
        cr_assert_lt(found.residuals.r4, 1e-6, "k %g, ell %g: r4 %g", k, params.ell, found.residuals.r4);
        cr_assert_float_eq(found.params.k, k, 1e-3 * k);
        cr_assert_float_eq(found.params.scale, params.scale, 1e-3 * params.scale);
        cr_assert_float_eq(fabs(found.params.ell), reach, 1e-3 * reach);
        cr_assert_lt(cabs(vec_from(found.force) - vec_from(truth->force)) * params.scale * params.scale,
                     2e-3);
        cr_assert(k < 1.001 || (found.params.ell < 0) == (params.ell < 0));
        elastica_result_free(made);
    }
}

typedef struct {
    vec factor, shift;
    bool mirrored, reversed;
} move;

static vec apply(move m, vec point) {
    return m.factor * (m.mirrored ? conj(point) : point) + m.shift;
}

Test(single, a_fit_follows_its_input_through_every_similarity_and_reversal) {
    const move moves[] = {{1, 40 - 70 * I, false, false},
                          {0.6 + 0.8 * I, 0, false, false},
                          {1e-5, 0, false, false},
                          {1, 0, true, false},
                          {1, 0, false, true},
                          {-300 * I, 1e4, true, true}};
    uint64_t seed = 2;
    for (int round = 0; round < 24; round++) {
        elastica_options options = holding((elastica_ends)(round % 3), round % 2 ? FAST : DEFAULT);
        options.norm = round < 18 ? ELASTICA_NORM_L2 : round < 21 ? ELASTICA_NORM_H1 : ELASTICA_NORM_H2;
        vec points[4], others[4];
        random_cubic(&seed, points);
        const elastica_piece first = fit_cubic(points, options);
        for (const move *m = moves; m < moves + COUNT(moves); m++) {
            for (int i = 0; i < 4; i++)
                others[m->reversed ? 3 - i : i] = apply(*m, points[i]);
            const elastica_piece second = fit_cubic(others, options);
            const double length = first.length * cabs(m->factor);
            cr_assert_float_eq(second.residuals.r4, first.residuals.r4, 1e-3 * first.residuals.r4 + 1e-7);
            cr_assert_float_eq(second.length, length, 1e-3 * length);
            cr_assert_lt(cabs(vec_from(second.middle.point) - apply(*m, vec_from(first.middle.point))),
                         1e-3 * length);
        }
    }
}

Test(single, holding_more_never_fits_closer_and_ipopt_never_fits_worse) {
    uint64_t seed = 3;
    int by_ipopt = 0;
    for (int round = 0; round < 40; round++) {
        vec points[4];
        random_cubic(&seed, points);
        double looser = 0;
        for (elastica_ends ends = ELASTICA_ENDS_FREE; ends <= ELASTICA_ENDS_TANGENTS; ends++) {
            const elastica_piece fast = fit_cubic(points, holding(ends, FAST));
            const elastica_piece full = fit_cubic(points, holding(ends, DEFAULT));
            cr_assert_str_neq(fast.solver.name, "ipopt");
            by_ipopt += full.solver.name[0] == 'i';
            cr_assert_leq(full.residuals.r4, fast.residuals.r4 * (1 + 1e-5) + 1e-10);
            cr_assert_geq(fast.residuals.r4, looser * (1 - 1e-5));
            looser = fast.residuals.r4;
            if (ends == ELASTICA_ENDS_TANGENTS) {
                cr_assert_leq(fabs(remainder(full.start.angle - carg(points[1] - points[0]), 2 * M_PI)),
                              1e-9);
                cr_assert_leq(fabs(remainder(full.end.angle - carg(points[3] - points[2]), 2 * M_PI)), 1e-9);
            }
        }
    }
    cr_assert_geq(by_ipopt, 110);
}

Test(single, it_is_as_close_as_the_published_method_wherever_that_converges) {
    uint64_t seed = 4;
    int compared = 0;
    for (int round = 0; round < 12; round++) {
        vec p[4];
        random_cubic(&seed, p);
        input in = cubic_input(p[0], p[1], p[2], p[3]);
        const elastica_options options = holding((elastica_ends)(round % 3), ELASTICA_METHOD_REFERENCE);
        elastica_result *published;
        if (elastica_fit(in.curve, &options, &published, NULL) == ELASTICA_OK) {
            const elastica_piece *theirs = elastica_result_piece(published, 0);
            const elastica_piece ours = checked_piece(&in, holding(options.ends, FAST));
            cr_assert_leq(ours.residuals.r4, 1.001 * theirs->residuals.r4);
            cr_assert_eq(ours.residuals.r4_initial, theirs->residuals.r4_initial);
            compared++;
        }
        elastica_result_free(published);
        input_release(&in);
    }
    cr_assert_geq(compared, 8);
}

static vec three_quarter_circle(double t) {
    return 2 * cexp(-1.5 * M_PI * I * t);
}

static vec circle(double t) {
    return 3 * cexp(2 * M_PI * I * t);
}

Test(single, lines_arcs_and_circles_come_back_as_such) {
    for (elastica_ends ends = ELASTICA_ENDS_FREE; ends <= ELASTICA_ENDS_TANGENTS; ends++) {
        const elastica_piece line =
            fit_cubic((vec[]){0, 0.3 + 0.4 * I, 0.6 + 0.8 * I, 3 + 4 * I}, holding(ends, DEFAULT));
        cr_assert(line.kind == ELASTICA_LINE && isnan(line.params.k));
        cr_assert_float_eq(line.length, 5, 1e-12);
    }
    input open = formula_input(three_quarter_circle, false), closed = formula_input(circle, true);
    const elastica_piece arc = checked_piece(&open, holding(ELASTICA_ENDS_POINTS, DEFAULT));
    const elastica_piece ring = checked_piece(&closed, holding(ELASTICA_ENDS_POINTS, FAST));
    cr_assert(arc.kind == ELASTICA_ARC && ring.kind == ELASTICA_ARC && ring.joint == ELASTICA_JOINT_G1);
    cr_assert_float_eq(arc.start.curvature, -0.5, 1e-8);
    cr_assert_float_eq(ring.length, 6 * M_PI, 1e-7);
    input_release(&open);
    input_release(&closed);
}

Test(single, a_nearly_straight_curve_takes_next_to_no_force) {
    for (int digits = 7; digits <= 11; digits++) {
        const double bow = pow(10, -digits);
        const elastica_piece p =
            fit_cubic((vec[]){0, 0.3 + bow * I, 0.7 + 2 * bow * I, 1}, elastica_default_options());
        cr_assert_lt(hypot(p.force.x, p.force.y), 0.1, "bow %g: force %g", bow, hypot(p.force.x, p.force.y));
        cr_assert_lt(p.residuals.r4, bow);
    }
}

/* H1 counts the error of the tangent and H2 that of the curvature, so each gives up some distance. */
Test(single, higher_norms_trade_distance_for_curvature_at_the_ends) {
    const vec points[] = {0, 1 + 2 * I, 3 + 2.5 * I, 3.5};
    const double curvature = 2.0 / 3 * vec_cross(points[3] - points[2], points[1] - points[2]) /
                             pow(cabs(points[3] - points[2]), 3);
    elastica_piece fits[3];
    for (elastica_norm norm = ELASTICA_NORM_L2; norm <= ELASTICA_NORM_H2; norm++) {
        elastica_options options = elastica_default_options();
        options.norm = norm;
        fits[norm] = fit_cubic(points, options);
    }
    cr_assert(fits[0].residuals.r4 < fits[1].residuals.r4 && fits[1].residuals.r4 < fits[2].residuals.r4);
    cr_assert_lt(fabs(fits[2].end.curvature - curvature), fabs(fits[0].end.curvature - curvature));
}

typedef struct {
    const elastica_curve *curve;
    double length;
    bool steady;
} worker;

static void *fit_repeatedly(void *argument) {
    worker *w = argument;
    w->steady = true;
    for (int i = 0; i < 30; i++) {
        elastica_result *result;
        w->steady &= !elastica_fit(w->curve, NULL, &result, NULL) &&
                     (i == 0 || elastica_result_piece(result, 0)->length == w->length);
        w->length = result ? elastica_result_piece(result, 0)->length : NAN;
        elastica_result_free(result);
    }
    return NULL;
}

Test(single, threads_that_share_a_curve_get_the_same_bits) {
    input in = cubic_input(0, 1 + 2 * I, 3 - I, 4);
    pthread_t threads[4];
    worker workers[4];
    for (int i = 0; i < 4; i++) {
        workers[i].curve = in.curve;
        cr_assert_eq(pthread_create(&threads[i], NULL, fit_repeatedly, &workers[i]), 0);
    }
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < 4; i++)
        cr_assert(workers[i].steady &&
                  workers[i].length == checked_piece(&in, elastica_default_options()).length);
    input_release(&in);
}
