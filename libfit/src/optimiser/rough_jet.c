/* jet_trace() in single precision, for a fit whose misfit is far above that rounding. One vector then holds a
 * jet for each half of the shape, and both halves are followed at once. */
#include "core/simd.h"
#include "optimiser/jet.h"

/* A power of two, so that its root is three square roots. */
enum { ORDER = 8 };

/* The jet towards the start, then that towards the end. */
typedef float jets __attribute__((vector_size(8 * sizeof(float))));
typedef float half __attribute__((vector_size(4 * sizeof(float))));

typedef struct {
    jets x, y, u, v;
} states;

typedef struct {
    states term[ORDER + 1];
} rough_jet_series;

/* Each jet's value, in all its lanes. */
SIMD_INLINE jets values(jets z) {
    return __builtin_shufflevector(z, z, 0, 0, 0, 0, 4, 4, 4, 4);
}

SIMD_INLINE jets pair(float back, float on) {
    return (jets){back, back, back, back, on, on, on, on};
}

/* The recurrence of jet.c, from the constant term. Returns how far the series may be used. */
SIMD_INLINE double expand(piece_shape shape, float precision, rough_jet_series *series) {
    const jets by_m = {0, 1, 0, 0, 0, 1, 0, 0};
    const jets by_a = {0, 0, 1, 0, 0, 0, 1, 0};
    const jets by_b = {0, 0, 0, 1, 0, 0, 0, 1};
    const float a = (float)shape.a;
    const float b = (float)shape.b;
    jets curvature[ORDER];
    jets curvature_by[ORDER];
    states *term = series->term;
#pragma GCC unroll 8
    for (int n = 0; n < ORDER; n++) {
        const float over = 1.0F / (float)(n + 1);
        const jets k = b * term[n].x - a * term[n].y;
        curvature[n] = n ? values(k) : values(k) + (float)shape.m;
        curvature_by[n] = k * (by_m + by_a + by_b) + by_b * values(term[n].x) - by_a * values(term[n].y);
        if (n == 0)
            curvature_by[n] += by_m;
        jets u = curvature[0] * term[n].u + curvature_by[0] * values(term[n].u);
        jets v = curvature[0] * term[n].v + curvature_by[0] * values(term[n].v);
        jets older_u = {0};
        jets older_v = {0};
#pragma GCC unroll 8
        for (int j = 1; j <= n; j++) {
            older_u = older_u + curvature[j] * term[n - j].u + curvature_by[j] * values(term[n - j].u);
            older_v = older_v + curvature[j] * term[n - j].v + curvature_by[j] * values(term[n - j].v);
        }
        term[n + 1] =
            (states){term[n].u * over, term[n].v * over, (v + older_v) * -over, (u + older_u) * over};
    }
    const states *last = &term[ORDER];
    const jets square =
        last->u * last->u + last->v * last->v + last[-1].u * last[-1].u + last[-1].v * last[-1].v;
    const float remainder = sqrtf(square[0] + square[4] + 1e-30F);
    return sqrtf(sqrtf(sqrtf(precision / remainder)));
}

SIMD_INLINE states evaluate(const rough_jet_series *series, jets h) {
    states at = series->term[ORDER];
#pragma GCC unroll 8
    for (int n = ORDER - 1; n >= 0; n--) {
        const states *term = &series->term[n];
        at = (states){at.x * h + term->x, at.y * h + term->y, at.u * h + term->u, at.v * h + term->v};
    }
    return at;
}

SIMD_INLINE jet widened(jets z, bool on) {
    const half part =
        on ? __builtin_shufflevector(z, z, 4, 5, 6, 7) : __builtin_shufflevector(z, z, 0, 1, 2, 3);
    return (jet){part[0], part[1], part[2], part[3]};
}

SIMD_INLINE jet_state state_of(const states *at, bool on) {
    return (jet_state){widened(at->x, on), widened(at->y, on), widened(at->u, on), widened(at->v, on)};
}

/* The states in (back, on) are done. */
SIMD_CLONES static void trace(piece_shape shape, const double *t, int count, double precision,
                              jet_state *found) {
    const double longest = jet_longest_step(shape);
    int on = 0;
    while (on < count && t[on] < 0)
        on++;
    int back = on - 1;
    rough_jet_series series;
    series.term[0] = (states){.u = {1, 0, 0, 0, 1, 0, 0, 0}};
    for (double centre = 0;;) {
        const double reach = lesser(expand(shape, (float)precision, &series), longest);
        for (;;) {
            const bool back_near = back >= 0 && -t[back] <= centre + reach;
            const bool on_near = on < count && t[on] <= centre + reach;
            if (!back_near && !on_near)
                break;
            const states at = evaluate(&series, pair(back_near ? (float)(t[back] + centre) : 0,
                                                     on_near ? (float)(t[on] - centre) : 0));
            if (back_near)
                found[back--] = state_of(&at, false);
            if (on_near)
                found[on++] = state_of(&at, true);
        }
        if (back < 0 && on == count)
            return;
        const float step = (float)reach;
        series.term[0] = evaluate(&series, pair(-step, step));
        centre += step;
    }
}

/* Rounding is a few units in the last place, and tension raises it about as exp(√|force|/2) / |force|. The
 * square of the force follows that well enough up to its bound. A point's remainder is a small share of the
 * tangent's. A step's remainder grows too, but smoothly, as if the shape were slightly another. */
bool jet_trace_roughly(piece_shape shape, const double *t, int count, double error, jet_state *found) {
    const double force_squared = shape.a * shape.a + shape.b * shape.b;
    const double rounding = 3e-7 * (1 + force_squared / 1600);
    if (!(rounding < error && shape_rate(shape) < 100))
        return false;
    trace(shape, t, count, lesser(3 * error, 1e-3), found);
    return true;
}
