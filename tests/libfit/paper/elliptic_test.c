#include "paper/elliptic.h"
#include "random.h"

#include <criterion/criterion.h>
#include <gsl/gsl_sf_ellint.h>
#include <gsl/gsl_sf_elljac.h>
#include <math.h>

/* From mpmath, in 50 digits. */
Test(elliptic_shape, matches_high_precision_values_even_where_they_are_tiny) {
    static const struct {
        double k, s;
        elliptic_values wanted;
    } cases[] = {
        {0.05, 7.3, {0.8481746561233889, 0.5297166721087518, 0.9991003450013292, 7.29143418881405}},
        {0.5, -1.1, {-0.8706934727384827, 0.49182606328924966, 0.9002628611314866, -1.0160350246700807}},
        {0.9089, 11.0, {0.9650797508081919, 0.26195624554493485, 0.48019642387244776, 5.686355635082767}},
        {0.999999,
         9.5,
         {0.999994911283002, -0.0031902050249161895, 0.0034896112600477426, 1.0000145662980222}},
        {0.9999999999999999,
         25.0,
         {0.9999999999980029, -1.998509652364834e-06, 1.9985652041402934e-06, 1.0000000000019997}},
        {1.0, 3.0, {0.9950547536867305, 0.0993279274194332, 0.0993279274194332, 0.9950547536867305}},
        {1.0000000000000002,
         -21.0,
         {-0.9999999999999972, 7.472549176864253e-08, -7.169246759747779e-08, -0.9999999999999981}},
        {1.0001, 14.0, {-0.9911503309672732, 0.13274419544170193, -0.13200202954485088, 2.9899495511603607}},
        {1.5, 2.2, {0.20779671100053976, 0.9781720333854154, -0.9501821854355383, 0.9123383157675348}},
        {5.0, -3.7, {0.10306924287535404, 0.9946741834254578, 0.8569820764330676, -1.796051388532119}},
        {1000000.0,
         2e-06,
         {9.092974268259291e-07, 0.9999999999995866, -0.4161468365466016, 8.107993761730245e-07}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        elliptic_shape e;
        elliptic_init(&e, cases[i].k);
        const elliptic_values found = elliptic_at(&e, cases[i].s), wanted = cases[i].wanted;
        cr_assert_float_eq(found.sn / wanted.sn, 1, 1e-13, "case %zu", i);
        cr_assert_float_eq(found.cn / wanted.cn, 1, 1e-13, "case %zu", i);
        cr_assert_float_eq(found.dn / wanted.dn, 1, 1e-13, "case %zu", i);
        cr_assert_float_eq(found.epsilon / wanted.epsilon, 1, 1e-13, "case %zu", i);
    }
}

Test(elliptic_shape, agrees_with_gsl_and_inverts) {
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++) {
        elliptic_shape e;
        elliptic_init(&e, random_between(&seed, 0, 0.999));
        const double quarter = elliptic_quarter(&e), s = quarter * random_between(&seed, -1, 1);
        double sn, cn, dn;
        gsl_sf_elljac_e(s, e.k * e.k, &sn, &cn, &dn);
        const elliptic_values v = elliptic_at(&e, s);
        cr_assert_lt(fabs(v.sn - sn) + fabs(v.cn - cn) + fabs(v.dn - dn), 1e-13);
        cr_assert_float_eq(v.epsilon, gsl_sf_ellint_E(atan2(sn, cn), e.k, GSL_PREC_DOUBLE), 1e-11);
        cr_assert_float_eq(quarter, gsl_sf_ellint_Kcomp(e.k, GSL_PREC_DOUBLE), 1e-12);
        cr_assert_float_eq(jacobi_argument(v.sn, v.cn, v.dn), s, 1e-13);
    }
}

Test(elliptic_shape, cn_has_the_period_4k_on_both_sides_of_1) {
    for (int i = 1; i <= 30; i++) {
        elliptic_shape e;
        elliptic_init(&e, 0.17 * i);
        cr_assert_float_eq(elliptic_at(&e, 0.3 + 4 * elliptic_quarter(&e)).cn, elliptic_at(&e, 0.3).cn,
                           1e-14);
        cr_assert_lt(elliptic_at(&e, 2 * elliptic_quarter(&e)).cn, 0.99);
    }
}

/* GSL's handler would abort. */
Test(elliptic_shape, no_argument_is_an_error_in_gsl) {
    cr_assert_gt(jacobi_argument(1, 0, 0), 100);
    cr_assert(isnan(jacobi_argument(NAN, NAN, NAN)));
    cr_assert_eq(jacobi_argument(0, INFINITY, -INFINITY), 0);
}
