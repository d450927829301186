/* An elastica in the regular chart, which has lines, arcs and k = 1 as ordinary points. */
#ifndef FIT_BARE_PIECE_H
#define FIT_BARE_PIECE_H

#include "core/vec.h"

/* The solution of z′ = T, T′ = iκT, κ = m + b·x − a·y with z(0) = 0 and T(0) = 1, for t in [−½, ½].
 * m is the curvature at the middle and (a, b) the force, both at length 1. */
typedef struct {
    double m, a, b;
} shape;

/* |(a, b)| above this makes a piece too sensitive to its end values: errors grow as exp(√|λ|·t). */
#define MAX_FORCE 400.0

/* A shape, placed: its point at t is middle + length · e^(i·angle) · z(t). */
typedef struct {
    shape shape;
    vec middle;
    double angle, length;
} bare_piece;

typedef struct {
    vec point, tangent;
    double angle, curvature;
} piece_state;

/* An upper bound on how fast a shape turns or oscillates, in radians a unit of t. Work grows with it. */
static inline double shape_rate(shape s) {
    double force = sqrt(s.a * s.a + s.b * s.b);
    return sqrt(s.m * s.m + 3 * force - 2 * s.a);
}

/* The same elastica, `ratio` times as long about its middle. */
static inline shape shape_extended(shape s, double ratio) {
    return (shape){s.m * ratio, s.a * ratio * ratio, s.b * ratio * ratio};
}

/* With its force cut down to a bound, where it is above that. */
static inline shape shape_within_force(shape s, double bound) {
    const double shrink = bound / greater(vec_length(vec_of(s.a, s.b)), bound);
    return (shape){s.m, s.a * shrink, s.b * shrink};
}

/* States at ascending t, to about 1e-14 of the length. Any t is allowed, which extends the piece. */
void piece_sample(const bare_piece *r, const double *t, size_t count, piece_state *states);

static inline piece_state piece_at(const bare_piece *r, double t) {
    piece_state state;
    piece_sample(r, &t, 1, &state);
    return state;
}

/* Taylor terms that reach the rounding error over a step of piece_sample(). */
enum { PIECE_TERMS = 17 };

/* How many polynomials a piece needs to be as accurate as piece_sample(). It can be huge or NaN. */
double piece_polynomial_count(const bare_piece *r);

/* The piece in `count` equal stretches from start to end, each as the powers of a v in [−1, 1]. */
void piece_polynomials(const bare_piece *r, size_t count, vec (*powers)[PIECE_TERMS]);

/* (λ1, λ2) in the piece's surroundings, 1 / length². */
static inline vec piece_force(const bare_piece *r) {
    return vec_of(r->shape.a, r->shape.b) * vec_heading(r->angle) / (r->length * r->length);
}

/* The piece of that length whose middle has the given state and force. */
static inline bare_piece piece_around(piece_state middle, vec force, double length) {
    vec local = force * conj(middle.tangent) * (length * length);
    return (bare_piece){
        {middle.curvature * length, creal(local), cimag(local)}, middle.point, middle.angle, length};
}

/* The stretch from t = `from` to `to` of the same elastica, as a piece of its own. */
static inline bare_piece piece_stretch(const bare_piece *r, double from, double to) {
    return piece_around(piece_at(r, (from + to) / 2), piece_force(r), (to - from) * r->length);
}

/* Local coordinates keep the numbers near 1: outer = origin + scale · local. */
typedef struct {
    vec origin;
    double scale;
} frame;

static inline bare_piece piece_out_of(frame f, bare_piece r) {
    return (bare_piece){r.shape, f.origin + f.scale * r.middle, r.angle, f.scale * r.length};
}

static inline bare_piece piece_into(frame f, bare_piece r) {
    return (bare_piece){r.shape, (r.middle - f.origin) / f.scale, r.angle, r.length / f.scale};
}

#endif
