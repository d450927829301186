#include "core/bare_piece.h"
#include "random.h"
#include "search/table.h"

#include <criterion/criterion.h>

Test(bare_piece, an_arc_is_a_circle) {
    const bare_piece arc = {{20, 0, 0}, 0, 0, 1};
    for (int i = -10; i <= 10; i++) {
        piece_state at = piece_at(&arc, i / 10.0);
        cr_assert_lt(cabs(at.point - (cexp(2.0 * I * i) - 1) / (20.0 * I)), 1e-14);
        cr_assert_float_eq(at.angle, 2.0 * i, 1e-13);
    }
}

/* k = 1 has the closed form z = (2 tanh s − s, 2 − 2 sech s). */
Test(bare_piece, the_loop_matches_its_closed_form) {
    const bare_piece loop = {{20, 100, 0}, 0, 0, 10};
    double t[41];
    piece_state states[41];
    for (int i = 0; i <= 40; i++)
        t[i] = i / 40.0 - 0.5;
    piece_sample(&loop, t, 41, states);
    for (int i = 0; i <= 40; i++) {
        double s = 10 * t[i];
        cr_assert_lt(cabs(states[i].point - vec_of(2 * tanh(s) - s, 2 - 2 / cosh(s))), 1e-12);
        cr_assert_float_eq(states[i].curvature, 2 / cosh(s), 1e-12);
    }
}

Test(bare_piece, a_stretch_lies_on_its_piece) {
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        bare_piece whole = {{random_between(&seed, -20, 20), random_between(&seed, -280, 280),
                             random_between(&seed, -280, 280)},
                            vec_of(1, 2),
                            0.7,
                            3};
        bare_piece part = piece_stretch(&whole, 0.1, 0.5);
        cr_assert_lt(cabs(piece_at(&part, 0.5).point - piece_at(&whole, 0.5).point), 1e-11);
        cr_assert_lt(cabs(piece_at(&part, -0.5).point - piece_at(&whole, 0.1).point), 1e-11);
    }
}

/* Taut ones, coils, and ones with a symmetry that makes every other Taylor term vanish. */
static bare_piece any_piece(uint64_t *seed, int number) {
    piece_shape shape = table_draw(seed);
    if (number % 5 == 1)
        shape.m = 0;
    if (number % 5 == 2)
        shape.b = 0;
    if (number % 5 == 3)
        shape.m *= 10;
    return (bare_piece){shape, 0, 0.7, 1};
}

Test(bare_piece, its_ends_are_as_precise_as_they_are_asked_for) {
    uint64_t seed = 2;
    for (int i = 0; i < 20000; i++) {
        const bare_piece piece = any_piece(&seed, i);
        const double precision = pow(10, -4 - i % 7);
        piece_state ends[2];
        piece_ends(&piece, precision, ends);
        for (int end = 0; end < 2; end++) {
            const piece_state exact = piece_at(&piece, end - 0.5);
            cr_assert_lt(cabs(ends[end].point - exact.point), precision, "%d", i);
            cr_assert_lt(cabs(ends[end].tangent - exact.tangent), precision, "%d", i);
            cr_assert_float_eq(ends[end].angle, exact.angle, precision, "%d", i);
            cr_assert_float_eq(ends[end].curvature, exact.curvature, MAX_FORCE * precision, "%d", i);
        }
    }
}

Test(bare_piece, its_polynomials_are_as_precise_as_they_are_asked_for) {
    enum { MOST = 400 };
    static vec powers[MOST][PIECE_TERMS];
    uint64_t seed = 3;
    for (int i = 0; i < 2000; i++) {
        const bare_piece piece = any_piece(&seed, i);
        const double precision = pow(10, -4 - i % 9);
        const size_t count = (size_t)piece_polynomial_count(&piece, precision);
        cr_assert_leq(count, MOST);
        piece_polynomials(&piece, count, precision, powers);
        for (size_t k = 0; k < count; k++) {
            vec at_end = 0;
            for (int n = 0; n < PIECE_TERMS; n++)
                at_end += powers[k][n];
            const vec exact = piece_at(&piece, (double)(k + 1) / (double)count - 0.5).point;
            cr_assert_lt(cabs(at_end - exact), precision, "%d: %g", i, cabs(at_end - exact));
        }
    }
}
