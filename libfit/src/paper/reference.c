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
} reference_term;

typedef struct {
    const fit_target *target;
    int orders;        /* how many of γ, γ′ and γ″ the norm compares */
    double weights[3]; /* of each */
    int constraint_count;
    reference_term objective, constraints[MAX_CONSTRAINTS];
} reference_problem;

/* ---- The problem ---- */

/* Adds ½·weight·|γ − wanted|². */
static void add_square(reference_term *sum, double weight, const params_sensitivity *sensitivity,
                       vec wanted) {
    const vec miss = sensitivity->value - wanted;
    sum->value += weight / 2 * vec_square(miss);
    for (int i = 0, ij = 0; i < PARAM_COUNT; i++) {
        sum->first[i] += weight * vec_dot(miss, sensitivity->first[i]);
        for (int j = 0; j <= i; j++, ij++)
            sum->second[ij] += weight * (vec_dot(sensitivity->first[i], sensitivity->first[j]) +
                                         vec_dot(miss, sensitivity->second[ij]));
    }
}

static reference_term offset_along(vec axis, const params_sensitivity *point, vec wanted) {
    reference_term term = {.value = vec_dot(axis, point->value - wanted)};
    for (int i = 0; i < PARAM_COUNT; i++)
        term.first[i] = vec_dot(axis, point->first[i]);
    for (int i = 0; i < PARAM_PAIRS; i++)
        term.second[i] = vec_dot(axis, point->second[i]);
    return term;
}

/* The angle from `wanted` to γ′ is the imaginary part of log γ′, up to a constant. */
static reference_term angle_from(vec wanted, const params_sensitivity *velocity) {
    const vec over = 1 / velocity->value;
    reference_term term = {.value = vec_turn(wanted, velocity->value)};
    for (int i = 0, ij = 0; i < PARAM_COUNT; i++) {
        term.first[i] = cimag(velocity->first[i] * over);
        for (int j = 0; j <= i; j++, ij++)
            term.second[ij] =
                cimag((velocity->second[ij] - velocity->first[i] * velocity->first[j] * over) * over);
    }
    return term;
}

static void set_terms(reference_problem *problem, elastica_params params) {
    const fit_target *target = problem->target;
    elliptic_shape elliptic;
    elliptic_init(&elliptic, params.k);
    params_sensitivity sensitivity[3];
    problem->objective = (reference_term){0};
    for (size_t i = 0; i < target->count; i++) {
        const vec tangent = vec_of(target->tx[i], target->ty[i]);
        const vec wanted[] = {vec_of(target->x[i], target->y[i]), tangent,
                              target->curvature[i] * vec_left(tangent)};
        curve_sensitivities(&elliptic, params, target->t[i] + 0.5, problem->orders, sensitivity);
        for (int n = 0; n < problem->orders && n < 3; n++)
            add_square(&problem->objective, problem->weights[n] * target->weight[i], &sensitivity[n],
                       wanted[n]);
    }
    for (int end = 0; end < 2 && problem->constraint_count; end++) {
        const path_state wanted = end ? target->end : target->start;
        curve_sensitivities(&elliptic, params, end, 2, sensitivity);
        problem->constraints[2 * end] = offset_along(1, &sensitivity[0], wanted.point);
        problem->constraints[2 * end + 1] = offset_along(vec_of(0, 1), &sensitivity[0], wanted.point);
        problem->constraints[4 + end] = angle_from(wanted.tangent, &sensitivity[1]);
    }
}

static bool evaluate(void *context, const double *x, double *f, double *gradient, double *c,
                     double *jacobian) {
    reference_problem *problem = context;
    if (!(x[PARAM_K] > 0 && x[PARAM_SCALE] > 0)) /* as bounds, their barrier would slow Ipopt down */
        return false;
    set_terms(problem, params_from(x));
    *f = problem->objective.value;
    memcpy(gradient, problem->objective.first, sizeof problem->objective.first);
    for (int i = 0; i < problem->constraint_count; i++) {
        c[i] = problem->constraints[i].value;
        memcpy(jacobian + i * PARAM_COUNT, problem->constraints[i].first, sizeof problem->objective.first);
    }
    return true;
}

static bool hessian(void *context, const double *x, double factor, const double *multipliers,
                    double *values) {
    const reference_problem *problem = context;
    (void)x;
    for (int i = 0; i < PARAM_PAIRS; i++) {
        values[i] = factor * problem->objective.second[i];
        for (int j = 0; j < problem->constraint_count; j++)
            values[i] += multipliers[j] * problem->constraints[j].second[i];
    }
    return true;
}

/* Improves `params` in place. The objective is divided by its value at the guess, or Ipopt's tolerance
 * would pass any start that is close. */
static nlp_outcome optimise(const fit_target *target, elastica_ends ends, elastica_norm norm, deadline due,
                            elastica_params *params) {
    static const double zeros[MAX_CONSTRAINTS] = {0};
    static const int constraint_counts[] = {
        [ELASTICA_ENDS_FREE] = 0, [ELASTICA_ENDS_POINTS] = 4, [ELASTICA_ENDS_TANGENTS] = 6};
    const norm_weights weights = norm_weights_of(norm);
    reference_problem problem = {.target = target,
                                 .orders = weights.second > 0  ? 3
                                           : weights.first > 0 ? 2
                                                               : 1,
                                 .weights = {1, weights.first, weights.second},
                                 .constraint_count = constraint_counts[ends]};
    const double k = fabs(params->k - 1) < 1e-6 ? 1 + copysign(1e-6, params->k - 1) : params->k;
    double x[] = {k, params->s0, params->ell, params->scale, params->phi, params->x0, params->y0};
    set_terms(&problem, params_from(x));
    for (int n = 0; n < 3; n++)
        problem.weights[n] /= greater(problem.objective.value, 1e-8);
    const nlp_outcome outcome = ipopt_solve(&(ipopt_problem){.variables = PARAM_COUNT,
                                                             .constraints = problem.constraint_count,
                                                             .c_low = zeros,
                                                             .c_high = zeros,
                                                             .evaluate = evaluate,
                                                             .hessian = hessian,
                                                             .context = &problem,
                                                             .max_iterations = MAX_ITERATIONS,
                                                             .tolerance = 1e-6,
                                                             .constraint_tolerance = END_TOLERANCE / 4,
                                                             .due = due},
                                            x);
    *params = params_from(x);
    return outcome;
}

/* ---- Checking the answer ---- */

static bool holds_ends(const fit_target *target, elastica_ends ends, const bare_piece *piece) {
    bool holds = true;
    for (int end = 0; end < 2 && ends != ELASTICA_ENDS_FREE; end++) {
        const path_state wanted = end ? target->end : target->start;
        const piece_state found = piece_at(piece, end - 0.5);
        holds = holds && vec_length(found.point - wanted.point) <= END_TOLERANCE &&
                (ends == ELASTICA_ENDS_POINTS || vec_length(found.tangent - wanted.tangent) <= END_TOLERANCE);
    }
    return holds;
}

/* Whether a piece can be made of it: it has a size, and rounding its force, which tension amplifies by
 * e^(√λ / 2), leaves it the same curve. */
static bool usable(const bare_piece *piece) {
    if (!(shape_rate(piece->shape) < 500 && piece->length > 1e-6 && piece->length < 1e6 &&
          vec_length(piece->middle) < 1e6))
        return false;
    bare_piece shaken = *piece;
    shaken.shape.b += 1e-15 * vec_length(vec_of(piece->shape.a, piece->shape.b));
    return vec_length(piece_at(piece, -0.5).point - piece_at(&shaken, -0.5).point) < 1e-8 * piece->length &&
           vec_length(piece_at(piece, 0.5).point - piece_at(&shaken, 0.5).point) < 1e-8 * piece->length;
}

/* The arc of length 1 with that curvature, laid on the target by its tangents and centroid. */
static bare_piece arc_on(const fit_target *target, double curvature) {
    bare_piece arc = {{clamp(curvature, -1e4, 1e4), 0, 0}, 0, 0, 1};
    const double half = arc.shape.m / 2;
    vec heading = 0;
    for (size_t i = 0; i < target->count; i++)
        heading += target->weight[i] * vec_of(target->tx[i], target->ty[i]) *
                   vec_heading(-arc.shape.m * target->t[i]);
    arc.angle = carg(heading);
    const double centroid =
        fabs(half) < 1e-3 ? half / 12 * (1 - half * half / 20) : (1 - sin(half) / half) / (2 * half);
    arc.middle = -centroid * vec_left(vec_heading(arc.angle));
    return arc;
}

reference_fit reference_fit_to(const fit_target *target, elastica_ends ends, elastica_norm norm,
                               deadline due) {
    const paper_guess guess = paper_guess_for(target);
    if (isnan(guess.bare.length)) {
        const bare_piece arc = arc_on(target, guess.alpha);
        return (reference_fit){arc, 0, false,
                               target_r4(target, &arc) < 1e-9 && holds_ends(target, ends, &arc)};
    }
    elastica_params params = guess.params;
    const nlp_outcome outcome = optimise(target, ends, norm, due, &params);
    reference_fit fit = {piece_of_params(params), outcome.iterations, true, false};
    if (usable(&fit.bare))
        fit.converged = outcome.converged && holds_ends(target, ends, &fit.bare);
    else
        fit.bare = usable(&guess.bare) ? guess.bare : arc_on(target, guess.alpha);
    return fit;
}
