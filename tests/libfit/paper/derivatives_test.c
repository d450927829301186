#include "paper/derivatives.h"
#include "random.h"

#include <criterion/criterion.h>

static void sensitivities_at(const double *p, double t, params_sensitivity found[3]) {
    elliptic_shape e;
    elliptic_init(&e, p[PARAM_K]);
    curve_sensitivities(&e, params_from(p), t, 3, found);
}

static void assert_slope(vec exact, vec above, vec below, double h) {
    cr_assert_lt(cabs(exact - (above - below) / (2 * h)), 1e-5 * (1 + cabs(exact)));
}

Test(derivatives, match_differences_in_both_families_and_orientations) {
    const double h = 1e-6;
    uint64_t seed = 1;
    for (int i = 0; i < 100; i++) {
        double p[PARAM_COUNT];
        for (int j = 0; j < PARAM_COUNT; j++)
            p[j] = random_between(&seed, -4, 4);
        p[PARAM_K] = i % 2 ? random_between(&seed, 0.05, 0.97) : random_between(&seed, 1.03, 5);
        p[PARAM_SCALE] = random_between(&seed, 0.2, 2);
        const double t = random_between(&seed, 0, 1);
        params_sensitivity at[3], above[3], below[3];
        sensitivities_at(p, t, at);
        cr_assert_lt(cabs(at[0].value - params_point(params_from(p), t)), 1e-13);
        sensitivities_at(p, t + h, above);
        sensitivities_at(p, t - h, below);
        for (int n = 0; n < 2; n++)
            assert_slope(at[n + 1].value, above[n].value, below[n].value, h);
        for (int row = 0; row < PARAM_COUNT; row++) {
            p[row] += h;
            sensitivities_at(p, t, above);
            p[row] -= 2 * h;
            sensitivities_at(p, t, below);
            p[row] += h;
            for (int n = 0; n < 3; n++) {
                assert_slope(at[n].first[row], above[n].value, below[n].value, h);
                for (int column = 0; column <= row; column++)
                    assert_slope(at[n].second[row * (row + 1) / 2 + column], above[n].first[column],
                                 below[n].first[column], h);
            }
        }
    }
}
