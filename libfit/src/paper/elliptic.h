/* Jacobi's elliptic functions. GSL's take k² alone, which loses 1 − k² where a blade is in tension; they
 * also stop at k = 1 and have no epsilon function. */
#ifndef FIT_ELLIPTIC_H
#define FIT_ELLIPTIC_H

#include "core/simd.h"

/* The descent squares its error at each level, so this is enough for any double. */
enum { LANDEN_LEVELS = 16 };

/* A parameter p = k² in [0, 1], with the descending Landen moduli that take it to 0. */
typedef struct {
    double p, complement; /* the complement is 1 − p, to its own full precision */
    double quarter;       /* K, infinite at p = 1 */
    double mean_sn2;      /* of sn² over a period */
    int levels;
    double k[LANDEN_LEVELS], gap[LANDEN_LEVELS]; /* kₙ and 1 − kₙ */
} elliptic_modulus;

typedef struct {
    double sn, cn, dn;
    double sn2_integral; /* ∫ sn² from 0, so that epsilon is u − p times this */
} jacobi;

void modulus_init(elliptic_modulus *modulus, double p, double complement);
jacobi jacobi_at(const elliptic_modulus *modulus, double u);

/* The steps of jacobi_at(). Until its last, `sn2_integral` holds only the periodic part w, which is −Z / p
 * for Jacobi's zeta. Gauss's transformation climbs from the circular functions: with q = 1 + k₁·sn₁², sn = (1
 * + k₁)·sn₁ / q,   cn = cn₁·dn₁ / q,   dn = (cn₁² + (1 − k₁)·sn₁²) / q, w = (1 + k₁)·(k₁·w₁ − sn₁·cn) / 2.
 * Nothing cancels, so cn and dn keep their relative precision where they are tiny. */
SIMD_INLINE jacobi jacobi_circular(double sine, double cosine) {
    return (jacobi){sine, cosine, 1, -sine * cosine / 2};
}

SIMD_INLINE jacobi jacobi_climb(double k, double gap, jacobi j) {
    const double over = 1 / (1 + k * j.sn * j.sn);
    const double cn = j.cn * j.dn * over;
    return (jacobi){(1 + k) * j.sn * over, cn, (j.cn * j.cn + gap * j.sn * j.sn) * over,
                    (1 + k) / 2 * (k * j.sn2_integral - j.sn * cn)};
}

/* The u in [−K, K] that has these values; the sign of cn is not read. */
double jacobi_argument(double sn, double cn, double dn);

/* The paper's extension to every k ≥ 0: past 1, sn(s, k) = sn(ks, 1/k) / k, and cn and dn change places. */
typedef struct {
    double k;
    elliptic_modulus modulus; /* of k or of 1/k */
} elliptic_shape;

typedef struct {
    double sn, cn, dn;
    double epsilon; /* ∫ dn² from 0, the paper's E(s, k) */
} elliptic_values;

void elliptic_init(elliptic_shape *elliptic, double k);
elliptic_values elliptic_at(const elliptic_shape *elliptic, double s);

/* A quarter of cn's period. */
static inline double elliptic_quarter(const elliptic_shape *elliptic) {
    return elliptic->k > 1 ? elliptic->modulus.quarter / (2 * elliptic->k) : elliptic->modulus.quarter;
}

#endif
