#include "core/rod.h"

#include "core/lanes.h"

enum { ORDER = ROD_TERMS - 1 };

/* Steps of this many radians of shape_rate() leave a Taylor remainder near the rounding error. */
static const double STEP_RADIANS = 0.45;

/* One number for each half of the rod: towards its start, and towards its end. */
typedef double halves __attribute__((vector_size(2 * sizeof(double))));

/* Taylor coefficients of the tangent (u, v), the point (x, y) and the angle, about one t in each half. */
typedef struct {
    halves u[ROD_TERMS], v[ROD_TERMS], x[ROD_TERMS], y[ROD_TERMS], angle[ROD_TERMS];
} series;

/* From the constant terms: κₙ = b·xₙ − a·yₙ,  (n+1)·zₙ₊₁ = Tₙ,  (n+1)·Tₙ₊₁ = i·Σ κⱼ·Tₙ₋ⱼ.
 * Each sum takes its newest terms last, so that it need not wait for them. */
SIMD_INLINE void expand(shape s, series *c) {
    halves curvature[ORDER];
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        const double over = 1.0 / (n + 1);
        curvature[n] = n ? s.b * c->x[n] - s.a * c->y[n] : s.m + s.b * c->x[n] - s.a * c->y[n];
        halves u = {0}, v = {0};
#pragma GCC unroll 16
        for (int i = 0; i <= n; i++) {
            const int j = (n - i) % 2 ? n - (n - i) / 2 : (n - i) / 2;
            u += curvature[j] * c->u[n - j];
            v += curvature[j] * c->v[n - j];
        }
        c->u[n + 1] = v * -over;
        c->v[n + 1] = u * over;
        c->x[n + 1] = c->u[n] * over;
        c->y[n + 1] = c->v[n] * over;
        c->angle[n + 1] = curvature[n] * over;
    }
}

SIMD_INLINE void start_at_middle(shape s, series *c) {
    c->u[0] = (halves){1, 1};
    c->v[0] = c->x[0] = c->y[0] = c->angle[0] = (halves){0};
    expand(s, c);
}

/* Horner's rule in h², on the even and odd terms side by side. */
SIMD_INLINE halves sum_at(const halves *c, halves h) {
    const halves square = h * h;
    halves even = c[ORDER], odd = c[ORDER - 1];
#pragma GCC unroll 8
    for (int n = ORDER - 2; n >= 2; n -= 2)
        even = even * square + c[n], odd = odd * square + c[n - 1];
    return (even * h + odd) * h + c[0];
}

SIMD_CLONES static void step_outwards(shape s, series *c, double step) {
    const halves h = {-step, step};
    c->u[0] = sum_at(c->u, h), c->v[0] = sum_at(c->v, h), c->angle[0] = sum_at(c->angle, h);
    c->x[0] = sum_at(c->x, h), c->y[0] = sum_at(c->y, h);
    expand(s, c);
}

/* The states at `count` values of t, from one half's series about `centre`. */
SIMD_INLINE void evaluate(const rod *r, vec heading, const series *c, int half, double centre,
                          const double *t, size_t count, rod_state *states) {
    const double per_length = 1 / r->length;
    for (size_t done = 0; done < count; done += LANES) {
        const size_t taken = count - done < LANES ? count - done : LANES;
        const lanes h = lanes_gather(t + done, taken) - centre;
        lanes u = {0}, v = {0}, x = {0}, y = {0}, angle = {0};
#pragma GCC unroll 17
        for (int n = ORDER; n >= 0; n--) {
            u = u * h + c->u[n][half], v = v * h + c->v[n][half];
            x = x * h + c->x[n][half], y = y * h + c->y[n][half];
            angle = angle * h + c->angle[n][half];
        }
        const lane_points tangent = lanes_turn((lane_points){u, v}, heading);
        const lane_points point = lanes_turn((lane_points){x, y}, r->length * heading);
        const lanes curvature = (r->shape.m + r->shape.b * x - r->shape.a * y) * per_length;
        for (size_t i = 0; i < taken; i++)
            states[done + i] =
                (rod_state){r->middle + vec_of(point.x[i], point.y[i]), vec_of(tangent.x[i], tangent.y[i]),
                            r->angle + angle[i], curvature[i]};
    }
}

/* A series serves one step to either side, so only every other one is evaluated. The states in
 * [low, high) are done. */
SIMD_CLONES static void walk(const rod *r, const double *t, size_t count, rod_state *states) {
    const double step = STEP_RADIANS / (shape_rate(r->shape) + 1e-3);
    const vec heading = vec_heading(r->angle);
    size_t low = 0;
    while (low < count && t[low] < -step)
        low++;
    size_t high = low;
    while (high < count && !(t[high] > step))
        high++;
    series c;
    start_at_middle(r->shape, &c);
    evaluate(r, heading, &c, 0, 0, t + low, high - low, states + low);
    const double farthest = greater(-t[0], t[count - 1]);
    for (double centre = 0; low > 0 || high < count;) {
        for (int i = 0; i < 2 && (i == 0 || farthest > centre + step); i++, centre += step)
            step_outwards(r->shape, &c, step);
        size_t lower = low, higher = high;
        while (lower > 0 && !(-t[lower - 1] > centre + step))
            lower--;
        while (higher < count && !(t[higher] > centre + step))
            higher++;
        evaluate(r, heading, &c, 0, -centre, t + lower, low - lower, states + lower);
        evaluate(r, heading, &c, 1, centre, t + high, higher - high, states + high);
        low = lower, high = higher;
    }
}

void rod_sample(const rod *r, const double *t, size_t count, rod_state *states) {
    if (count)
        walk(r, t, count, states);
}

double rod_polynomial_count(const rod *r) {
    return floor(shape_rate(r->shape) / (2 * STEP_RADIANS)) + 1;
}

SIMD_CLONES static void cut_up(const rod *r, size_t count, vec (*powers)[ROD_TERMS]) {
    const double step = 0.5 / count;
    const vec placed = r->length * vec_heading(r->angle);
    series c;
    start_at_middle(r->shape, &c);
    for (size_t steps = 0; steps < count; steps++) {
        if (steps)
            step_outwards(r->shape, &c, step);
        if ((count - steps) % 2 == 0)
            continue;
        vec *before = powers[(count - steps) / 2], *after = powers[(count + steps) / 2], factor = placed;
        for (int n = 0; n < ROD_TERMS; n++, factor *= step) {
            const halves x = creal(factor) * c.x[n] - cimag(factor) * c.y[n] + (n ? 0 : creal(r->middle));
            const halves y = creal(factor) * c.y[n] + cimag(factor) * c.x[n] + (n ? 0 : cimag(r->middle));
            before[n] = vec_of(x[0], y[0]), after[n] = vec_of(x[1], y[1]);
        }
    }
}

void rod_polynomials(const rod *r, size_t count, vec (*powers)[ROD_TERMS]) {
    cut_up(r, count, powers);
}
