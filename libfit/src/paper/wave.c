#include "paper/wave.h"

#include "core/lanes.h"

/* With Λ = |force| and ψ the angle from the force to the tangent, κ² + 4Λ·sin²(ψ/2) is the squared peak of
 * curvature all along the elastica, and k² is that over 4Λ. */
void wave_init(elliptic_wave *wave, piece_shape shape) {
    wave->straight = fabs(shape.m) + fabs(shape.b) < 1e-100;
    if (wave->straight)
        return;
    double force = sqrt(shape.a * shape.a + shape.b * shape.b);
    double half_sin = 0;
    double half_cos = 1;
    wave->axis = 1;
    if (force > 1e-140) {
        wave->axis = vec_of(shape.a, shape.b) / force;
        const double larger = sqrt((1 + fabs(creal(wave->axis))) / 2);
        const double smaller = fabs(cimag(wave->axis)) / (2 * larger);
        half_cos = shape.a < 0 ? smaller : larger;
        half_sin = copysign(shape.a < 0 ? larger : smaller, -shape.b);
    }
    const double root = sqrt(force);
    const double m = fabs(shape.m);
    const double across = 2 * root * half_sin;
    const double along = 2 * root * half_cos;
    /* 4Λ − peak² */
    const double peak2 = m * m + across * across;
    const double shortfall = (along - m) * (along + m);
    wave->inflectional = shortfall > 0;
    wave->side = shape.m < 0 ? -1 : 1;
    wave->peak = sqrt(peak2);
    if (wave->inflectional) {
        modulus_init(&wave->modulus, peak2 / (4 * force), shortfall / (4 * force));
        wave->frequency = root;
        wave->middle = (jacobi){wave->side * across / wave->peak, m / wave->peak, half_cos, 0};
    } else {
        modulus_init(&wave->modulus, 4 * force / peak2, -shortfall / peak2);
        wave->frequency = wave->peak / 2;
        wave->middle = (jacobi){wave->side * half_sin, half_cos, m / wave->peak, 0};
    }
}

/* The addition theorems' denominator 1 − p·sn²u·sn²h, written so that it does not cancel. */
SIMD_INLINE double denominator(jacobi u, jacobi h) {
    return u.cn * u.cn + u.sn * u.sn * h.dn * h.dn;
}

SIMD_INLINE jacobi shifted(double p, jacobi u, jacobi h) {
    const double over = 1 / denominator(u, h);
    const double sn = (u.sn * h.cn * h.dn + h.sn * u.cn * u.dn) * over;
    return (jacobi){sn, (u.cn * h.cn - u.sn * h.sn * u.dn * h.dn) * over,
                    (u.dn * h.dn - p * u.sn * h.sn * u.cn * h.cn) * over, h.sn2_integral + u.sn * h.sn * sn};
}

jacobi wave_shifted(const elliptic_wave *wave, jacobi at_h) {
    return shifted(wave->modulus.p, wave->middle, at_h);
}

/* Along the force the point moves by ∫ cos ψ, and across it by the change of curvature over Λ. That change
 * is tiny where the force is, so it has a formula of its own. With f = cn, g = dn and c = p if `waves`, and
 * else f = dn, g = cn and c = 1,
 *     f(u) − f(u + h)  ∝  (sn u·sn h·g(u)·g(h) + f(u)·r) / denominator,
 * where r = denominator − f(h), over p if f is dn, has one form that is exact near h = 0 and one far from it.
 */
SIMD_INLINE vec point_of(const elliptic_wave *wave, bool waves, double t, jacobi h) {
    const jacobi u = wave->middle;
    const jacobi at = shifted(wave->modulus.p, u, h);
    const double c = waves ? wave->modulus.p : 1;
    const double unit = 2 / wave->frequency;
    const double height = waves ? wave->peak * unit / 4 : 1;
    const double f = waves ? u.cn : u.dn;
    const double fh = waves ? h.cn : h.dn;
    const double gg = waves ? u.dn * h.dn : u.cn * h.cn;
    const double near = h.sn * h.sn * (1 / (1 + fabs(fh)) - c * u.sn * u.sn);
    const double far = (denominator(u, h) - fh) * (waves ? 1 : 1 / greater(wave->modulus.p, 0.5));
    const double drop = (h.sn * u.sn * gg + f * (fh > 0.5 ? near : far)) * (1 / denominator(u, h));
    return wave->axis * vec_of(t - unit * c * at.sn2_integral, wave->side * unit * height * drop);
}

/* Points that are worked together on the stack. */
enum { CHUNK = 64 };

/* The functions at each of some arguments. */
typedef struct {
    double sn[CHUNK], cn[CHUNK], dn[CHUNK], sn2_integral[CHUNK];
} jacobi_columns;

SIMD_INLINE jacobi column(const jacobi_columns *columns, size_t i) {
    return (jacobi){columns->sn[i], columns->cn[i], columns->dn[i], columns->sn2_integral[i]};
}

SIMD_INLINE void set_column(jacobi_columns *columns, size_t i, jacobi j) {
    columns->sn[i] = j.sn;
    columns->cn[i] = j.cn;
    columns->dn[i] = j.dn;
    columns->sn2_integral[i] = j.sn2_integral;
}

/* sin and cos of π·x by Taylor's series within ±π/2, since the C library's do not vectorise. */
SIMD_INLINE jacobi circular_of_half_turns(double x) {
    const double whole = rint(x);
    const double sign = 1 - 2 * fabs(whole - 2 * rint(whole / 2));
    const double angle = M_PI * (x - whole);
    double sine = 1;
    double cosine = 1;
#pragma GCC unroll 10
    for (int n = 20; n > 0; n -= 2) {
        sine = 1 - sine * (angle * angle * (1.0 / (n * (n + 1))));
        cosine = 1 - cosine * (angle * angle * (1.0 / (n * (n - 1))));
    }
    return jacobi_circular(sign * angle * sine, sign * cosine);
}

SIMD_INLINE void place_columns(const elliptic_wave *wave, bool waves, const jacobi_columns *columns,
                               const double *t, size_t count, double *x, double *y) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const vec z = point_of(wave, waves, t[i], column(columns, i));
        x[i] = creal(z);
        y[i] = cimag(z);
    }
}

/* jacobi_at() and point_of(), a step at a time over up to CHUNK values. */
SIMD_CLONES static void chunk_points(const elliptic_wave *given, const double *values, size_t count,
                                     double *xs, double *ys) {
    const elliptic_wave wave = *given;
    const elliptic_modulus *modulus = &wave.modulus;
    const size_t padded = (count + LANES - 1) / LANES * LANES;
    double t[CHUNK] = {0};
    double x[CHUNK];
    double y[CHUNK];
    memcpy(t, values, count * sizeof *t);
    jacobi_columns columns;
#pragma omp simd
    for (size_t i = 0; i < padded; i++)
        set_column(&columns, i, circular_of_half_turns(t[i] * (wave.frequency / (2 * modulus->quarter))));
    for (int n = modulus->levels; n--;) {
#pragma omp simd
        for (size_t i = 0; i < padded; i++)
            set_column(&columns, i, jacobi_climb(modulus->k[n], modulus->gap[n], column(&columns, i)));
    }
#pragma omp simd
    for (size_t i = 0; i < padded; i++)
        columns.sn2_integral[i] += modulus->mean_sn2 * wave.frequency * t[i];
    if (wave.inflectional)
        place_columns(&wave, true, &columns, t, padded, x, y);
    else
        place_columns(&wave, false, &columns, t, padded, x, y);
    memcpy(xs, x, count * sizeof *x);
    memcpy(ys, y, count * sizeof *y);
}

void wave_points(const elliptic_wave *wave, const double *t, size_t count, double *x, double *y) {
    const bool periodic = !wave->straight && wave->modulus.complement > 0;
    for (size_t i = 0; i < count && periodic; i += CHUNK)
        chunk_points(wave, t + i, count - i < CHUNK ? count - i : CHUNK, x + i, y + i);
    for (size_t i = 0; i < count && !periodic; i++) {
        const vec z = wave_state_at(wave, t[i]).point;
        x[i] = creal(z);
        y[i] = cimag(z);
    }
}

/* e^(iψ/2), before it is mirrored to its side. */
static inline vec half_turn(const elliptic_wave *wave, jacobi at) {
    return wave->inflectional ? vec_of(at.dn, wave->peak / (2 * wave->frequency) * at.sn)
                              : vec_of(at.cn, at.sn);
}

static piece_state state_of(const elliptic_wave *wave, double t, jacobi h, jacobi at) {
    const vec half = half_turn(wave, at) * conj(half_turn(wave, wave->middle));
    const vec tangent = half * half;
    double angle = atan2(cimag(half), creal(half));
    if (!wave->inflectional) { /* am u gains π in each 2K */
        const double about =
            copysign(M_PI * (floor(wave->frequency * fabs(t) / (2 * wave->modulus.quarter)) + 0.5), t);
        angle += 2 * M_PI * nearbyint((about - angle) / (2 * M_PI));
    }
    return (piece_state){point_of(wave, wave->inflectional, t, h),
                         vec_of(creal(tangent), wave->side * cimag(tangent)), 2 * wave->side * angle,
                         wave->side * wave->peak * (wave->inflectional ? at.cn : at.dn)};
}

piece_state wave_state_at(const elliptic_wave *wave, double t) {
    if (wave->straight)
        return (piece_state){t, 1, 0, 0};
    const jacobi h = jacobi_at(&wave->modulus, wave->frequency * t);
    return state_of(wave, t, h, wave_shifted(wave, h));
}

wave_ends wave_ends_at(const elliptic_wave *wave, double reach) {
    if (wave->straight)
        return (wave_ends){{-reach, 1, 0, 0}, {reach, 1, 0, 0}, 0};
    const jacobi ahead = jacobi_at(&wave->modulus, wave->frequency * reach);
    const jacobi behind = jacobi_reversed(ahead);
    const jacobi start = wave_shifted(wave, behind);
    const jacobi end = wave_shifted(wave, ahead);
    return (wave_ends){state_of(wave, -reach, behind, start), state_of(wave, reach, ahead, end),
                       (end.sn2_integral - start.sn2_integral) / (2 * wave->frequency * reach)};
}

bare_piece piece_centred_at(const bare_piece *piece, double t) {
    elliptic_wave wave;
    wave_init(&wave, piece->shape);
    const piece_state at = wave_state_at(&wave, t);
    const vec force = vec_of(piece->shape.a, piece->shape.b) * conj(at.tangent);
    return (bare_piece){{at.curvature, creal(force), cimag(force)},
                        piece->middle + piece->length * vec_heading(piece->angle) * at.point,
                        piece->angle + at.angle,
                        piece->length};
}
