/* A piece as cubic Béziers, for programs that draw no elasticae. */
#include "paper/wave.h"
#include "piece/piece.h"

/* The error of one cubic has a few smooth humps, so this many samples see more than SEEN of the highest. */
enum { SAMPLES = 16 };
static const double SEEN = 0.8;

/* A cubic may cover this many radians of shape_rate(), which keeps its error that simple. */
static const double MAX_RADIANS = 4;

/* A stretch of the shape, and a cubic with its ends and tangents. */
typedef struct {
    piece_state from, to;
    double length;
    double x[SAMPLES], y[SAMPLES];
} piece_span;

typedef struct {
    double leaving, arriving; /* the handles' lengths */
    double feet[SAMPLES];     /* where the cubic is nearest to each sample */
    double error;
    vec step; /* Gauss–Newton's for the two handles */
} cubic_bezier;

/* Moves the feet, and measures the distances there. Feet in order make that a distance both ways. */
SIMD_CLONES static void measure(cubic_bezier *cubic, const piece_span *span) {
    const vec leaving = span->from.tangent;
    const vec arriving = span->to.tangent;
    const vec chord = span->to.point - span->from.point;
    const vec c1 = 3 * cubic->leaving * leaving;
    const vec c3 = c1 + 3 * cubic->arriving * arriving - 2 * chord;
    const vec c2 = chord - c1 - c3;
    double misses[SAMPLES], by_first[SAMPLES], by_last[SAMPLES], across[SAMPLES];
#pragma omp simd
    for (int i = 0; i < SAMPLES; i++) {
        const vec sample = vec_of(span->x[i], span->y[i]) - span->from.point;
        double u = cubic->feet[i];
        vec miss = sample - u * (c1 + u * (c2 + u * c3));
        vec velocity = 1;
#pragma GCC unroll 3
        for (int newton = 0; newton < 3; newton++) {
            velocity = c1 + u * (2 * c2 + 3 * u * c3);
            u += vec_dot(miss, velocity) / vec_square(velocity);
            miss = sample - u * (c1 + u * (c2 + u * c3));
        }
        cubic->feet[i] = u;
        misses[i] = vec_square(miss);
        by_first[i] = 3 * u * (1 - u) * (1 - u) * vec_cross(velocity, leaving);
        by_last[i] = -3 * u * u * (1 - u) * vec_cross(velocity, arriving);
        across[i] = vec_cross(velocity, miss);
    }
    double aa = 0;
    double ab = 0;
    double bb = 0;
    double a = 0;
    double b = 0;
    double worst = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const bool in_order = cubic->feet[i] > (i ? cubic->feet[i - 1] : 0) && cubic->feet[i] < 1;
        worst = in_order ? greater(worst, misses[i]) : INFINITY;
        aa += by_first[i] * by_first[i];
        ab += by_first[i] * by_last[i];
        bb += by_last[i] * by_last[i];
        a += by_first[i] * across[i];
        b += by_last[i] * across[i];
    }
    const double damping = 1e-7 * (aa + bb);
    aa += damping;
    bb += damping;
    cubic->error = sqrt(worst);
    cubic->step = vec_of(bb * a - ab * b, aa * b - ab * a) / (aa * bb - ab * ab);
}

static cubic_bezier fit_cubic(const piece_span *span, double enough) {
    cubic_bezier cubic = {.leaving = span->length / 3, .arriving = span->length / 3};
    for (int i = 0; i < SAMPLES; i++)
        cubic.feet[i] = (i + 1.0) / (SAMPLES + 1);
    measure(&cubic, span);
    cubic_bezier best = cubic;
    for (int i = 0; i < 4 && best.error > enough && isfinite(vec_square(cubic.step)); i++) {
        const vec step = cubic.step * lesser(1, 0.1 * span->length / vec_length(cubic.step));
        cubic.leaving = clamp(cubic.leaving + creal(step), 0.1 * span->length, 0.7 * span->length);
        cubic.arriving = clamp(cubic.arriving + cimag(step), 0.1 * span->length, 0.7 * span->length);
        measure(&cubic, span);
        if (cubic.error < best.error)
            best = cubic;
    }
    return best;
}

typedef struct {
    double t; /* where it ends */
    piece_state to;
    cubic_bezier cubic;
} piece_segment;

static piece_segment segment_to(const elliptic_wave *wave, double from, piece_state start, double to,
                                double enough) {
    piece_span span = {.from = start, .to = wave_state_at(wave, to), .length = to - from};
    double t[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        t[i] = from + span.length * (i + 1.0) / (SAMPLES + 1);
    wave_points(wave, t, SAMPLES, span.x, span.y);
    return (piece_segment){to, span.to, fit_cubic(&span, enough / 2)};
}

/* Nearly the longest segment that is close enough. The error grows about as the sixth power of the length.
 * What remains is halved sooner than left as a sliver. */
static piece_segment next_segment(const elliptic_wave *wave, double from, piece_state start, double length,
                                  double longest, double enough) {
    const double left = 0.5 - from;
    piece_segment best = {.t = from};
    for (int trial = 0;; trial++) {
        length = lesser(length, longest);
        length = length >= left ? left : lesser(length, left - lesser(left, length) / 4);
        const piece_segment segment =
            segment_to(wave, from, start, length == left ? 0.5 : from + length, enough);
        const double growth = clamp(0.99 * pow(enough / segment.cubic.error, 1.0 / 6), 0.5, 2);
        if ((segment.cubic.error <= enough || length < 1e-4 * longest) && segment.t > best.t)
            best = segment;
        if (best.t > from && (best.t == 0.5 || trial >= 2 || fabs(growth - 1) < 0.03))
            return best;
        length *= segment.cubic.error <= enough ? growth : lesser(growth, 0.95);
    }
}

size_t elastica_piece_beziers(const elastica_piece *piece, double accuracy, elastica_point *points,
                              size_t capacity) {
    const bare_piece bare = bare_piece_of(piece);
    if (!(shape_rate(bare.shape) < 1e6))
        return 0;
    elliptic_wave wave;
    wave_init(&wave, bare.shape);
    const double enough = SEEN * greater(accuracy / bare.length, 1e-12);
    const double longest = wave.straight ? 1 : lesser(1, MAX_RADIANS / shape_rate(bare.shape));
    const vec factor = bare.length * vec_heading(bare.angle);
    piece_segment last = {.t = -0.5, .to = wave_state_at(&wave, -0.5)};
    elastica_state from = piece->start;
    size_t count = 0;
    for (double length = longest; last.t < 0.5; count++) {
        const piece_segment segment = next_segment(&wave, last.t, last.to, length, longest, enough);
        const elastica_state to = segment.t == 0.5
                                      ? piece->end
                                      : (elastica_state){vec_point(bare.middle + factor * segment.to.point),
                                                         bare.angle + segment.to.angle, 0};
        if (count < capacity) {
            elastica_point *p = points + 3 * count;
            p[0] = from.point;
            p[1] = vec_point(vec_from(from.point) +
                             bare.length * segment.cubic.leaving * vec_heading(from.angle));
            p[2] =
                vec_point(vec_from(to.point) - bare.length * segment.cubic.arriving * vec_heading(to.angle));
            p[3] = to.point;
        }
        length = 1.1 * (segment.t - last.t);
        last = segment;
        from = to;
    }
    return count;
}
