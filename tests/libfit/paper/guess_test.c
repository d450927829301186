#include "paper/guess.h"
#include "paper/params.h"
#include "paper/reference.h"
#include "random.h"

#include <criterion/criterion.h>
#include <gsl/gsl_integration.h>

enum { NODES = 256 };

typedef struct {
    fit_target target;
    double t[NODES], weight[NODES], x[NODES], y[NODES], tx[NODES], ty[NODES], curvature[NODES];
} samples;

static path_state state_at(const bare_piece *r, double t) {
    const piece_state at = piece_at(r, t);
    return (path_state){at.point, at.tangent, at.curvature};
}

/* A piece of length 1 as a target. */
static const fit_target *sampled(samples *s, const bare_piece *r) {
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(NODES);
    for (int i = 0; i < NODES; i++)
        gsl_integration_glfixed_point(-0.5, 0.5, i, &s->t[i], &s->weight[i], rule);
    gsl_integration_glfixed_table_free(rule);
    piece_state at[NODES];
    piece_sample(r, s->t, NODES, at);
    for (int i = 0; i < NODES; i++) {
        s->x[i] = creal(at[i].point);
        s->y[i] = cimag(at[i].point);
        s->tx[i] = creal(at[i].tangent);
        s->ty[i] = cimag(at[i].tangent);
        s->curvature[i] = at[i].curvature;
    }
    s->target = (fit_target){.frame = {0, 1},
                             .start = state_at(r, -0.5),
                             .end = state_at(r, 0.5),
                             .smooth = true,
                             .count = NODES,
                             .t = s->t,
                             .weight = s->weight,
                             .x = s->x,
                             .y = s->y,
                             .tx = s->tx,
                             .ty = s->ty,
                             .curvature = s->curvature};
    return &s->target;
}

static fit_target target_of(elastica_curve *curve) {
    source_path p;
    fit_target g;
    cr_assert(curve && !path_init(&p, curve, 0.2, 0, NULL) && target_init(&g, &p, 0, 1));
    path_release(&p);
    elastica_curve_free(curve);
    return g;
}

static elastica_curve *cubic(double x1, double y1, double x2, double y2) {
    return elastica_curve_bezier((elastica_point[]){{0, 0}, {x1, y1}, {x2, y2}, {1, 0}}, 4, NULL);
}

Test(guess, a_sampled_elastica_gives_its_parameters_back) {
    static const double moduli[] = {0.05, 0.3, 0.7, 0.9089, 0.99, 0.9999, 1.0001, 1.01, 1.3, 2, 5};
    uint64_t seed = 1;
    for (int i = 0; i < 1100; i++) {
        elliptic_shape e;
        elliptic_init(&e, moduli[i % 11]);
        const double period = 4 * elliptic_quarter(&e), side = e.k > 1 && i % 2 ? -1 : 1;
        elastica_params p = {.k = e.k, .x0 = 0.3, .y0 = -0.2};
        p.s0 = side * random_between(&seed, 0, period);
        p.ell = side * random_between(&seed, 0.5, lesser(3.5 * period, 25));
        p.phi = random_between(&seed, -3, 3);
        p.scale = 1 / fabs(p.ell);
        const bare_piece r = piece_of_params(p);
        samples s;
        const paper_guess guess = paper_guess_for(sampled(&s, &r));
        const elastica_params q = guess.params;
        cr_assert_lt(fabs(q.k - p.k) + fabs(q.scale - p.scale) + fabs(q.phi - p.phi), 1e-7, "case %d", i);
        cr_assert_lt(fabs(q.s0 - p.s0) + fabs(q.ell - p.ell) + hypot(q.x0 - p.x0, q.y0 - p.y0), 1e-5,
                     "case %d", i);
        cr_assert(guess.r1 < 1e-9 && guess.r2 < 1e-7 && guess.r3 < 0.01 && guess.r4 < 1e-6, "case %d", i);
    }
}

Test(guess, takes_k_1) {
    const bare_piece loop = piece_of_params((elastica_params){1, -2, 5, 0.2, 1, 0, 0});
    samples s;
    const paper_guess guess = paper_guess_for(sampled(&s, &loop));
    cr_assert(fabs(guess.params.k - 1) < 1e-12 && guess.r4 < 1e-9);
}

/* Each residual again, from the paper's own formulas in u, α and β. */
Test(guess, residuals_follow_their_definitions) {
    uint64_t seed = 2;
    for (int i = 0; i < 200; i++) {
        double c[4];
        for (int j = 0; j < 4; j++)
            c[j] = random_between(&seed, -1, 1);
        elastica_curve *curve = cubic(c[0], c[1], 1 + c[2], c[3]);
        source_path p;
        fit_target g;
        cr_assert(!path_init(&p, curve, 0.2, 0, NULL) && target_init(&g, &p, 0, 1));
        const paper_guess guess = paper_guess_for(&g);
        const double lambda = cabs(guess.force), alpha = guess.alpha;
        double missed = 0, total = 0, beta = 0, squares = 0, outside = 0, r4 = 0;
        vec moment = 0;
        for (size_t j = 0; j < g.count; j++) {
            const vec z = vec_of(g.x[j], g.y[j]);
            const double u = vec_cross(z, guess.force) / lambda, miss = g.curvature[j] - lambda * u - alpha;
            const double level =
                vec_dot(guess.force, vec_of(g.tx[j], g.ty[j])) / lambda - lambda * u * u / 2 - alpha * u;
            missed += g.weight[j] * miss * miss;
            total += g.weight[j] * g.curvature[j] * g.curvature[j];
            moment += g.weight[j] * miss * z;
            beta += g.weight[j] * level;
            squares += g.weight[j] * level * level;
            r4 += g.weight[j] * vec_square(params_point(guess.params, g.t[j] + 0.5) - z);
        }
        for (int j = 0; j < 1000; j++) {
            const vec z = (path_beside(&p, (j + 0.5) / 1000, 1).point - g.frame.origin) / g.frame.scale;
            const double u = vec_cross(z, guess.force) / lambda;
            const bool other_branch = guess.params.k > 1 && guess.params.ell * (lambda * u + alpha) < 0;
            outside += 1e-3 * (other_branch || fabs(lambda * u * u / 2 + alpha * u + beta) > 1);
        }
        cr_assert_lt(cabs(moment), 1e-10);
        cr_assert_float_eq(guess.params.k, sqrt(alpha * alpha - 2 * lambda * (beta - 1)) / (2 * sqrt(lambda)),
                           1e-9);
        cr_assert_float_eq(guess.r1, sqrt(missed / total), 1e-10);
        cr_assert_float_eq(guess.r2, sqrt(squares - beta * beta), 1e-9);
        cr_assert_float_eq(guess.r3, outside, 0.005, "%g for %g", guess.r3, outside);
        cr_assert_float_eq(guess.r4, sqrt(r4), 1e-10);
        cr_assert_float_eq(guess.r4, target_r4(&g, &guess.bare), 1e-9);
        target_release(&g);
        path_release(&p);
        elastica_curve_free(curve);
    }
}

Test(guess, small_ripples_are_no_oscillations) {
    const bare_piece wave_and_a_half = piece_of_params((elastica_params){0.4, 0.5, 9.5, 1 / 9.5, 0, 0, 0});
    samples s;
    const fit_target *g = sampled(&s, &wave_and_a_half);
    for (int i = 0; i < NODES; i++) {
        s.y[i] += 0.002 * sin(150 * s.t[i]);
        s.ty[i] += 0.3 * cos(150 * s.t[i]);
    }
    cr_assert_float_eq(paper_guess_for(g).params.ell, 9.5, 0.5);
}

Test(guess, what_is_undefined_is_nan) {
    samples s;
    const paper_guess line = paper_guess_for(sampled(&s, &(bare_piece){{0, 0, 0}, 0, 0.7, 1}));
    cr_assert(line.force == 0 && isnan(line.r1) && isnan(line.r2) && isnan(line.r4) &&
              isnan(line.bare.length));
    const paper_guess arc = paper_guess_for(sampled(&s, &(bare_piece){{-2, 0, 0}, 0, 0.7, 1}));
    cr_assert(arc.force == 0 && fabs(arc.alpha + 2) < 1e-12 && arc.r1 < 1e-12 && isnan(arc.params.k));
    fit_target bent = target_of(
        elastica_curve_polyline((elastica_point[]){{0, 0}, {1, 1}, {3, 1}, {4, -1}}, 4, false, NULL));
    const paper_guess kinked = paper_guess_for(&bent);
    cr_assert(isnan(kinked.r1) && kinked.r4 < 0.2);
    target_release(&bent);
}

static double norm_of(const fit_target *g, const bare_piece *r, elastica_norm norm) {
    const norm_weights w = norm_weights_of(norm);
    double sum = 0;
    for (size_t i = 0; i < g->count; i++) {
        const piece_state at = piece_at(r, g->t[i]);
        const vec tangent = vec_of(g->tx[i], g->ty[i]), velocity = r->length * at.tangent;
        sum += g->weight[i] *
               (vec_square(at.point - vec_of(g->x[i], g->y[i])) + w.first * vec_square(velocity - tangent) +
                w.second * vec_square(r->length * at.curvature * velocity - g->curvature[i] * tangent));
    }
    return sum;
}

Test(reference, holds_its_ends_and_is_best_in_its_own_norm) {
    fit_target g = target_of(cubic(0.2, 0.4, 0.6, 0.3));
    double looser = 0;
    for (elastica_ends ends = ELASTICA_ENDS_FREE; ends <= ELASTICA_ENDS_TANGENTS; ends++) {
        reference_fit fits[3];
        for (elastica_norm norm = ELASTICA_NORM_L2; norm <= ELASTICA_NORM_H2; norm++) {
            fits[norm] = reference_fit_to(&g, ends, norm, (deadline){0});
            cr_assert(fits[norm].converged && fits[norm].ran_ipopt && fits[norm].iterations > 0);
            const piece_state start = piece_at(&fits[norm].bare, -0.5), end = piece_at(&fits[norm].bare, 0.5);
            cr_assert_eq(cabs(start.point - g.start.point) + cabs(end.point - g.end.point) < 2e-11,
                         ends != ELASTICA_ENDS_FREE);
            cr_assert_eq(cabs(start.tangent - g.start.tangent) + cabs(end.tangent - g.end.tangent) < 2e-11,
                         ends == ELASTICA_ENDS_TANGENTS);
        }
        for (int own = 0; own < 3; own++)
            for (int step = 1; step < 3; step++)
                cr_assert_lt(norm_of(&g, &fits[own].bare, own),
                             norm_of(&g, &fits[(own + step) % 3].bare, own));
        cr_assert_gt(target_r4(&g, &fits[0].bare), looser);
        looser = target_r4(&g, &fits[0].bare);
    }
    target_release(&g);
}

Test(reference, a_line_or_an_arc_needs_no_ipopt) {
    for (int i = -7; i <= 7; i++) {
        elastica_point ends[] = {{1, 2}, {4, i}}, corner[] = {{i + 8, 0}, {i + 8, i + 8}, {0, i + 8}};
        fit_target targets[] = {
            target_of(elastica_curve_bezier(ends, 2, NULL)),
            target_of(elastica_curve_nurbs(2, corner, 3, NULL, (double[]){1, sqrt(0.5), 1}, NULL))};
        for (int j = 0; j < 2; j++) {
            const reference_fit fit =
                reference_fit_to(&targets[j], ELASTICA_ENDS_TANGENTS, ELASTICA_NORM_L2, (deadline){0});
            cr_assert(fit.converged && !fit.ran_ipopt && fit.bare.shape.a == 0 && fit.bare.shape.b == 0,
                      "case %d %d", i, j);
            cr_assert_float_eq(fit.bare.shape.m, j * M_PI / 2, 1e-10);
            target_release(&targets[j]);
        }
    }
}

Test(reference, out_of_time_it_says_so_and_gives_the_guess) {
    fit_target g = target_of(cubic(0.2, 0.4, 0.6, 0.3));
    const reference_fit fit =
        reference_fit_to(&g, ELASTICA_ENDS_FREE, ELASTICA_NORM_L2, (deadline){clock_ms() - 1});
    cr_assert_not(fit.converged);
    cr_assert_float_eq(target_r4(&g, &fit.bare), paper_guess_for(&g).r4, 1e-12);
    target_release(&g);
}
