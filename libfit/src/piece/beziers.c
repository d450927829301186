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
} span;

typedef struct {
    double leaving, arriving; /* the handles' lengths */
    double feet[SAMPLES];     /* where the cubic is nearest to each sample */
    double error;
    vec step; /* Gauss–Newton's for the two handles */
} cubic;

/* Moves the feet, and measures the distances there. Feet in order make that a distance both ways. */
SIMD_CLONES static void measure(cubic *c, const span *s) {
    const vec leaving = s->from.tangent, arriving = s->to.tangent, chord = s->to.point - s->from.point;
    const vec c1 = 3 * c->leaving * leaving, c3 = c1 + 3 * c->arriving * arriving - 2 * chord,
              c2 = chord - c1 - c3;
    double misses[SAMPLES], by_first[SAMPLES], by_last[SAMPLES], across[SAMPLES];
#pragma omp simd
    for (int i = 0; i < SAMPLES; i++) {
        const vec sample = vec_of(s->x[i], s->y[i]) - s->from.point;
        double u = c->feet[i];
        vec miss = sample - u * (c1 + u * (c2 + u * c3)), velocity = 1;
#pragma GCC unroll 3
        for (int newton = 0; newton < 3; newton++) {
            velocity = c1 + u * (2 * c2 + 3 * u * c3);
            u += vec_dot(miss, velocity) / vec_square(velocity);
            miss = sample - u * (c1 + u * (c2 + u * c3));
        }
        c->feet[i] = u;
        misses[i] = vec_square(miss);
        by_first[i] = 3 * u * (1 - u) * (1 - u) * vec_cross(velocity, leaving);
        by_last[i] = -3 * u * u * (1 - u) * vec_cross(velocity, arriving);
        across[i] = vec_cross(velocity, miss);
    }
    double aa = 0, ab = 0, bb = 0, a = 0, b = 0, worst = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const bool in_order = c->feet[i] > (i ? c->feet[i - 1] : 0) && c->feet[i] < 1;
        worst = in_order ? greater(worst, misses[i]) : INFINITY;
        aa += by_first[i] * by_first[i], ab += by_first[i] * by_last[i], bb += by_last[i] * by_last[i];
        a += by_first[i] * across[i], b += by_last[i] * across[i];
    }
    const double damping = 1e-7 * (aa + bb);
    aa += damping, bb += damping;
    c->error = sqrt(worst);
    c->step = vec_of(bb * a - ab * b, aa * b - ab * a) / (aa * bb - ab * ab);
}

static cubic fit_cubic(const span *s, double enough) {
    cubic c = {.leaving = s->length / 3, .arriving = s->length / 3};
    for (int i = 0; i < SAMPLES; i++)
        c.feet[i] = (i + 1.0) / (SAMPLES + 1);
    measure(&c, s);
    cubic best = c;
    for (int i = 0; i < 4 && best.error > enough && isfinite(vec_square(c.step)); i++) {
        const vec step = c.step * lesser(1, 0.1 * s->length / vec_length(c.step));
        c.leaving = clamp(c.leaving + creal(step), 0.1 * s->length, 0.7 * s->length);
        c.arriving = clamp(c.arriving + cimag(step), 0.1 * s->length, 0.7 * s->length);
        measure(&c, s);
        if (c.error < best.error)
            best = c;
    }
    return best;
}

typedef struct {
    double t; /* where it ends */
    piece_state to;
    cubic cubic;
} segment;

static segment segment_to(const wave *w, double from, piece_state start, double to, double enough) {
    span s = {.from = start, .to = wave_state_at(w, to), .length = to - from};
    double t[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        t[i] = from + s.length * (i + 1.0) / (SAMPLES + 1);
    wave_points(w, t, SAMPLES, s.x, s.y);
    return (segment){to, s.to, fit_cubic(&s, enough / 2)};
}

/* Nearly the longest segment that is close enough. The error grows about as the sixth power of the length.
 * What remains is halved sooner than left as a sliver. */
static segment next_segment(const wave *w, double from, piece_state start, double length, double longest,
                            double enough) {
    const double left = 0.5 - from;
    segment best = {.t = from};
    for (int trial = 0;; trial++) {
        length = lesser(length, longest);
        length = length >= left ? left : lesser(length, left - lesser(left, length) / 4);
        const segment s = segment_to(w, from, start, length == left ? 0.5 : from + length, enough);
        const double growth = clamp(0.99 * pow(enough / s.cubic.error, 1.0 / 6), 0.5, 2);
        if ((s.cubic.error <= enough || length < 1e-4 * longest) && s.t > best.t)
            best = s;
        if (best.t > from && (best.t == 0.5 || trial >= 2 || fabs(growth - 1) < 0.03))
            return best;
        length *= s.cubic.error <= enough ? growth : lesser(growth, 0.95);
    }
}

size_t elastica_piece_beziers(const elastica_piece *piece, double accuracy, elastica_point *points,
                              size_t capacity) {
    const bare_piece r = bare_piece_of(piece);
    if (!(shape_rate(r.shape) < 1e6))
        return 0;
    wave w;
    wave_init(&w, r.shape);
    const double enough = SEEN * greater(accuracy / r.length, 1e-12);
    const double longest = w.straight ? 1 : lesser(1, MAX_RADIANS / shape_rate(r.shape));
    const vec factor = r.length * vec_heading(r.angle);
    segment last = {.t = -0.5, .to = wave_state_at(&w, -0.5)};
    elastica_state from = piece->start;
    size_t count = 0;
    for (double length = longest; last.t < 0.5; count++) {
        const segment s = next_segment(&w, last.t, last.to, length, longest, enough);
        const elastica_state to =
            s.t == 0.5 ? piece->end
                       : (elastica_state){vec_point(r.middle + factor * s.to.point), r.angle + s.to.angle, 0};
        if (count < capacity) {
            elastica_point *p = points + 3 * count;
            p[0] = from.point;
            p[1] = vec_point(vec_from(from.point) + r.length * s.cubic.leaving * vec_heading(from.angle));
            p[2] = vec_point(vec_from(to.point) - r.length * s.cubic.arriving * vec_heading(to.angle));
            p[3] = to.point;
        }
        length = 1.1 * (s.t - last.t);
        last = s, from = to;
    }
    return count;
}
