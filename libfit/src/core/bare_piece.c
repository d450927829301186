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
    powers[1] = step * (halves){-1, -1, 1, 1};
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

/* ---- To a given precision ---- */

/* A walk outwards from the middle, in steps as long as a precision allows. */
typedef struct {
    piece_shape shape;
    taylor_series series; /* about ±at */
    double at;
    double exact_step; /* that of piece_sample() */
    double remainder;  /* of one step's tangent */
} stepper;

/* Errors add up over the steps, and each grows by at most exp(√|force|/2) on its way to an end. */
SIMD_INLINE void stepper_start(stepper *walker, piece_shape shape, double precision) {
    const double rate = shape_rate(shape);
    const double growth = exp(sqrt(vec_length(vec_of(shape.a, shape.b))) / 2);
    walker->shape = shape;
    walker->at = 0;
    walker->exact_step = STEP_RADIANS / (rate + 1e-3);
    walker->remainder = precision / (growth + rate);
    start_at_middle(shape, &walker->series);
}

/* Where the last terms reach the remainder. Those of an odd or even function may vanish by turns, and on a
 * nearly straight shape they say nothing of how far the series converges. */
SIMD_INLINE double next_step(const stepper *walker) {
    enum { MOST_EXACT_STEPS = 8 };
    const halves last = walker->series.tangent[ORDER];
    const halves before = walker->series.tangent[ORDER - 1];
    const halves squares = last * last + before * before;
    const double size = sqrt((squares[0] + squares[1]) + (squares[2] + squares[3])) + 1e-300;
    const double reach = sqrt(sqrt(sqrt(sqrt(walker->remainder / size))));
    _Static_assert(ORDER == 16, "four square roots");
    return clamp(reach, walker->exact_step, MOST_EXACT_STEPS * walker->exact_step);
}

/* Takes all steps to ±t but the last, and gives that one's powers. */
SIMD_INLINE void approach(stepper *walker, double t, halves *powers) {
    for (;;) {
        const double step = next_step(walker);
        const bool arrives = !(walker->at + step < t);
        powers_of(arrives ? t - walker->at : step, powers);
        if (arrives)
            return;
        step_outwards(walker->shape, &walker->series, powers);
        walker->at += step;
    }
}

SIMD_CLONES static void walk_to_ends(const bare_piece *piece, double precision, piece_state ends[2]) {
    stepper walker;
    halves powers[PIECE_TERMS];
    stepper_start(&walker, piece->shape, precision);
    approach(&walker, 0.5, powers);
    const halves points = sum_at(walker.series.point, powers);
    const halves tangents = sum_at(walker.series.tangent, powers);
    const halves angles = sum_at(walker.series.angle, powers);
    const vec heading = vec_heading(piece->angle);
    for (int end = 0; end < 2; end++) {
        const vec point = vec_of(points[2 * end], points[2 * end + 1]);
        const double curvature = piece->shape.m + vec_cross(point, vec_of(piece->shape.a, piece->shape.b));
        ends[end] = (piece_state){piece->middle + piece->length * heading * point,
                                  heading * vec_of(tangents[2 * end], tangents[2 * end + 1]),
                                  piece->angle + angles[2 * end], curvature / piece->length};
    }
}

void piece_ends(const bare_piece *piece, double precision, piece_state ends[2]) {
    walk_to_ends(piece, precision, ends);
}

double piece_polynomial_count(const bare_piece *piece, double precision) {
    /* Such a polynomial turns by just under a right angle, and its remainder is under 1e-12. */
    const double wide_radians = 0.78;
    return floor(shape_rate(piece->shape) / (2 * (precision > 1e-11 ? wide_radians : STEP_RADIANS))) + 1;
}

SIMD_CLONES static void cut_up(const bare_piece *piece, size_t count, double precision,
                               vec (*powers)[PIECE_TERMS]) {
    const double half_width = 0.5 / count;
    const vec placed = piece->length * vec_heading(piece->angle);
    const halves across = (halves){-1, 1, -1, 1} * cimag(placed);
    stepper walker;
    halves widths[PIECE_TERMS], steps[PIECE_TERMS];
    powers_of(half_width, widths);
    stepper_start(&walker, piece->shape, precision);
    for (size_t centre = (count + 1) % 2; centre < count; centre += 2) {
        if (centre) {
            approach(&walker, centre * half_width, steps);
            step_outwards(piece->shape, &walker.series, steps);
            walker.at = centre * half_width;
        }
        vec *before = powers[(count - centre) / 2];
        vec *after = powers[(count + centre) / 2];
        const halves *point = walker.series.point;
        for (int n = 0; n < PIECE_TERMS; n++) {
            const halves turned = creal(placed) * point[n] + across * swap_parts(point[n]);
            const halves z = n ? turned * widths[n][2] : turned;
            before[n] = vec_of(z[0], z[1]);
            after[n] = vec_of(z[2], z[3]);
        }
        before[0] += piece->middle;
        after[0] += centre ? piece->middle : 0;
    }
}

void piece_polynomials(const bare_piece *piece, size_t count, double precision, vec (*powers)[PIECE_TERMS]) {
    cut_up(piece, count, precision, powers);
}
