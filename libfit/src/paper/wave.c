#include "paper/wave.h"

/* With Λ = |force| and ψ the angle from the force to the tangent, κ² + 4Λ·sin²(ψ/2) is the squared peak of
 * curvature all along the elastica, and k² is that over 4Λ. */
void wave_init(wave *w, shape s) {
    w->straight = fabs(s.m) + fabs(s.b) < 1e-100;
    if (w->straight)
        return;
    double force = sqrt(s.a * s.a + s.b * s.b), half_sin = 0, half_cos = 1;
    w->axis = 1;
    if (force > 1e-140) {
        w->axis = vec_of(s.a, s.b) / force;
        const double larger = sqrt((1 + fabs(creal(w->axis))) / 2),
                     smaller = fabs(cimag(w->axis)) / (2 * larger);
        half_cos = s.a < 0 ? smaller : larger;
        half_sin = copysign(s.a < 0 ? larger : smaller, -s.b);
    }
    const double root = sqrt(force), m = fabs(s.m), across = 2 * root * half_sin, along = 2 * root * half_cos;
    const double peak2 = m * m + across * across, shortfall = (along - m) * (along + m); /* 4Λ − peak² */
    w->inflectional = shortfall > 0;
    w->side = s.m < 0 ? -1 : 1;
    w->peak = sqrt(peak2);
    if (w->inflectional) {
        modulus_init(&w->modulus, peak2 / (4 * force), shortfall / (4 * force));
        w->frequency = root;
        w->middle = (jacobi){w->side * across / w->peak, m / w->peak, half_cos, 0};
    } else {
        modulus_init(&w->modulus, 4 * force / peak2, -shortfall / peak2);
        w->frequency = w->peak / 2;
        w->middle = (jacobi){w->side * half_sin, half_cos, m / w->peak, 0};
    }
}

/* The addition theorems' denominator 1 − p·sn²u·sn²h, written so that it does not cancel. */
static inline double over_denominator(jacobi u, jacobi h) {
    return 1 / (u.cn * u.cn + u.sn * u.sn * h.dn * h.dn);
}

static inline jacobi shifted(double p, jacobi u, jacobi h) {
    const double over = over_denominator(u, h), sn = (u.sn * h.cn * h.dn + h.sn * u.cn * u.dn) * over;
    return (jacobi){sn, (u.cn * h.cn - u.sn * h.sn * u.dn * h.dn) * over,
                    (u.dn * h.dn - p * u.sn * h.sn * u.cn * h.cn) * over, h.sn2_integral + u.sn * h.sn * sn};
}

jacobi wave_shifted(const wave *w, jacobi at_h) {
    return shifted(w->modulus.p, w->middle, at_h);
}

/* Along the force the point moves by ∫ cos ψ, and across it by the change of curvature over Λ. That change
 * is tiny where the force is, so it has a formula of its own: with f = cn, g = dn and c = p, or the other
 * way round and c = 1,
 *     f(u) − f(u + h)  ∝  sn h · (sn u·g(u)·g(h) + f(u)·sn h·(1 / (1 + f(h)) − c·sn²u)) / denominator. */
static inline vec point_of(const wave *w, double t, jacobi h, jacobi at) {
    const jacobi u = w->middle;
    const bool waves = w->inflectional;
    const double c = waves ? w->modulus.p : 1, height = waves ? w->peak / (2 * w->frequency) : 1;
    const double f = waves ? u.cn : u.dn, fh = waves ? h.cn : h.dn, gg = waves ? u.dn * h.dn : u.cn * h.cn;
    const double drop =
        w->frequency * fabs(t) < 1 || (!waves && w->modulus.p < 0.5)
            ? h.sn * (u.sn * gg + f * h.sn * (1 / (1 + fh) - c * u.sn * u.sn)) * over_denominator(u, h)
        : waves ? u.cn - at.cn
                : (u.dn - at.dn) / w->modulus.p;
    const double unit = 2 / w->frequency;
    return w->axis * vec_of(t - unit * c * at.sn2_integral, w->side * unit * height * drop);
}

void wave_points(const wave *w, const double *t, size_t count, double *x, double *y) {
    for (size_t i = 0; i < count; i++) {
        vec z = t[i];
        if (!w->straight) {
            const jacobi h = jacobi_at(&w->modulus, w->frequency * t[i]);
            z = point_of(w, t[i], h, shifted(w->modulus.p, w->middle, h));
        }
        x[i] = creal(z), y[i] = cimag(z);
    }
}

/* e^(iψ/2), before it is mirrored to its side. */
static inline vec half_turn(const wave *w, jacobi at) {
    return w->inflectional ? vec_of(at.dn, w->peak / (2 * w->frequency) * at.sn) : vec_of(at.cn, at.sn);
}

static rod_state state_of(const wave *w, double t, jacobi h, jacobi at) {
    const vec half = half_turn(w, at) * conj(half_turn(w, w->middle)), tangent = half * half;
    double angle = atan2(cimag(half), creal(half));
    if (!w->inflectional) { /* am u gains π in each 2K */
        const double about =
            copysign(M_PI * (floor(w->frequency * fabs(t) / (2 * w->modulus.quarter)) + 0.5), t);
        angle += 2 * M_PI * nearbyint((about - angle) / (2 * M_PI));
    }
    return (rod_state){point_of(w, t, h, at), vec_of(creal(tangent), w->side * cimag(tangent)),
                       2 * w->side * angle, w->side * w->peak * (w->inflectional ? at.cn : at.dn)};
}

rod_state wave_state_at(const wave *w, double t) {
    if (w->straight)
        return (rod_state){t, 1, 0, 0};
    const jacobi h = jacobi_at(&w->modulus, w->frequency * t);
    return state_of(w, t, h, wave_shifted(w, h));
}

wave_ends wave_ends_at(const wave *w, double reach) {
    if (w->straight)
        return (wave_ends){{-reach, 1, 0, 0}, {reach, 1, 0, 0}, 0};
    const jacobi ahead = jacobi_at(&w->modulus, w->frequency * reach), behind = jacobi_reversed(ahead);
    const jacobi start = wave_shifted(w, behind), end = wave_shifted(w, ahead);
    return (wave_ends){state_of(w, -reach, behind, start), state_of(w, reach, ahead, end),
                       (end.sn2_integral - start.sn2_integral) / (2 * w->frequency * reach)};
}
