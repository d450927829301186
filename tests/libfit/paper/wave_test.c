#include "paper/params.h"
#include "shapes.h"

#include <criterion/criterion.h>

enum { COUNT = 77 };

Test(elliptic_wave, matches_the_integrated_piece) {
    uint64_t seed = 1;
    double t[COUNT], x[COUNT], y[COUNT];
    for (int j = 0; j < COUNT; j++)
        t[j] = j / (COUNT - 1.0) - 0.5;
    for (int i = 0; i < 3000; i++) {
        const bare_piece r = {random_shape(&seed, i % SHAPE_FAMILIES), 0, 0, 1};
        piece_state wanted[COUNT];
        piece_sample(&r, t, COUNT, wanted);
        elliptic_wave w;
        wave_init(&w, r.shape);
        wave_points(&w, t, COUNT, x, y);
        for (int j = 0; j < COUNT; j += 4) {
            const piece_state found = wave_state_at(&w, t[j]);
            cr_assert(cabs(found.point - wanted[j].point) < 1e-11 &&
                          cabs(vec_of(x[j], y[j]) - found.point) < 1e-13 &&
                          fabs(found.angle - wanted[j].angle) < 1e-9 &&
                          cabs(found.tangent - wanted[j].tangent) < 1e-9 &&
                          fabs(found.curvature - wanted[j].curvature) < 1e-8,
                      "shape %d", i);
        }
    }
}

/* θ = ε·sinh(60t) while it is small. */
Test(elliptic_wave, keeps_its_precision_under_a_tension_far_past_the_bound) {
    elliptic_wave w;
    wave_init(&w, (piece_shape){60e-20, -3600, 0});
    const piece_state end = wave_ends_at(&w, 0.5).end;
    cr_assert_float_eq(end.angle, 1e-20 * sinh(30), 1e-15);
    cr_assert_lt(cabs(end.point - vec_of(0.5, 1e-20 * cosh(30) / 60)), 1e-14);
}

Test(params, describe_the_same_curve_as_the_piece) {
    uint64_t seed = 2;
    for (int i = 0; i < 6000; i++) {
        const shape_family family = i % SHAPE_FAMILIES;
        const bare_piece r = random_piece(&seed, family);
        const elastica_piece piece = described(&r);
        if (piece.kind == ELASTICA_LINE || piece.kind == ELASTICA_ARC)
            continue;
        const elastica_params p = piece.params;
        cr_assert(p.k > 0 && p.scale > 0 && fabs(p.phi) <= M_PI && p.ell * p.ell <= MAX_FORCE * (1 + 1e-9));
        cr_assert_eq(piece.kind, p.k < 1 ? ELASTICA_INFLECTIONAL : ELASTICA_NON_INFLECTIONAL);
        cr_assert(p.k < 1 ? p.ell > 0 : family == TAUT || p.ell * r.shape.m > 0);
        const double allowed = r.length * (r.shape.a < -100 ? 7e-7 : 3e-8);
        for (int j = 0; j <= 8; j++)
            cr_assert_lt(cabs(params_point(p, j / 8.0) - piece_at(&r, j / 8.0 - 0.5).point), allowed,
                         "shape %d", i);
    }
}

Test(params, give_their_rod_back) {
    uint64_t seed = 3;
    for (int i = 0; i < 1000; i++) {
        const bare_piece r = random_piece(&seed, ANY), back = piece_of_params(described(&r).params);
        cr_assert_lt(
            fabs(back.shape.m - r.shape.m) + hypot(back.shape.a - r.shape.a, back.shape.b - r.shape.b), 1e-9);
        cr_assert_lt(cabs(back.middle - r.middle) + fabs(back.length - r.length), 1e-11);
        cr_assert_float_eq(wrap_angle(back.angle - r.angle), 0, 1e-11);
    }
}
