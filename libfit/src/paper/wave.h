/* A shape in closed form, measured from its middle. Unlike the seven parameters it keeps full precision for
 * every shape, and unlike a Taylor walk it takes the same time however much the shape winds. */
#ifndef FIT_WAVE_H
#define FIT_WAVE_H

#include "core/bare_piece.h"
#include "paper/elliptic.h"

/* With u = u₀ + frequency·t, the curvature is side·peak·cn u if inflectional, and side·peak·dn u if not. */
typedef struct {
    bool straight; /* then nothing below is set */
    bool inflectional;
    elliptic_modulus modulus; /* of k, or of 1/k if not inflectional */
    double side;              /* ±1, so that u₀ is in [−K, K] */
    double peak, frequency;
    vec axis;      /* the force's direction */
    jacobi middle; /* at u₀, which the integral starts from */
} elliptic_wave;

void wave_init(elliptic_wave *wave, piece_shape shape);

/* u₀: how far the middle is past the nearest peak of curvature. */
static inline double wave_phase(const elliptic_wave *wave) {
    return jacobi_argument(wave->middle.sn, wave->middle.cn, wave->middle.dn);
}

/* The functions at u₀ + h, from those at h. */
jacobi wave_shifted(const elliptic_wave *wave, jacobi at_h);

static inline jacobi jacobi_reversed(jacobi j) {
    return (jacobi){-j.sn, j.cn, j.dn, -j.sn2_integral};
}

/* z(t) at `count` values of t, in any order. */
void wave_points(const elliptic_wave *wave, const double *t, size_t count, double *x, double *y);

piece_state wave_state_at(const elliptic_wave *wave, double t);

typedef struct {
    piece_state start, end;
    double mean_sn2; /* between them */
} wave_ends;

/* The states at t = −reach and reach, for reach ≥ 0. */
wave_ends wave_ends_at(const elliptic_wave *wave, double reach);

/* The piece slid along its elastica until its middle is where t was. */
bare_piece piece_centred_at(const bare_piece *piece, double t);

#endif
