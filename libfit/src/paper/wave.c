#include "paper/wave.h"

#include "core/lanes.h"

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
SIMD_INLINE double denominator(jacobi u, jacobi h) {
    return u.cn * u.cn + u.sn * u.sn * h.dn * h.dn;
}

SIMD_INLINE jacobi shifted(double p, jacobi u, jacobi h) {
    const double over = 1 / denominator(u, h), sn = (u.sn * h.cn * h.dn + h.sn * u.cn * u.dn) * over;
    return (jacobi){sn, (u.cn * h.cn - u.sn * h.sn * u.dn * h.dn) * over,
                    (u.dn * h.dn - p * u.sn * h.sn * u.cn * h.cn) * over, h.sn2_integral + u.sn * h.sn * sn};
}

jacobi wave_shifted(const wave *w, jacobi at_h) {
    return shifted(w->modulus.p, w->middle, at_h);
}

/* Along the force the point moves by ∫ cos ψ, and across it by the change of curvature over Λ. That change
 * is tiny where the force is, so it has a formula of its own. With f = cn, g = dn and c = p if `waves`, and
 * else f = dn, g = cn and c = 1,
 *     f(u) − f(u + h)  ∝  (sn u·sn h·g(u)·g(h) + f(u)·r) / denominator,
 * where r = denominator − f(h), over p if f is dn, has one form that is exact near h = 0 and one far from it.
 */
SIMD_INLINE vec point_of(const wave *w, bool waves, double t, jacobi h) {
    const jacobi u = w->middle, at = shifted(w->modulus.p, u, h);
    const double c = waves ? w->modulus.p : 1, unit = 2 / w->frequency,
                 height = waves ? w->peak * unit / 4 : 1;
    const double f = waves ? u.cn : u.dn, fh = waves ? h.cn : h.dn, gg = waves ? u.dn * h.dn : u.cn * h.cn;
    const double near = h.sn * h.sn * (1 / (1 + fabs(fh)) - c * u.sn * u.sn);
    const double far = (denominator(u, h) - fh) * (waves ? 1 : 1 / greater(w->modulus.p, 0.5));
    const double drop = (h.sn * u.sn * gg + f * (fh > 0.5 ? near : far)) * (1 / denominator(u, h));
    return w->axis * vec_of(t - unit * c * at.sn2_integral, w->side * unit * height * drop);
}

/* Points that are worked together on the stack. */
enum { CHUNK = 64 };

/* The functions at each of some arguments. */
typedef struct {
    double sn[CHUNK], cn[CHUNK], dn[CHUNK], sn2_integral[CHUNK];
} jacobi_columns;

SIMD_INLINE jacobi column(const jacobi_columns *c, size_t i) {
    return (jacobi){c->sn[i], c->cn[i], c->dn[i], c->sn2_integral[i]};
}

SIMD_INLINE void set_column(jacobi_columns *c, size_t i, jacobi j) {
    c->sn[i] = j.sn, c->cn[i] = j.cn, c->dn[i] = j.dn, c->sn2_integral[i] = j.sn2_integral;
}

/* sin and cos of π·x by Taylor's series within ±π/2, since the C library's do not vectorise. */
SIMD_INLINE jacobi circular_of_half_turns(double x) {
    const double whole = rint(x), sign = 1 - 2 * fabs(whole - 2 * rint(whole / 2)),
                 angle = M_PI * (x - whole);
    double sine = 1, cosine = 1;
#pragma GCC unroll 10
    for (int n = 20; n > 0; n -= 2) {
        sine = 1 - sine * (angle * angle * (1.0 / (n * (n + 1))));
        cosine = 1 - cosine * (angle * angle * (1.0 / (n * (n - 1))));
    }
    return jacobi_circular(sign * angle * sine, sign * cosine);
}

SIMD_INLINE void place_columns(const wave *w, bool waves, const jacobi_columns *c, const double *t,
                               size_t count, double *x, double *y) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const vec z = point_of(w, waves, t[i], column(c, i));
        x[i] = creal(z), y[i] = cimag(z);
    }
}

/* jacobi_at() and point_of(), a step at a time over up to CHUNK values. */
SIMD_CLONES static void chunk_points(const wave *given, const double *values, size_t count, double *xs,
                                     double *ys) {
    const wave w = *given;
    const modulus *m = &w.modulus;
    const size_t padded = (count + LANES - 1) / LANES * LANES;
    double t[CHUNK] = {0}, x[CHUNK], y[CHUNK];
    memcpy(t, values, count * sizeof *t);
    jacobi_columns c;
#pragma omp simd
    for (size_t i = 0; i < padded; i++)
        set_column(&c, i, circular_of_half_turns(t[i] * (w.frequency / (2 * m->quarter))));
    for (int n = m->levels; n--;) {
#pragma omp simd
        for (size_t i = 0; i < padded; i++)
            set_column(&c, i, jacobi_climb(m->k[n], m->gap[n], column(&c, i)));
    }
#pragma omp simd
    for (size_t i = 0; i < padded; i++)
        c.sn2_integral[i] += m->mean_sn2 * w.frequency * t[i];
    if (w.inflectional)
        place_columns(&w, true, &c, t, padded, x, y);
    else
        place_columns(&w, false, &c, t, padded, x, y);
    memcpy(xs, x, count * sizeof *x);
    memcpy(ys, y, count * sizeof *y);
}

void wave_points(const wave *w, const double *t, size_t count, double *x, double *y) {
    const bool periodic = !w->straight && w->modulus.complement > 0;
    for (size_t i = 0; i < count && periodic; i += CHUNK)
        chunk_points(w, t + i, count - i < CHUNK ? count - i : CHUNK, x + i, y + i);
    for (size_t i = 0; i < count && !periodic; i++) {
        const vec z = wave_state_at(w, t[i]).point;
        x[i] = creal(z), y[i] = cimag(z);
    }
}

/* e^(iψ/2), before it is mirrored to its side. */
static inline vec half_turn(const wave *w, jacobi at) {
    return w->inflectional ? vec_of(at.dn, w->peak / (2 * w->frequency) * at.sn) : vec_of(at.cn, at.sn);
}

static piece_state state_of(const wave *w, double t, jacobi h, jacobi at) {
    const vec half = half_turn(w, at) * conj(half_turn(w, w->middle)), tangent = half * half;
    double angle = atan2(cimag(half), creal(half));
    if (!w->inflectional) { /* am u gains π in each 2K */
        const double about =
            copysign(M_PI * (floor(w->frequency * fabs(t) / (2 * w->modulus.quarter)) + 0.5), t);
        angle += 2 * M_PI * nearbyint((about - angle) / (2 * M_PI));
    }
    return (piece_state){point_of(w, w->inflectional, t, h), vec_of(creal(tangent), w->side * cimag(tangent)),
                         2 * w->side * angle, w->side * w->peak * (w->inflectional ? at.cn : at.dn)};
}

piece_state wave_state_at(const wave *w, double t) {
    if (w->straight)
        return (piece_state){t, 1, 0, 0};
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

bare_piece piece_centred_at(const bare_piece *r, double t) {
    wave w;
    wave_init(&w, r->shape);
    const piece_state at = wave_state_at(&w, t);
    const vec force = vec_of(r->shape.a, r->shape.b) * conj(at.tangent);
    return (bare_piece){{at.curvature, creal(force), cimag(force)},
                        r->middle + r->length * vec_heading(r->angle) * at.point,
                        r->angle + at.angle,
                        r->length};
}
