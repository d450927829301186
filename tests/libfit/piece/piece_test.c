#include "paper/params.h"
#include "piece/properties.h"
#include "shapes.h"

#include <criterion/criterion.h>

Test(piece, its_properties_match_dense_samples) {
    enum { COUNT = 801 };
    uint64_t seed = 1;
    for (int i = 0; i < 1800; i++) {
        const bare_piece r = random_piece(&seed, i % SHAPE_FAMILIES);
        const elastica_piece piece = described(&r);
        elastica_state at[COUNT];
        elastica_piece_sample(&piece, COUNT, at);
        double energy = 0, least = INFINITY, most = -INFINITY;
        int changes = 0;
        for (int j = 0; j < COUNT; j++) {
            const double k = at[j].curvature, simpson = j % (COUNT - 1) == 0 ? 1 : j % 2 ? 4 : 2;
            energy += simpson * k * k * r.length / (6 * (COUNT - 1));
            least = lesser(least, k);
            most = greater(most, k);
            changes += j && k * at[j - 1].curvature < 0;
        }
        const double peak = greater(most, -least), slack = 2e-4 * peak + 1e-9;
        const shape_bending bending = shape_bending_of(r.shape);
        cr_assert_float_eq(piece.max_curvature, peak, slack, "shape %d", i);
        cr_assert_float_eq(bending.least / r.length, least, slack, "shape %d", i);
        cr_assert_float_eq(bending.most / r.length, most, slack, "shape %d", i);
        cr_assert_float_eq(piece.bending_energy, energy, 1e-6 * energy + 1e-9 * peak, "shape %d", i);
        cr_assert(peak < 1e-7 || piece.inflections == changes, "shape %d", i);
        cr_assert_lt(cabs(vec_from(at[600].point) - piece_at(&r, 0.25).point), 1e-10);
        cr_assert_float_eq(piece.end.angle, piece_at(&r, 0.5).angle, 1e-9);
    }
}

Test(piece, lines_and_arcs_have_no_parameters) {
    const elastica_piece line = described(&(bare_piece){{1e-14, 0, 1e-13}, 0, 1, 2});
    cr_assert(line.kind == ELASTICA_LINE && isnan(line.params.k) && line.stable && line.inflections == 0);
    cr_assert(line.max_curvature == 0 && line.bending_energy == 0 && line.start.angle == line.end.angle);
    const elastica_piece arc = described(&(bare_piece){{-20, 1e-13, 0}, 0, 1, 2});
    cr_assert(arc.kind == ELASTICA_ARC && isnan(arc.params.k) && arc.stable && arc.force.x == 0);
    cr_assert_float_eq(arc.bending_energy, 100, 1e-12);
    cr_assert_float_eq(arc.end.angle - arc.start.angle, -20, 1e-13);
}

static elastica_piece basic_piece(double k, double from_quarters, double quarters) {
    elliptic_shape e;
    elliptic_init(&e, k);
    const double quarter = elliptic_quarter(&e);
    const bare_piece r =
        piece_of_params((elastica_params){k, from_quarters * quarter, quarters * quarter, 1, 0, 0, 0});
    return described(&r);
}

/* Euler's integrals: at height 1 its half span is A = ∫x²/√(1 − x⁴) and half length B = ∫1/√(1 − x⁴). */
Test(piece, the_rectangular_elastica_has_eulers_ratios) {
    const elastica_piece arch = basic_piece(sqrt(0.5), -1, 2);
    const double height = arch.start.point.y - arch.middle.point.y;
    const double a = points_apart(arch.start.point, arch.end.point) / 2 / height,
                 b = arch.length / 2 / height;
    cr_assert_float_eq(a, 0.5990701173677961, 1e-13);
    cr_assert_float_eq(b, 1.3110287771460599, 1e-13);
    cr_assert_float_eq(a * b, M_PI / 4, 1e-13);
    cr_assert_float_eq(arch.end.angle - arch.start.angle, M_PI, 1e-13);
}

Test(piece, the_figure_eight_closes_at_its_modulus) {
    const elastica_piece eight = basic_piece(0.9089085575485415, 0.3, 4), open = basic_piece(0.9, 0.3, 4);
    cr_assert_lt(points_apart(eight.start.point, eight.end.point), 1e-12);
    cr_assert_gt(points_apart(open.start.point, open.end.point), 0.1);
    cr_assert_eq(eight.inflections, 2);
}

Test(piece, a_zero_of_curvature_at_an_end_is_no_inflection) {
    for (int i = 1; i < 100; i++) {
        cr_assert_eq(basic_piece(i / 100.0, 1, 2).inflections, 0);
        cr_assert_eq(basic_piece(i / 100.0, -1, 4).inflections, 1);
        cr_assert_eq(basic_piece(i / 100.0, 1 - 1e-6, 2).inflections, 1);
    }
}

Test(blade, extends_the_piece_and_is_in_equilibrium) {
    uint64_t seed = 2;
    for (int i = 0; i < 300; i++) {
        const bare_piece r = random_piece(&seed, ANY), whole = piece_stretch(&r, -0.75, 0.75);
        elastica_piece piece;
        cr_assert(
            !piece_describe(&piece, &r, (local_frame){0, 1}, (elastica_blade){1.5 * r.length, 7}, NULL));
        const elastica_piece wanted = described(&whole);
        const elastica_clamp first = piece.blade.clamps[0], last = piece.blade.clamps[1];
        cr_assert_lt(cabs(vec_from(first.state.point) - piece_at(&r, -0.75).point), 1e-9);
        cr_assert_float_eq(last.state.angle, piece_at(&r, 0.75).angle, 1e-8);
        cr_assert_float_eq(piece.blade.cut[0], 0.25 * r.length, 1e-14);
        cr_assert_float_eq(piece.blade.cut[1], 1.25 * r.length, 1e-14);
        cr_assert_float_eq(piece.blade.max_curvature, wanted.max_curvature, 1e-9);
        cr_assert(piece.blade.stable == wanted.stable && piece.blade.inflections == wanted.inflections);
        cr_assert_eq(vec_from(first.force) + vec_from(last.force), 0);
        const vec arm = vec_from(last.state.point) - vec_from(first.state.point);
        cr_assert_float_eq(first.moment + last.moment + vec_cross(arm, vec_from(last.force)), 0, 1e-9);
    }
}

Test(blade, clamps_push_a_strut_and_turn_an_arc_the_way_it_bends) {
    elastica_piece piece;
    cr_assert(!piece_describe(&piece, &(bare_piece){{0, 8, 0}, 0, 0, 2}, (local_frame){0, 1},
                              (elastica_blade){0, 5}, NULL));
    cr_assert(piece.blade.length == 2 && piece.blade.clamps[0].force.x == 10 &&
              piece.blade.clamps[1].force.x == -10);
    cr_assert(!piece_describe(&piece, &(bare_piece){{1, 0, 0}, 0, 0, 2}, (local_frame){0, 1},
                              (elastica_blade){3, 5}, NULL));
    cr_assert_float_eq(piece.blade.clamps[0].moment, -2.5, 1e-14);
    cr_assert_float_eq(piece.blade.clamps[1].moment, 2.5, 1e-14);
}

Test(blade, must_hold_the_piece_and_not_coil_without_end) {
    const bare_piece r = {{1, 2, 3}, 0, 0, 2};
    const local_frame f = {0, 10};
    elastica_piece piece;
    elastica_error error;
    cr_assert(!piece_describe(&piece, &r, f, (elastica_blade){20 - 1e-12, 0}, NULL) &&
              piece.blade.cut[0] == 0);
    cr_assert_eq(piece_describe(&piece, &r, f, (elastica_blade){19.99, 0}, &error), ELASTICA_INVALID);
    cr_assert_str_eq(error.field, "blade/length");
    cr_assert_eq(piece_describe(&piece, &r, f, (elastica_blade){1e100, 0}, NULL), ELASTICA_INVALID);
    cr_assert(
        !piece_describe(&piece, &(bare_piece){{0, 0, 0}, 0, 0, 2}, f, (elastica_blade){1e100, 0}, NULL));
}
