#include "paper/elliptic.h"

#include "core/vec.h"

#include <gsl/gsl_sf_ellint.h>

/* A complement below this is taken as 0, which keeps squares from underflowing. */
static const double TINY = 1e-280;

/* k₁ = (1 − k′) / (1 + k′) = k² / (1 + k′)²,  k₁′ = 2√k′ / (1 + k′),  K = (1 + k₁)·K₁. */
void modulus_init(elliptic_modulus *modulus, double p, double complement) {
    modulus->p = p;
    modulus->complement = complement < TINY ? 0 : complement;
    modulus->levels = 0;
    modulus->quarter = INFINITY;
    modulus->mean_sn2 = 1;
    if (modulus->complement == 0)
        return;
    modulus->quarter = M_PI / 2;
    for (double other = sqrt(complement); p > 2e-16 && modulus->levels < LANDEN_LEVELS; modulus->levels++) {
        const double over = 1 / (1 + other);
        const double k = other < 0.5 ? (1 - other) * over : p * over * over;
        modulus->k[modulus->levels] = k;
        modulus->gap[modulus->levels] = 2 * other * over;
        modulus->quarter *= 1 + k;
        other = 2 * sqrt(other) * over;
        p = k * k;
    }
    modulus->mean_sn2 = 0.5;
    for (int n = modulus->levels; n--;)
        modulus->mean_sn2 = (1 + modulus->k[n] * modulus->mean_sn2) / 2;
}

jacobi jacobi_at(const elliptic_modulus *modulus, double u) {
    if (modulus->complement == 0) {
        const double sn = tanh(u);
        const double cn = 1 / cosh(u);
        return (jacobi){sn, cn, cn, u - sn};
    }
    const double angle = u * (M_PI / 2 / modulus->quarter);
    jacobi j = jacobi_circular(sin(angle), cos(angle));
    for (int n = modulus->levels; n--;)
        j = jacobi_climb(modulus->k[n], modulus->gap[n], j);
    j.sn2_integral += modulus->mean_sn2 * u;
    return j;
}

/* u = sn·R_F(cn², dn², 1). Clamping keeps every argument, NaN too, from reaching GSL's error handler. */
double jacobi_argument(double sn, double cn, double dn) {
    return sn * gsl_sf_ellint_RF(clamp(cn * cn, 0, 1), clamp(dn * dn, TINY, 1), 1, GSL_PREC_DOUBLE);
}

void elliptic_init(elliptic_shape *elliptic, double k) {
    elliptic->k = k;
    if (k > 1)
        modulus_init(&elliptic->modulus, 1 / (k * k), (k - 1) / k * ((k + 1) / k));
    else
        modulus_init(&elliptic->modulus, k * k, (1 - k) * (1 + k));
}

elliptic_values elliptic_at(const elliptic_shape *elliptic, double s) {
    const double k = elliptic->k;
    const jacobi j = jacobi_at(&elliptic->modulus, k > 1 ? k * s : s);
    return k > 1 ? (elliptic_values){j.sn / k, j.dn, j.cn, s - j.sn2_integral / k}
                 : (elliptic_values){j.sn, j.cn, j.dn, s - k * k * j.sn2_integral};
}
