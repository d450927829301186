#include "core/bare_piece.h"

#include "core/lanes.h"

enum { ORDER = PIECE_TERMS - 1 };

/* Steps of this many radians of shape_rate() leave a Taylor remainder near the rounding error. */
static const double STEP_RADIANS = 0.45;

/* One complex number for each half of the piece: towards its start, and towards its end. */
typedef double halves __attribute__((vector_size(4 * sizeof(double))));

/* Taylor coefficients about one t in each half. The angle is there twice, as both parts of its number. */
typedef struct {
    halves tangent[PIECE_TERMS], point[PIECE_TERMS], angle[PIECE_TERMS];
} taylor_series;

SIMD_INLINE halves swap_parts(halves z) {
    return (halves){z[1], z[0], z[3], z[2]};
}

/* From the constant terms: κₙ = b·xₙ − a·yₙ,  (n+1)·zₙ₊₁ = Tₙ,  (n+1)·Tₙ₊₁ = i·Σ κⱼ·Tₙ₋ⱼ.
 * Each sum takes its newest terms last, so that it need not wait for them. */
SIMD_INLINE void expand(piece_shape shape, taylor_series *series) {
    const halves force = {shape.b, -shape.a, shape.b, -shape.a};
    halves curvature[PIECE_TERMS];
    curvature[0] = shape.m + force * series->point[0] + swap_parts(force * series->point[0]);
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        const double over = 1.0 / (n + 1);
        const halves lever = force * over * series->tangent[n];
        halves sum = {0};
#pragma GCC unroll 16
        for (int i = 0; i <= n; i++) {
            const int j = (n - i) % 2 ? n - (n - i) / 2 : (n - i) / 2;
            sum = i ? sum + curvature[j] * series->tangent[n - j] : curvature[j] * series->tangent[n - j];
        }
        series->tangent[n + 1] = swap_parts(sum) * (halves){-over, over, -over, over};
        series->point[n + 1] = series->tangent[n] * over;
        series->angle[n + 1] = curvature[n] * over;
        curvature[n + 1] = lever + swap_parts(lever);
    }
}

SIMD_INLINE void start_at_middle(piece_shape shape, taylor_series *series) {
    series->tangent[0] = (halves){1, 0, 1, 0};
    series->point[0] = series->angle[0] = (halves){0};
    expand(shape, series);
}

/* Term by term, so that the sum grows while the later terms are still being worked out. The constant comes
 * last, which keeps the digits of the rest. */
SIMD_INLINE halves sum_at(const halves *c, const halves *powers) {
    halves sum = c[1] * powers[1];
#pragma GCC unroll 15
    for (int n = 2; n <= ORDER; n++)
        sum += c[n] * powers[n];
    return sum + c[0];
}

SIMD_INLINE void powers_of(double step, halves *powers) {
    powers[1] = (halves){-step, -step, step, step};
#pragma GCC unroll 15
    for (int n = 2; n <= ORDER; n++)
        powers[n] = powers[n / 2] * powers[n - n / 2];
}

SIMD_INLINE void step_outwards(piece_shape shape, taylor_series *series, const halves *powers) {
    series->tangent[0] = sum_at(series->tangent, powers);
    series->point[0] = sum_at(series->point, powers);
    series->angle[0] = sum_at(series->angle, powers);
    expand(shape, series);
}

/* The states at `count` values of t, from one half's series about `centre`. */
SIMD_INLINE void evaluate(const bare_piece *piece, vec heading, const taylor_series *series, int half,
                          double centre, const double *t, size_t count, piece_state *states) {
    const double per_length = 1 / piece->length;
    for (size_t done = 0; done < count; done += LANES) {
        const size_t taken = count - done < LANES ? count - done : LANES;
        const lanes h = lanes_gather(t + done, taken) - centre;
        lanes u = {0};
        lanes v = {0};
        lanes x = {0};
        lanes y = {0};
        lanes angle = {0};
#pragma GCC unroll 17
        for (int n = ORDER; n >= 0; n--) {
            u = u * h + series->tangent[n][2 * half];
            v = v * h + series->tangent[n][2 * half + 1];
            x = x * h + series->point[n][2 * half];
            y = y * h + series->point[n][2 * half + 1];
            angle = angle * h + series->angle[n][2 * half];
        }
        const lane_points tangent = lanes_turn((lane_points){u, v}, heading);
        const lane_points point = lanes_turn((lane_points){x, y}, piece->length * heading);
        const lanes curvature = (piece->shape.m + piece->shape.b * x - piece->shape.a * y) * per_length;
        for (size_t i = 0; i < taken; i++)
            states[done + i] =
                (piece_state){piece->middle + vec_of(point.x[i], point.y[i]),
                              vec_of(tangent.x[i], tangent.y[i]), piece->angle + angle[i], curvature[i]};
    }
}

/* A series serves one step to either side, so only every other one is evaluated. The states in
 * [low, high) are done. */
SIMD_CLONES static void walk(const bare_piece *piece, const double *t, size_t count, piece_state *states) {
    const double step = STEP_RADIANS / (shape_rate(piece->shape) + 1e-3);
    const vec heading = vec_heading(piece->angle);
    size_t low = 0;
    while (low < count && t[low] < -step)
        low++;
    size_t high = low;
    while (high < count && !(t[high] > step))
        high++;
    taylor_series series;
    halves steps[PIECE_TERMS];
    powers_of(step, steps);
    start_at_middle(piece->shape, &series);
    evaluate(piece, heading, &series, 0, 0, t + low, high - low, states + low);
    const double farthest = greater(-t[0], t[count - 1]);
    for (double centre = 0; low > 0 || high < count;) {
        for (int i = 0; i < 2 && (i == 0 || farthest > centre + step); i++) {
            step_outwards(piece->shape, &series, steps);
            centre += step;
        }
        size_t lower = low;
        size_t higher = high;
        while (lower > 0 && !(-t[lower - 1] > centre + step))
            lower--;
        while (higher < count && !(t[higher] > centre + step))
            higher++;
        evaluate(piece, heading, &series, 0, -centre, t + lower, low - lower, states + lower);
        evaluate(piece, heading, &series, 1, centre, t + high, higher - high, states + high);
        low = lower;
        high = higher;
    }
}

void piece_sample(const bare_piece *piece, const double *t, size_t count, piece_state *states) {
    if (count)
        walk(piece, t, count, states);
}

double piece_polynomial_count(const bare_piece *piece) {
    return floor(shape_rate(piece->shape) / (2 * STEP_RADIANS)) + 1;
}

SIMD_CLONES static void cut_up(const bare_piece *piece, size_t count, vec (*powers)[PIECE_TERMS]) {
    const double step = 0.5 / count;
    const vec placed = piece->length * vec_heading(piece->angle);
    const halves across = (halves){-1, 1, -1, 1} * cimag(placed);
    taylor_series series;
    halves steps[PIECE_TERMS];
    powers_of(step, steps);
    start_at_middle(piece->shape, &series);
    for (size_t taken = 0; taken < count; taken++) {
        if (taken)
            step_outwards(piece->shape, &series, steps);
        if ((count - taken) % 2 == 0)
            continue;
        vec *before = powers[(count - taken) / 2];
        vec *after = powers[(count + taken) / 2];
        for (int n = 0; n < PIECE_TERMS; n++) {
            const halves turned = creal(placed) * series.point[n] + across * swap_parts(series.point[n]);
            const halves z = n ? turned * steps[n][2] : turned;
            before[n] = vec_of(z[0], z[1]);
            after[n] = vec_of(z[2], z[3]);
        }
        before[0] += piece->middle;
        after[0] += taken ? piece->middle : 0;
    }
}

void piece_polynomials(const bare_piece *piece, size_t count, vec (*powers)[PIECE_TERMS]) {
    cut_up(piece, count, powers);
}
