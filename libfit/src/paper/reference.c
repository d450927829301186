#include "paper/reference.h"

#include "optimiser/ipopt.h"
#include "paper/derivatives.h"
#include "paper/guess.h"

#include <string.h>

/* Ipopt's limit, and the constraints of two points and two tangents. */
enum { MAX_ITERATIONS = 1000, MAX_CONSTRAINTS = 6 };

/* How closely the ends must be met, at length 1. */
static const double END_TOLERANCE = 1e-11;

/* A function of the parameters, with its derivatives. */
typedef struct {
    double value, first[PARAM_COUNT], second[PARAM_PAIRS];
} term;

typedef struct {
    const target *target;
    int orders;        /* how many of γ, γ′ and γ″ the norm compares */
    double weights[3]; /* of each */
    int constraint_count;
    term objective, constraints[MAX_CONSTRAINTS];
} problem;

/* ---- The problem ---- */

/* Adds ½·weight·|γ − wanted|². */
static void add_square(term *sum, double weight, const sensitivity *d, vec wanted) {
    const vec miss = d->value - wanted;
    sum->value += weight / 2 * vec_square(miss);
    for (int i = 0, ij = 0; i < PARAM_COUNT; i++) {
        sum->first[i] += weight * vec_dot(miss, d->first[i]);
        for (int j = 0; j <= i; j++, ij++)
            sum->second[ij] += weight * (vec_dot(d->first[i], d->first[j]) + vec_dot(miss, d->second[ij]));
    }
}

static term offset_along(vec axis, const sensitivity *point, vec wanted) {
    term c = {.value = vec_dot(axis, point->value - wanted)};
    for (int i = 0; i < PARAM_COUNT; i++)
        c.first[i] = vec_dot(axis, point->first[i]);
    for (int i = 0; i < PARAM_PAIRS; i++)
        c.second[i] = vec_dot(axis, point->second[i]);
    return c;
}

/* The angle from `wanted` to γ′ is the imaginary part of log γ′, up to a constant. */
static term angle_from(vec wanted, const sensitivity *velocity) {
    const vec over = 1 / velocity->value;
    term c = {.value = vec_turn(wanted, velocity->value)};
    for (int i = 0, ij = 0; i < PARAM_COUNT; i++) {
        c.first[i] = cimag(velocity->first[i] * over);
        for (int j = 0; j <= i; j++, ij++)
            c.second[ij] =
                cimag((velocity->second[ij] - velocity->first[i] * velocity->first[j] * over) * over);
    }
    return c;
}

static void set_terms(problem *p, elastica_params params) {
    const target *g = p->target;
    elliptic e;
    elliptic_init(&e, params.k);
    sensitivity d[3];
    p->objective = (term){0};
    for (size_t i = 0; i < g->count; i++) {
        const vec tangent = vec_of(g->tx[i], g->ty[i]);
        const vec wanted[] = {vec_of(g->x[i], g->y[i]), tangent, g->curvature[i] * vec_left(tangent)};
        curve_sensitivities(&e, params, g->t[i] + 0.5, p->orders, d);
        for (int n = 0; n < p->orders && n < 3; n++)
            add_square(&p->objective, p->weights[n] * g->weight[i], &d[n], wanted[n]);
    }
    for (int end = 0; end < 2 && p->constraint_count; end++) {
        const path_state wanted = end ? g->end : g->start;
        curve_sensitivities(&e, params, end, 2, d);
        p->constraints[2 * end] = offset_along(1, &d[0], wanted.point);
        p->constraints[2 * end + 1] = offset_along(vec_of(0, 1), &d[0], wanted.point);
        p->constraints[4 + end] = angle_from(wanted.tangent, &d[1]);
    }
}

static bool evaluate(void *context, const double *x, double *f, double *gradient, double *c,
                     double *jacobian) {
    problem *p = context;
    if (!(x[PARAM_K] > 0 && x[PARAM_SCALE] > 0)) /* as bounds, their barrier would slow Ipopt down */
        return false;
    set_terms(p, params_from(x));
    *f = p->objective.value;
    memcpy(gradient, p->objective.first, sizeof p->objective.first);
    for (int i = 0; i < p->constraint_count; i++) {
        c[i] = p->constraints[i].value;
        memcpy(jacobian + i * PARAM_COUNT, p->constraints[i].first, sizeof p->objective.first);
    }
    return true;
}

static bool hessian(void *context, const double *x, double factor, const double *multipliers,
                    double *values) {
    const problem *p = context;
    (void)x;
    for (int i = 0; i < PARAM_PAIRS; i++) {
        values[i] = factor * p->objective.second[i];
        for (int j = 0; j < p->constraint_count; j++)
            values[i] += multipliers[j] * p->constraints[j].second[i];
    }
    return true;
}

/* Improves `params` in place. The objective is divided by its value at the guess, or Ipopt's tolerance
 * would pass any start that is close. */
static nlp_outcome optimise(const target *g, elastica_ends ends, elastica_norm norm, deadline due,
                            elastica_params *params) {
    static const double zeros[MAX_CONSTRAINTS] = {0};
    static const int constraint_counts[] = {
        [ELASTICA_ENDS_FREE] = 0, [ELASTICA_ENDS_POINTS] = 4, [ELASTICA_ENDS_TANGENTS] = 6};
    const norm_weights weights = norm_weights_of(norm);
    problem p = {.target = g,
                 .orders = weights.second > 0  ? 3
                           : weights.first > 0 ? 2
                                               : 1,
                 .weights = {1, weights.first, weights.second},
                 .constraint_count = constraint_counts[ends]};
    const double k = fabs(params->k - 1) < 1e-6 ? 1 + copysign(1e-6, params->k - 1) : params->k;
    double x[] = {k, params->s0, params->ell, params->scale, params->phi, params->x0, params->y0};
    set_terms(&p, params_from(x));
    for (int n = 0; n < 3; n++)
        p.weights[n] /= greater(p.objective.value, 1e-8);
    const nlp_outcome outcome = ipopt_solve(&(nlp){.variables = PARAM_COUNT,
                                                   .constraints = p.constraint_count,
                                                   .c_low = zeros,
                                                   .c_high = zeros,
                                                   .evaluate = evaluate,
                                                   .hessian = hessian,
                                                   .context = &p,
                                                   .max_iterations = MAX_ITERATIONS,
                                                   .tolerance = 1e-6,
                                                   .constraint_tolerance = END_TOLERANCE / 4,
                                                   .due = due},
                                            x);
    *params = params_from(x);
    return outcome;
}

/* ---- Checking the answer ---- */

static bool holds_ends(const target *g, elastica_ends ends, const bare_piece *r) {
    bool holds = true;
    for (int end = 0; end < 2 && ends != ELASTICA_ENDS_FREE; end++) {
        const path_state wanted = end ? g->end : g->start;
        const piece_state found = piece_at(r, end - 0.5);
        holds = holds && vec_length(found.point - wanted.point) <= END_TOLERANCE &&
                (ends == ELASTICA_ENDS_POINTS || vec_length(found.tangent - wanted.tangent) <= END_TOLERANCE);
    }
    return holds;
}

/* Whether a piece can be made of it: it has a size, and rounding its force, which tension amplifies by
 * e^(√λ / 2), leaves it the same curve. */
static bool usable(const bare_piece *r) {
    if (!(shape_rate(r->shape) < 500 && r->length > 1e-6 && r->length < 1e6 && vec_length(r->middle) < 1e6))
        return false;
    bare_piece shaken = *r;
    shaken.shape.b += 1e-15 * vec_length(vec_of(r->shape.a, r->shape.b));
    return vec_length(piece_at(r, -0.5).point - piece_at(&shaken, -0.5).point) < 1e-8 * r->length &&
           vec_length(piece_at(r, 0.5).point - piece_at(&shaken, 0.5).point) < 1e-8 * r->length;
}

/* The arc of length 1 with that curvature, laid on the target by its tangents and centroid. */
static bare_piece arc_on(const target *g, double curvature) {
    bare_piece arc = {{clamp(curvature, -1e4, 1e4), 0, 0}, 0, 0, 1};
    const double half = arc.shape.m / 2;
    vec heading = 0;
    for (size_t i = 0; i < g->count; i++)
        heading += g->weight[i] * vec_of(g->tx[i], g->ty[i]) * vec_heading(-arc.shape.m * g->t[i]);
    arc.angle = carg(heading);
    const double centroid =
        fabs(half) < 1e-3 ? half / 12 * (1 - half * half / 20) : (1 - sin(half) / half) / (2 * half);
    arc.middle = -centroid * vec_left(vec_heading(arc.angle));
    return arc;
}

reference_fit reference_fit_to(const target *g, elastica_ends ends, elastica_norm norm, deadline due) {
    const paper_guess guess = paper_guess_for(g);
    if (isnan(guess.bare.length)) {
        const bare_piece arc = arc_on(g, guess.alpha);
        return (reference_fit){arc, 0, false, target_r4(g, &arc) < 1e-9 && holds_ends(g, ends, &arc)};
    }
    elastica_params params = guess.params;
    const nlp_outcome outcome = optimise(g, ends, norm, due, &params);
    reference_fit fit = {piece_of_params(params), outcome.iterations, true, false};
    if (usable(&fit.bare))
        fit.converged = outcome.converged && holds_ends(g, ends, &fit.bare);
    else
        fit.bare = usable(&guess.bare) ? guess.bare : arc_on(g, guess.alpha);
    return fit;
}
