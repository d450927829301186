#include "piece/properties.h"
#include "shapes.h"

#include <criterion/criterion.h>
#include <string.h>

static elastica_state clamp_at(double x, double y, double angle) {
    return (elastica_state){{x, y}, angle, NAN};
}

/* Every answer is checked: each shape, integrated from its middle, meets the clamps. */
static elastica_result *solved(elastica_state start, elastica_state end, double length) {
    elastica_result *result;
    elastica_error error;
    cr_assert(!elastica_solve(start, end, length, NULL, &result, &error), "%s", error.message);
    for (size_t i = 0; i < elastica_result_count(result); i++) {
        const elastica_piece *piece = elastica_result_piece(result, i);
        const bare_piece r = bare_piece_of(piece);
        const piece_state first = piece_at(&r, -0.5), last = piece_at(&r, 0.5);
        cr_assert_lt(cabs(first.point - vec_from(start.point)) + cabs(last.point - vec_from(end.point)),
                     2e-10 * length);
        cr_assert_lt(fabs(first.angle - start.angle) + fabs(wrap_angle(last.angle - end.angle)), 3e-10);
        cr_assert_float_eq(last.angle, piece->end.angle, 3e-10);
        cr_assert(piece->stable && hypot(r.shape.a, r.shape.b) < MAX_FORCE + 1e-6);
        cr_assert(points_apart(piece->start.point, start.point) == 0 &&
                  points_apart(piece->end.point, end.point) == 0);
        cr_assert(i == 0 || piece->bending_energy >= elastica_result_piece(result, i - 1)->bending_energy);
    }
    return result;
}

static void assert_refused(elastica_state end, double length, const char *field, const char *words) {
    elastica_result *result;
    elastica_error error;
    cr_assert_eq(elastica_solve(clamp_at(0, 0, 0), end, length, NULL, &result, &error), ELASTICA_INVALID);
    cr_assert(!result && strstr(error.message, words), "%s", error.message);
    cr_assert_str_eq(error.field, field);
}

Test(solve, finds_a_stable_piece_once_from_its_own_clamps) {
    uint64_t seed = 1;
    for (int i = 0; i < 240; i++) {
        const bare_piece r = random_piece(&seed, i % SHAPE_FAMILIES);
        const elastica_piece piece = described(&r);
        if (shape_stability_margin(r.shape) < 1e-4 || piece.max_curvature < 1e-2)
            continue;
        elastica_result *result = solved(piece.start, piece.end, piece.length);
        int found = 0;
        for (size_t j = 0; j < elastica_result_count(result); j++) {
            const elastica_state middle = elastica_result_piece(result, j)->middle;
            found +=
                points_apart(middle.point, piece.middle.point) < 1e-7 && fabs(middle.angle - r.angle) < 1e-6;
        }
        cr_assert_eq(found, 1, "shape %d", i);
        elastica_result_free(result);
    }
}

/* At small slack the load is Euler's, and the rise is (2/π)·√slack. */
Test(solve, a_strut_buckles_to_either_side) {
    for (int power = 3; power <= 13; power += 2) {
        const double slack = 1 - (1 - pow(10, -power));
        elastica_result *result = solved(clamp_at(0, 0, 0), clamp_at(1 - slack, 0, 0), 1);
        cr_assert_eq(elastica_result_count(result), 2);
        const elastica_piece *one = elastica_result_piece(result, 0),
                             *other = elastica_result_piece(result, 1);
        cr_assert_float_eq(one->middle.point.y / other->middle.point.y, -1, 1e-5);
        cr_assert_float_eq(fabs(one->middle.point.y) / sqrt(slack), 2 / M_PI, 1e-3);
        cr_assert_float_eq(one->force.x, 4 * M_PI * M_PI, 0.05);
        elastica_result_free(result);
    }
}

Test(solve, lists_loops_whatever_whole_turns_the_angles_have) {
    for (int turns = -2; turns <= 2; turns++) {
        elastica_result *result = solved(clamp_at(1, 1, 0), clamp_at(2.4, 1, 2 * M_PI * turns), 2);
        cr_assert_eq(elastica_result_count(result), 4);
        for (size_t i = 0; i < 4; i++)
            cr_assert_float_eq(fabs(elastica_result_piece(result, i)->end.angle), i < 2 ? 0 : 2 * M_PI,
                               1e-12);
        elastica_result_free(result);
    }
}

Test(solve, coincident_clamps_hold_rings_or_a_teardrop) {
    elastica_result *rings = solved(clamp_at(3, 4, 1), clamp_at(3, 4, 1), 2 * M_PI);
    cr_assert_eq(elastica_result_count(rings), 16);
    for (size_t i = 0; i < 16; i++) {
        cr_assert_eq(elastica_result_piece(rings, i)->kind, ELASTICA_ARC);
        cr_assert_float_eq(elastica_result_piece(rings, i)->max_curvature, 1 + floor(i / 2.0), 1e-12);
    }
    elastica_result *drops = solved(clamp_at(0, 0, 0), clamp_at(0, 0, M_PI), 1);
    const elastica_piece *drop = elastica_result_piece(drops, 0);
    cr_assert(drop->inflections == 2 && fabs(fabs(drop->end.angle) - M_PI) < 1e-12 &&
              fabs(drop->middle.point.y) < 1e-10);
    elastica_result_free(rings);
    elastica_result_free(drops);
}

Test(solve, a_taut_blade_is_one_line) {
    for (int i = 0; i < 20; i++) {
        elastica_result *result = solved(clamp_at(5, -2, i), clamp_at(5 + 3 * cos(i), -2 + 3 * sin(i), i), 3);
        cr_assert(elastica_result_count(result) == 1 &&
                  elastica_result_piece(result, 0)->kind == ELASTICA_LINE);
        elastica_result_free(result);
    }
}

Test(solve, says_why_there_is_no_shape) {
    assert_refused(clamp_at(1.000001, 0, 0), 1, "length", "further than the length");
    assert_refused(clamp_at(1, 0, 0.3), 1, "length", "too taut");
    assert_refused(clamp_at(0.999, 0, 0.5), 1, "length", "too taut");
    assert_refused(clamp_at(0.5, 0, NAN), 1, "end/angle", "must be");
    assert_refused(clamp_at(0, 0, 0), 0, "length", "must be");
}

Test(solve, gives_the_loads_with_a_stiffness_and_stops_in_time) {
    elastica_options options = elastica_default_options();
    options.blade.stiffness = 3;
    elastica_result *result;
    cr_assert(
        !elastica_solve(clamp_at(0, 0, 0), clamp_at(1, 1, M_PI / 2), M_PI / 2, &options, &result, NULL));
    cr_assert_float_eq(elastica_result_piece(result, 0)->blade.clamps[1].moment, 3, 1e-10);
    elastica_result_free(result);
    options.timeout_ms = 1e-3;
    cr_assert_eq(elastica_solve(clamp_at(0, 0, 0), clamp_at(1, 1, 1), 3, &options, &result, NULL),
                 ELASTICA_TIMEOUT);
    cr_assert_null(result);
}
