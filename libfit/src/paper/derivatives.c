#include "paper/derivatives.h"

/* A function of (s, k) and its partial derivatives. */
typedef struct {
    vec value, s, k, ss, sk, kk;
} jet;

static jet jet_product(jet a, jet b) {
    return (jet){a.value * b.value,
                 a.s * b.value + a.value * b.s,
                 a.k * b.value + a.value * b.k,
                 a.ss * b.value + 2 * a.s * b.s + a.value * b.ss,
                 a.sk * b.value + a.s * b.k + a.k * b.s + a.value * b.sk,
                 a.kk * b.value + 2 * a.k * b.k + a.value * b.kk};
}

/* ∂²ζ/∂k², as the appendix prints it. */
static vec second_in_k(double k, double s, elliptic_values v) {
    const double S = v.sn;
    const double C = v.cn;
    const double D = v.dn;
    const double E = v.epsilon;
    const double k2 = k * k;
    const double kc2 = (1 - k) * (1 + k);
    const double x = 2 * S * D * C * (D * D - k2 * E * E + kc2 * (s * s * k2 - (E - s) * (E - s) - 0.5)) +
                     (E - s) * (C * C + D * D - 4 * C * C * D * D) + 2 * s * k2 * (2 * S * S - 1) * D * D -
                     s * kc2;
    const double y = ((1 - 2 * k2 * S * S) * (E - s) * (2 * s * k2 + E - s) * C +
                      D * S * (s * kc2 - E) * (4 * k2 * C * C + kc2)) /
                         k -
                     s * k * kc2 * D * S + s * s * k2 * k * C +
                     k * C * S * S * (2 - 2 * s * s * k2 * k2 - 2 * k2 * S * S + k2);
    return 2 / (kc2 * kc2) * vec_of(x, y);
}

/* ζ, ζ′ = e^(iθ) and ζ″ = iκ·ζ′. The appendix gives ∂θ/∂k = 2(SD − CH) / k′² for H = E − k′²s; the norms H1
 * and H2 need that differentiated further, through the derivatives of S, C, D and H in k. */
static void basic_jets(double k, double s, elliptic_values v, jet jets[3]) {
    const double S = v.sn;
    const double C = v.cn;
    const double D = v.dn;
    const double E = v.epsilon;
    const double kc2 = (1 - k) * (1 + k);
    const double H = E - kc2 * s;
    const double shift = H / (k * kc2);
    const double swell = k * S / kc2;
    const double Sk = C * (swell * C - shift * D);
    const double Ck = S * (shift * D - swell * C);
    const double Dk = S * (shift * k * k * C - swell * D);
    const double Ek = k * (S * C * D - E * C * C - s * kc2 * S * S) / kc2;
    const double Hk = Ek + 2 * k * s;
    const double SDk = Sk * D + S * Dk;

    const vec T = basic_tangent(k, v);
    const vec N = vec_left(T);
    const double angle_k = 2 * (S * D - C * H) / kc2;
    const double angle_kk = 2 * (k * angle_k + SDk - Ck * H - C * Hk) / kc2;
    const double bend = 2 * k * C;
    const double bend_k = 2 * (C * (D * D - k * k) + H * S * D) / kc2;
    const double bend_kk =
        2 * (k * bend_k + Ck * (D * D - k * k) + 2 * C * (D * Dk - k) + Hk * S * D + H * SDk) / kc2;

    const vec point_k = 2 * vec_of(Ek, (kc2 + C * (k * k - D * D) - S * D * H) / kc2);
    jets[0] = (jet){basic_point(k, s, v), T, point_k, bend * N, angle_k * N, second_in_k(k, s, v)};
    jets[1] = (jet){T,
                    bend * N,
                    angle_k * N,
                    -cimag(T) * N - bend * bend * T,
                    bend_k * N - bend * angle_k * T,
                    angle_kk * N - angle_k * angle_k * T};
    const jet turning = {vec_of(0, bend),
                         vec_of(0, -cimag(T)),
                         vec_of(0, bend_k),
                         vec_of(0, -bend * creal(T)),
                         vec_of(0, -angle_k * creal(T)),
                         vec_of(0, bend_kk)};
    jets[2] = jet_product(turning, jets[1]);
}

static vec *pair(params_sensitivity *sensitivity, int row, int column) {
    return &sensitivity->second[row * (row + 1) / 2 + column];
}

/* Of scale·e^(i·phi)·ellⁿ·f(s0 + ell·t, k). */
static params_sensitivity placed(jet f, elastica_params params, double t, int n) {
    const vec factor = params.scale * vec_heading(params.phi) *
                       (n == 0   ? 1
                        : n == 1 ? params.ell
                                 : params.ell * params.ell);
    /* of ellⁿ, over it */
    const double growth = n ? n / params.ell : 0;
    const double bending = n == 2 ? 2 / (params.ell * params.ell) : 0;
    params_sensitivity sensitivity = {.value = factor * f.value};
    sensitivity.first[PARAM_K] = factor * f.k;
    sensitivity.first[PARAM_S0] = factor * f.s;
    sensitivity.first[PARAM_ELL] = factor * (t * f.s + growth * f.value);
    sensitivity.first[PARAM_SCALE] = sensitivity.value / params.scale;
    sensitivity.first[PARAM_PHI] = vec_left(sensitivity.value);
    *pair(&sensitivity, PARAM_K, PARAM_K) = factor * f.kk;
    *pair(&sensitivity, PARAM_S0, PARAM_K) = factor * f.sk;
    *pair(&sensitivity, PARAM_S0, PARAM_S0) = factor * f.ss;
    *pair(&sensitivity, PARAM_ELL, PARAM_K) = factor * (t * f.sk + growth * f.k);
    *pair(&sensitivity, PARAM_ELL, PARAM_S0) = factor * (t * f.ss + growth * f.s);
    *pair(&sensitivity, PARAM_ELL, PARAM_ELL) =
        factor * (t * t * f.ss + 2 * growth * t * f.s + bending * f.value);
    for (int i = PARAM_K; i <= PARAM_ELL; i++)
        *pair(&sensitivity, PARAM_SCALE, i) = sensitivity.first[i] / params.scale;
    for (int i = PARAM_K; i <= PARAM_PHI; i++)
        *pair(&sensitivity, PARAM_PHI, i) = vec_left(sensitivity.first[i]);
    return sensitivity;
}

void curve_sensitivities(const elliptic_shape *elliptic, elastica_params params, double t, int orders,
                         params_sensitivity *found) {
    const double s = params.s0 + params.ell * t;
    jet jets[3];
    basic_jets(params.k, s, elliptic_at(elliptic, s), jets);
    for (int n = 0; n < orders && n < 3; n++)
        found[n] = placed(jets[n], params, t, n);
    found[0].value += vec_of(params.x0, params.y0);
    found[0].first[PARAM_X0] = 1;
    found[0].first[PARAM_Y0] = vec_of(0, 1);
}
