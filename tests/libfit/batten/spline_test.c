#include "batten/springs.h"
#include "random.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const double DEGREE = M_PI / 180;

static elastica_result *bent(const elastica_point *points, size_t count, elastica_spline_options options) {
    elastica_result *result;
    elastica_error error;
    cr_assert_eq(elastica_spline(points, count, &options, &result, &error), ELASTICA_OK, "%s", error.message);
    return result;
}

static elastica_error refusal(const elastica_point *points, size_t count, elastica_spline_options options) {
    elastica_result *result;
    elastica_error error = {0};
    cr_assert_neq(elastica_spline(points, count, &options, &result, &error), ELASTICA_OK);
    cr_assert_eq(result != NULL, error.status == ELASTICA_NOT_CONVERGED);
    elastica_result_free(result);
    return error;
}

static elastica_spline_options clamped(double start_angle, double end_angle) {
    elastica_spline_options options = elastica_default_spline_options();
    options.clamp_start = true;
    options.clamp_end = true;
    options.start_angle = start_angle;
    options.end_angle = end_angle;
    return options;
}

static elastica_spline_options closed(void) {
    elastica_spline_options options = elastica_default_spline_options();
    options.closed = true;
    return options;
}

/* Returns the last direction. */
static double wander(uint64_t *seed, elastica_point *points, size_t count, double sharpest) {
    double direction = 0;
    points[0] = (elastica_point){3, -2};
    for (size_t i = 1; i < count; i++) {
        direction += i > 1 ? random_between(seed, -sharpest, sharpest) : 0;
        points[i] = vec_point(vec_from(points[i - 1]) + random_between(seed, 1, 3) * vec_heading(direction));
    }
    return direction;
}

/* Free, closed, clamped at the start and clamped at both ends, in turn. */
static spring_chain random_chain(uint64_t *seed, int index, double sharpest) {
    spring_chain chain = {.count = 3 + index % 3, .options = elastica_default_spline_options()};
    const double direction = wander(seed, chain.ducks, chain.count, sharpest);
    if (index % 4 == 1) {
        chain.count++;
        chain.options.closed = true;
        for (size_t i = 0; i < chain.count; i++) {
            const double angle = 2 * M_PI * i / chain.count + random_between(seed, -0.2, 0.2) * sharpest;
            chain.ducks[i] = vec_point((2 + random_between(seed, -0.3, 0.3) * sharpest) * vec_heading(angle));
        }
    } else if (index % 4 > 1) {
        chain.options = clamped(random_between(seed, -0.6, 0.6) * sharpest,
                                direction + random_between(seed, -0.6, 0.6) * sharpest);
        chain.options.clamp_end = index % 4 == 3;
    }
    return chain;
}

/* The relaxed chain's energy falls fastest the way that it pushes a duck. */
static vec chain_force(spring_chain chain, size_t index) {
    const double nudge = 1e-6;
    const vec place = vec_from(chain.ducks[index]);
    vec nodes[MOST_DUCKS * LINKS];
    vec force = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        const vec way = vec_heading(quarter * M_PI / 2);
        chain.ducks[index] = vec_point(place + nudge * way);
        force -= way * chain_energy(&chain, nodes) / (2 * nudge);
    }
    return force;
}

Test(spline, takes_the_shape_and_the_loads_of_a_relaxed_chain_of_springs) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 24; trial++) {
        spring_chain chain = random_chain(&seed, trial, 70 * DEGREE);
        chain.options.stiffness = 7;
        cr_assert(chain_relax(&chain), "trial %d", trial);
        vec nodes[MOST_DUCKS * LINKS];
        const double chain_total = chain_energy(&chain, nodes);

        elastica_result *result = bent(chain.ducks, chain.count, chain.options);
        double energy = 0;
        double strongest = 0;
        for (size_t i = 0; i < elastica_result_count(result); i++) {
            const elastica_piece *piece = elastica_result_piece(result, i);
            elastica_state states[LINKS + 1];
            elastica_piece_sample(piece, LINKS + 1, states);
            for (size_t k = 0; k < LINKS; k++)
                cr_assert_lt(cabs(vec_from(states[k].point) - nodes[i * LINKS + k]), 2e-3 * piece->length);
            energy += piece->bending_energy;
            strongest = greater(strongest, 7 * cabs(vec_from(piece->force)));
        }
        cr_assert_float_eq(energy, chain_total, 0.005 * energy);
        elastica_duck duck;
        for (size_t i = 0; i < chain.count; i++) {
            cr_assert(elastica_spline_duck(result, i, &duck));
            cr_assert_lt(cabs(vec_from(duck.force) - 7 * chain_force(chain, i)), 0.02 * strongest);
        }
        cr_assert_not(elastica_spline_duck(result, chain.count, &duck));
        elastica_result_free(result);
    }
}

Test(spline, slides_out_where_a_chain_of_springs_does) {
    uint64_t seed = 2;
    int refused = 0;
    for (int trial = 0; trial < 80; trial++) {
        spring_chain chain = random_chain(&seed, trial, 150 * DEGREE);
        elastica_result *result;
        const elastica_status status =
            elastica_spline(chain.ducks, chain.count, &chain.options, &result, NULL);
        cr_expect_eq(status, chain_relax(&chain) ? ELASTICA_OK : ELASTICA_NOT_CONVERGED, "trial %d", trial);
        refused += status != ELASTICA_OK;
        elastica_result_free(result);
    }
    cr_assert(refused > 10 && refused < 70, "%d", refused);
}

Test(spline, is_made_of_rectangular_elasticae_whose_loads_balance) {
    enum { COUNT = 3000 };
    static elastica_point points[COUNT];
    uint64_t seed = 3;
    const double direction = wander(&seed, points, COUNT, 60 * DEGREE);
    elastica_spline_options options = clamped(0.3 + 4 * M_PI, direction - 0.4);
    options.stiffness = 2;
    elastica_result *result = bent(points, COUNT, options);
    cr_assert_eq(elastica_result_count(result), COUNT - 1);
    cr_assert_eq(elastica_result_piece(result, 0)->start.angle, options.start_angle);
    cr_assert_lt(elastica_result_max_deviation(result), 1e-13);
    vec force = 0;
    double moment = 0;
    for (size_t i = 0; i < COUNT; i++) {
        elastica_duck duck;
        cr_assert(elastica_spline_duck(result, i, &duck));
        cr_assert(duck.state.point.x == points[i].x && duck.state.point.y == points[i].y);
        force += vec_from(duck.force);
        moment += duck.moment + vec_cross(vec_from(points[i]), vec_from(duck.force));
        if (i == 0 || i + 1 == COUNT)
            continue;
        const elastica_piece *before = elastica_result_piece(result, i - 1);
        cr_assert_eq(before->joint, ELASTICA_JOINT_G2);
        cr_assert(before->end.angle == duck.state.angle && before->end.curvature == duck.state.curvature);
        cr_assert_float_eq(before->params.k, M_SQRT1_2, 1e-9);
        cr_assert(before->stable);
        cr_assert_float_eq(vec_dot(vec_from(duck.force), vec_heading(duck.state.angle)), 0, 1e-10);
        cr_assert_eq(duck.moment, 0);
    }
    cr_assert_lt(cabs(force), 1e-10);
    cr_assert_float_eq(moment, 0, 1e-7);
    elastica_result_free(result);
}

/* Half a period of the rectangular elastica leaves its chord at right angles, and is the most that stays. */
Test(spline, holds_an_arch_up_to_right_angles) {
    const elastica_point points[] = {{0, 0}, {1, 0}};
    elastica_result *result = bent(points, 2, clamped(89.999 * DEGREE, -89.999 * DEGREE));
    cr_assert_float_eq(elastica_result_piece(result, 0)->length, 2.18844, 0.02);
    elastica_result_free(result);
    cr_assert_eq(refusal(points, 2, clamped(90.001 * DEGREE, -90.001 * DEGREE)).status,
                 ELASTICA_NOT_CONVERGED);
}

Test(spline, is_straight_through_points_in_a_row_and_unbent_at_free_ends) {
    elastica_point points[60];
    for (int i = 0; i < 60; i++)
        points[i] = (elastica_point){0.1 * i, 0.3 * i};
    points[0].x = 0.1;
    elastica_result *result = bent(points, 60, elastica_default_spline_options());
    cr_assert_eq(elastica_result_piece(result, 0)->start.curvature, 0);
    cr_assert_eq(elastica_result_piece(result, 0)->inflections, 0);
    for (size_t i = 0; i < 59; i++) {
        const elastica_kind kind = elastica_result_piece(result, i)->kind;
        cr_assert(kind == ELASTICA_LINE || kind == ELASTICA_INFLECTIONAL);
    }
    cr_assert_eq(elastica_result_piece(result, 58)->kind, ELASTICA_LINE);
    cr_assert_eq(elastica_result_piece(result, 58)->joint, ELASTICA_JOINT_NONE);
    elastica_result_free(result);
}

Test(spline, is_the_same_at_any_size_and_place) {
    const vec ring[] = {0, vec_of(4, 0), vec_of(4 + 0x1p-20, 0x1p-20), vec_of(5, 3), vec_of(0, 4), 0};
    const struct { double scale, offset; } placings[] = {{1, 0}, {1e-80, 0}, {1e80, 0}, {1, 0x1p30}};
    double length = 0;
    for (size_t k = 0; k < sizeof placings / sizeof *placings; k++) {
        elastica_point points[6];
        for (int i = 0; i < 6; i++)
            points[i] = vec_point(placings[k].offset + placings[k].scale * ring[i]);
        elastica_result *result = bent(points, 6, closed());
        cr_assert_eq(elastica_result_count(result), 5);
        cr_assert_eq(elastica_result_piece(result, 4)->joint, ELASTICA_JOINT_G2);
        const double found = elastica_result_piece(result, 3)->length / placings[k].scale;
        length = k ? length : found;
        cr_assert_float_eq(found, length, 1e-8);
        elastica_result_free(result);
    }
}

Test(spline, names_the_bay_that_slides_out) {
    enum { COUNT = 40 };
    for (size_t loose = 1; loose + 2 < COUNT; loose++) {
        elastica_point points[COUNT] = {{0, 0}};
        double direction = 0;
        for (size_t i = 0; i + 1 < COUNT; i++) {
            direction += i == loose || i == loose + 1 ? 110 * DEGREE : 10 * DEGREE;
            points[i + 1] = vec_point(vec_from(points[i]) + (i == loose ? 4 : 1) * vec_heading(direction));
        }
        const elastica_error error = refusal(points, COUNT, elastica_default_spline_options());
        cr_assert_eq(strtoul(error.field + sizeof "points", NULL, 10), loose, "%s", error.message);
    }
}

Test(spline, refuses_bad_input_by_name) {
    const elastica_spline_options open = elastica_default_spline_options();
    const elastica_point points[] = {{0, 0}, {1, 0}, {0, 0}, {0, 0}, {NAN, 1}};
    cr_assert_str_eq(refusal(NULL, 3, open).field, "points");
    cr_assert_str_eq(refusal(points, 1, open).field, "points");
    cr_assert_str_eq(refusal(points, 3, closed()).field, "points");
    cr_assert_str_eq(refusal(points, 4, open).field, "points/3");
    cr_assert_str_eq(refusal(points, 5, open).field, "points/4");
    cr_assert_str_eq(refusal(points, 2, clamped(0, INFINITY)).field, "end_angle");
    elastica_spline_options options = closed();
    options.clamp_start = true;
    cr_assert_str_eq(refusal(points, 2, options).field, "start_angle");
    options = open;
    options.stiffness = -1;
    cr_assert_str_eq(refusal(points, 2, options).field, "stiffness");
    cr_assert_str_eq(refusal(points, 2, (elastica_spline_options){0}).field, "size");
    options = open;
    options.timeout_ms = 1e-9;
    cr_assert_eq(refusal(points, 3, options).status, ELASTICA_TIMEOUT);
}
