#include "optimiser/jet.h"

#include "core/simd.h"

#include <stdint.h>
#include <string.h>

/* Of the Taylor series. A higher one takes longer steps, and each costs its square. */
enum { ORDER = 10 };

typedef struct {
    jet u[ORDER + 1], v[ORDER + 1], x[ORDER + 1], y[ORDER + 1];
    double reach; /* how far it may be used */
} jet_series;

/* x^(1/ORDER) to 1%, by dividing the bits of x as if they were its logarithm. */
SIMD_INLINE double root_of_order(double x) {
    const int64_t one = 0x3FF0000000000000;
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits = one + (bits - one) / ORDER;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* The recurrence of core/piece.c, with the product rule in the other lanes:
 * κₙ = b·xₙ − a·yₙ,  (n+1)·zₙ₊₁ = Tₙ,  (n+1)·Tₙ₊₁ = i·Σ κⱼ·Tₙ₋ⱼ. */
SIMD_INLINE void expand(piece_shape shape, const jet_state *at, double precision, double longest,
                        jet_series *series) {
    double curvature[ORDER];
    jet curvature_by[ORDER];
    series->u[0] = at->u;
    series->v[0] = at->v;
    series->x[0] = at->x;
    series->y[0] = at->y;
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        const double over = 1.0 / (n + 1);
        const jet k = shape.b * series->x[n] - shape.a * series->y[n];
        curvature[n] = n ? k[0] : k[0] + shape.m;
        curvature_by[n] = k * (jet){0, 1, 1, 1} + (jet){0, !n, 0, 0} + (jet){0, 0, 0, 1} * series->x[n][0] -
                          (jet){0, 0, 1, 0} * series->y[n][0];
        jet u = {0};
        jet v = {0};
        jet u_by = {0};
        jet v_by = {0};
#pragma GCC unroll 16
        for (int j = n; j >= 0; j--) {
            u += curvature[j] * series->u[n - j];
            u_by += curvature_by[j] * series->u[n - j][0];
            v += curvature[j] * series->v[n - j];
            v_by += curvature_by[j] * series->v[n - j][0];
        }
        series->u[n + 1] = (v + v_by) * -over;
        series->v[n + 1] = (u + u_by) * over;
        series->x[n + 1] = series->u[n] * over;
        series->y[n + 1] = series->v[n] * over;
    }
    const double last = fabs(series->u[ORDER][0]) + fabs(series->v[ORDER][0]);
    const double next_to_last = fabs(series->u[ORDER - 1][0]) + fabs(series->v[ORDER - 1][0]);
    series->reach = lesser(root_of_order(precision / (last + next_to_last + 1e-300)), longest);
}

SIMD_INLINE jet_state evaluate(const jet_series *series, double h) {
    jet_state at = {series->x[ORDER], series->y[ORDER], series->u[ORDER], series->v[ORDER]};
#pragma GCC unroll 16
    for (int n = ORDER - 1; n >= 0; n--)
        at = (jet_state){at.x * h + series->x[n], at.y * h + series->y[n], at.u * h + series->u[n],
                         at.v * h + series->v[n]};
    return at;
}

SIMD_CLONES static void trace(piece_shape shape, const double *t, int count, double precision,
                              jet_state *states) {
    const double longest = jet_longest_step(shape);
    int before = 0;
    while (before < count && t[before] < 0)
        before++;
    jet_series middle, outer;
    expand(shape, &(jet_state){.u = {1}}, precision, longest, &middle);
    for (int side = -1; side <= 1; side += 2) {
        const jet_series *series = &middle;
        double centre = 0;
        for (int i = side < 0 ? before - 1 : before; i >= 0 && i < count; i += side) {
            while (fabs(t[i] - centre) > series->reach) {
                const jet_state next = evaluate(series, side * series->reach);
                centre += side * series->reach;
                expand(shape, &next, precision, longest, &outer);
                series = &outer;
            }
            states[i] = evaluate(series, t[i] - centre);
        }
    }
}

void jet_trace(piece_shape shape, const double *t, int count, double precision, jet_state *states) {
    trace(shape, t, count, precision, states);
}
