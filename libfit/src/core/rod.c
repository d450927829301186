#include "core/rod.h"

#include "core/simd.h"

enum { ORDER = 16, BATCH = 8 };

/* Steps of this many radians of shape_rate() leave a Taylor remainder near the rounding error. */
static const double STEP_RADIANS = 0.45;

typedef double batch __attribute__((vector_size(BATCH * sizeof(double))));

/* Taylor coefficients of the tangent (u, v), the point (x, y) and the angle about one t. */
typedef struct {
    double u[ORDER + 1], v[ORDER + 1], x[ORDER + 1], y[ORDER + 1], angle[ORDER + 1];
} series;

/* From the constant terms: κₙ = b·xₙ − a·yₙ,  (n+1)·zₙ₊₁ = Tₙ,  (n+1)·Tₙ₊₁ = i·Σ κⱼ·Tₙ₋ⱼ. */
SIMD_INLINE void expand(shape s, series *c) {
    double curvature[ORDER];
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        const double over = 1.0 / (n + 1);
        curvature[n] = (n ? 0 : s.m) + s.b * c->x[n] - s.a * c->y[n];
        double u = 0, v = 0;
#pragma GCC unroll 16
        for (int j = n; j >= 0; j--) {
            u += curvature[j] * c->u[n - j];
            v += curvature[j] * c->v[n - j];
        }
        c->u[n + 1] = -v * over;
        c->v[n + 1] = u * over;
        c->x[n + 1] = c->u[n] * over;
        c->y[n + 1] = c->v[n] * over;
        c->angle[n + 1] = curvature[n] * over;
    }
}

typedef struct {
    batch u, v, x, y, angle;
} values;

SIMD_INLINE values evaluate(const series *c, batch h) {
    values at = {{0}, {0}, {0}, {0}, {0}};
#pragma GCC unroll 17
    for (int n = ORDER; n >= 0; n--) {
        at.u = at.u * h + c->u[n];
        at.v = at.v * h + c->v[n];
        at.x = at.x * h + c->x[n];
        at.y = at.y * h + c->y[n];
        at.angle = at.angle * h + c->angle[n];
    }
    return at;
}

/* Steps outwards from the middle through `count` values of t, which lie `side` = ±1 apart in the arrays.
 * The last lane of each batch carries the step's end. */
SIMD_CLONES static void walk(const rod *r, vec heading, const double *t, size_t count, int side,
                             rod_state *states) {
    const shape s = r->shape;
    const double step = STEP_RADIANS / (shape_rate(s) + 1e-3), per_length = 1 / r->length;
    series c;
    c.u[0] = 1, c.v[0] = c.x[0] = c.y[0] = c.angle[0] = 0;
    expand(s, &c);
    for (double reached = 0; count;) {
        batch h = (batch){0} + side * step;
        size_t taken = 0;
        for (; taken < BATCH - 1 && taken < count && !(fabs(t[side * (long)taken]) > reached + step); taken++)
            h[taken] = t[side * (long)taken] - side * reached;
        const values at = evaluate(&c, h);
        for (size_t i = 0; i < taken; i++, t += side, states += side)
            *states = (rod_state){r->middle + r->length * heading * vec_of(at.x[i], at.y[i]),
                                  heading * vec_of(at.u[i], at.v[i]), r->angle + at.angle[i],
                                  (s.m + s.b * at.x[i] - s.a * at.y[i]) * per_length};
        count -= taken;
        if (count && taken < BATCH - 1) {
            c.u[0] = at.u[BATCH - 1], c.v[0] = at.v[BATCH - 1], c.angle[0] = at.angle[BATCH - 1];
            c.x[0] = at.x[BATCH - 1], c.y[0] = at.y[BATCH - 1];
            expand(s, &c);
            reached += step;
        }
    }
}

void rod_sample(const rod *r, const double *t, size_t count, rod_state *states) {
    size_t before = 0;
    while (before < count && t[before] < 0)
        before++;
    const vec heading = vec_heading(r->angle);
    if (before)
        walk(r, heading, t + before - 1, before, -1, states + before - 1);
    if (before < count)
        walk(r, heading, t + before, count - before, 1, states + before);
}
