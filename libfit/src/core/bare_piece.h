/* An elastica in the regular chart, which has lines, arcs and k = 1 as ordinary points. */
#ifndef FIT_BARE_PIECE_H
#define FIT_BARE_PIECE_H

#include "core/vec.h"

/* The solution of z′ = T, T′ = iκT, κ = m + b·x − a·y with z(0) = 0 and T(0) = 1, for t in [−½, ½].
 * m is the curvature at the middle and (a, b) the force, both at length 1. */
typedef struct {
    double m, a, b;
} piece_shape;

/* |(a, b)| above this makes a piece too sensitive to its end values: errors grow as exp(√|λ|·t). */
#define MAX_FORCE 400.0

/* A shape, placed: its point at t is middle + length · e^(i·angle) · z(t). */
typedef struct {
    piece_shape shape;
    vec middle;
    double angle, length;
} bare_piece;

typedef struct {
    vec point, tangent;
    double angle, curvature;
} piece_state;

/* An upper bound on how fast a shape turns or oscillates, in radians a unit of t. Work grows with it. */
static inline double shape_rate(piece_shape shape) {
    double force = sqrt(shape.a * shape.a + shape.b * shape.b);
    return sqrt(shape.m * shape.m + 3 * force - 2 * shape.a);
}

/* The same elastica, `ratio` times as long about its middle. */
static inline piece_shape shape_extended(piece_shape shape, double ratio) {
    return (piece_shape){shape.m * ratio, shape.a * ratio * ratio, shape.b * ratio * ratio};
}

/* With its force cut down to a bound, where it is above that. */
static inline piece_shape shape_within_force(piece_shape shape, double bound) {
    const double shrink = bound / greater(vec_length(vec_of(shape.a, shape.b)), bound);
    return (piece_shape){shape.m, shape.a * shrink, shape.b * shrink};
}

/* States at ascending t, to about 1e-14 of the length. Any t is allowed, which extends the piece. */
void piece_sample(const bare_piece *piece, const double *t, size_t count, piece_state *states);

static inline piece_state piece_at(const bare_piece *piece, double t) {
    piece_state state;
    piece_sample(piece, &t, 1, &state);
    return state;
}

/* The states at both ends. It is the quicker the coarser `precision` is, which is in radians and in lengths
 * of the piece. At 0 it is as accurate as piece_sample(). */
void piece_ends(const bare_piece *piece, double precision, piece_state ends[2]);

/* Taylor terms that reach the rounding error over a step of piece_sample(). */
enum { PIECE_TERMS = 17 };

/* How many polynomials a piece needs for a precision, which is as above. It can be huge or NaN. */
double piece_polynomial_count(const bare_piece *piece, double precision);

/* The piece in `count` equal stretches from start to end, each as the powers of a v in [−1, 1]. */
void piece_polynomials(const bare_piece *piece, size_t count, double precision, vec (*powers)[PIECE_TERMS]);

/* (λ1, λ2) in the piece's surroundings, 1 / length². */
static inline vec piece_force(const bare_piece *piece) {
    return vec_of(piece->shape.a, piece->shape.b) * vec_heading(piece->angle) /
           (piece->length * piece->length);
}

/* The piece of that length whose middle has the given state and force. */
static inline bare_piece piece_around(piece_state middle, vec force, double length) {
    vec local = force * conj(middle.tangent) * (length * length);
    return (bare_piece){
        {middle.curvature * length, creal(local), cimag(local)}, middle.point, middle.angle, length};
}

/* The stretch from t = `from` to `to` of the same elastica, as a piece of its own. */
static inline bare_piece piece_stretch(const bare_piece *piece, double from, double to) {
    return piece_around(piece_at(piece, (from + to) / 2), piece_force(piece), (to - from) * piece->length);
}

/* Local coordinates keep the numbers near 1: outer = origin + scale · local. */
typedef struct {
    vec origin;
    double scale;
} local_frame;

static inline bare_piece piece_out_of(local_frame frame, bare_piece piece) {
    return (bare_piece){piece.shape, frame.origin + frame.scale * piece.middle, piece.angle,
                        frame.scale * piece.length};
}

static inline bare_piece piece_into(local_frame frame, bare_piece piece) {
    return (bare_piece){piece.shape, (piece.middle - frame.origin) / frame.scale, piece.angle,
                        piece.length / frame.scale};
}

#endif
