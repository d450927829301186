#include "optimiser/jet.h"

#include "core/simd.h"

#include <stdint.h>
#include <string.h>

/* Of the Taylor series. A higher one takes longer steps, and each costs its square. */
enum { ORDER = 10 };

typedef struct {
    jet u[ORDER + 1], v[ORDER + 1], x[ORDER + 1], y[ORDER + 1];
    double reach; /* how far it may be used */
} series;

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
SIMD_INLINE void expand(shape s, const jet_state *at, double precision, double longest, series *c) {
    double curvature[ORDER];
    jet curvature_by[ORDER];
    c->u[0] = at->u, c->v[0] = at->v, c->x[0] = at->x, c->y[0] = at->y;
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        const double over = 1.0 / (n + 1);
        const jet k = s.b * c->x[n] - s.a * c->y[n];
        curvature[n] = n ? k[0] : k[0] + s.m;
        curvature_by[n] = k * (jet){0, 1, 1, 1} + (jet){0, !n, 0, 0} + (jet){0, 0, 0, 1} * c->x[n][0] -
                          (jet){0, 0, 1, 0} * c->y[n][0];
        jet u = {0}, v = {0}, u_by = {0}, v_by = {0};
#pragma GCC unroll 16
        for (int j = n; j >= 0; j--) {
            u += curvature[j] * c->u[n - j], u_by += curvature_by[j] * c->u[n - j][0];
            v += curvature[j] * c->v[n - j], v_by += curvature_by[j] * c->v[n - j][0];
        }
        c->u[n + 1] = (v + v_by) * -over, c->v[n + 1] = (u + u_by) * over;
        c->x[n + 1] = c->u[n] * over, c->y[n + 1] = c->v[n] * over;
    }
    const double last = fabs(c->u[ORDER][0]) + fabs(c->v[ORDER][0]);
    const double next_to_last = fabs(c->u[ORDER - 1][0]) + fabs(c->v[ORDER - 1][0]);
    c->reach = lesser(root_of_order(precision / (last + next_to_last + 1e-300)), longest);
}

SIMD_INLINE jet_state evaluate(const series *c, double h) {
    jet_state at = {c->x[ORDER], c->y[ORDER], c->u[ORDER], c->v[ORDER]};
#pragma GCC unroll 16
    for (int n = ORDER - 1; n >= 0; n--)
        at = (jet_state){at.x * h + c->x[n], at.y * h + c->y[n], at.u * h + c->u[n], at.v * h + c->v[n]};
    return at;
}

SIMD_CLONES static void trace(shape s, const double *t, int count, double precision, jet_state *states) {
    const double longest = jet_longest_step(s);
    int before = 0;
    while (before < count && t[before] < 0)
        before++;
    series middle, outer;
    expand(s, &(jet_state){.u = {1}}, precision, longest, &middle);
    for (int side = -1; side <= 1; side += 2) {
        const series *c = &middle;
        double centre = 0;
        for (int i = side < 0 ? before - 1 : before; i >= 0 && i < count; i += side) {
            while (fabs(t[i] - centre) > c->reach) {
                const jet_state next = evaluate(c, side * c->reach);
                centre += side * c->reach;
                expand(s, &next, precision, longest, &outer);
                c = &outer;
            }
            states[i] = evaluate(c, t[i] - centre);
        }
    }
}

void jet_trace(shape s, const double *t, int count, double precision, jet_state *states) {
    trace(s, t, count, precision, states);
}
