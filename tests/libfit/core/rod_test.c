#include "core/rod.h"
#include "random.h"

#include <criterion/criterion.h>

Test(rod, an_arc_is_a_circle) {
    const rod arc = {{20, 0, 0}, 0, 0, 1};
    for (int i = -10; i <= 10; i++) {
        rod_state at = rod_at(&arc, i / 10.0);
        cr_assert_lt(cabs(at.point - (cexp(2.0 * I * i) - 1) / (20.0 * I)), 1e-14);
        cr_assert_float_eq(at.angle, 2.0 * i, 1e-13);
    }
}

/* k = 1 has the closed form z = (2 tanh s − s, 2 − 2 sech s). */
Test(rod, the_loop_matches_its_closed_form) {
    const rod loop = {{20, 100, 0}, 0, 0, 10};
    double t[41];
    rod_state states[41];
    for (int i = 0; i <= 40; i++)
        t[i] = i / 40.0 - 0.5;
    rod_sample(&loop, t, 41, states);
    for (int i = 0; i <= 40; i++) {
        double s = 10 * t[i];
        cr_assert_lt(cabs(states[i].point - vec_of(2 * tanh(s) - s, 2 - 2 / cosh(s))), 1e-12);
        cr_assert_float_eq(states[i].curvature, 2 / cosh(s), 1e-12);
    }
}

Test(rod, a_stretch_lies_on_its_rod) {
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        rod whole = {{random_between(&seed, -20, 20), random_between(&seed, -280, 280),
                      random_between(&seed, -280, 280)},
                     vec_of(1, 2),
                     0.7,
                     3};
        rod part = rod_stretch(&whole, 0.1, 0.5);
        cr_assert_lt(cabs(rod_at(&part, 0.5).point - rod_at(&whole, 0.5).point), 1e-11);
        cr_assert_lt(cabs(rod_at(&part, -0.5).point - rod_at(&whole, 0.1).point), 1e-11);
    }
}
