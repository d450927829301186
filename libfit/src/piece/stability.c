/* A clamped piece is stable until its ends become conjugate points. Sachkov ("Conjugate points in Euler's
 * elastic problem", arXiv:0705.1003) shows that only an inflectional elastica has any. For a piece that
 * reaches h to each side of its middle, the first comes between h = 2K, a full period, and the first root of
 * sn·dn − (2E − h)·cn, which is in (K, 3K). */
#include "piece/properties.h"

/* A larger margin is of no use to an optimiser, and finding it takes a search for a root. */
static const double MARGIN_CAP = 0.5;

/* Positive below the first root, and negative from there to 3K. */
static double sachkov_function(const elliptic_wave *wave, double h) {
    const jacobi j = jacobi_at(&wave->modulus, h);
    return j.sn * j.dn - (h - 2 * wave->modulus.p * j.sn2_integral) * j.cn;
}

/* A variation ψ of the angle at one point, and how it has moved that point across and along the force. */
typedef struct {
    double psi, across, along;
} variation;

/* The four variations that keep the blade in equilibrium, at s past the middle: sliding along the elastica,
 * turning it, scaling it and changing k. Each is divided by what makes it vanish at k = 0 or 1. */
static void variations_at(const elliptic_wave *wave, double s, jacobi j, variation v[4]) {
    const double p = wave->modulus.p;
    const double rise = j.sn * j.dn;
    const double g = p * (s - j.sn2_integral);
    const double sn2 = j.sn * j.sn;
    const double cn2 = j.cn * j.cn;
    const double complement = wave->modulus.complement;
    v[0] = (variation){j.cn, rise, -cn2};
    v[1] = (variation){1, s - 2 * p * j.sn2_integral, -2 * j.cn};
    v[2] = (variation){s * j.cn, s * rise + j.cn, s * sn2 - j.sn2_integral};
    v[3] = (variation){rise - g * j.cn, j.cn * (p * sn2 - complement) - g * rise,
                       complement * s + g * cn2 - rise * j.cn};
}

/* Zero where some mix of the variations leaves both clamps in place, and positive before that. */
static double clamp_determinant(const elliptic_wave *wave, double h) {
    const jacobi ahead = jacobi_at(&wave->modulus, h);
    variation start[4], end[4];
    variations_at(wave, -h, wave_shifted(wave, jacobi_reversed(ahead)), start);
    variations_at(wave, h, wave_shifted(wave, ahead), end);
    /* Laplace's expansion by the two rows of angles and the two of displacements. */
    static const int splits[6][4] = {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2},
                                     {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}};
    vec angles[4], moves[4];
    for (int i = 0; i < 4; i++) {
        angles[i] = vec_of(start[i].psi, end[i].psi);
        moves[i] = vec_of(end[i].along - start[i].along, end[i].across - start[i].across);
    }
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += vec_cross(angles[splits[i][0]], angles[splits[i][1]]) *
               vec_cross(moves[splits[i][2]], moves[splits[i][3]]);
    return sum;
}

static bool stable_to(const elliptic_wave *wave, double h) {
    const double quarter = wave->modulus.quarter;
    if (!wave->inflectional || h <= quarter)
        return true;
    if (h >= 3 * quarter)
        return false;
    const bool within_period = h < 2 * quarter;
    const bool before_root = sachkov_function(wave, h) > 0;
    return within_period == before_root ? within_period : clamp_determinant(wave, h) > 0;
}

/* Where f falls through 0 in [low, high], by the Anderson–Björck form of false position. */
static double falling_root(double (*f)(const elliptic_wave *, double), const elliptic_wave *wave, double low,
                           double high) {
    double kept = low;
    double at_kept = f(wave, low);
    double last = high;
    double at_last = f(wave, high);
    if (!(at_kept > 0))
        return low;
    if (!(at_last < 0))
        return high;
    for (int i = 0; i < 100 && at_last != 0 && fabs(last - kept) > 1e-14 * high; i++) {
        const double next =
            i % 8 == 7 ? (last + kept) / 2 : last - at_last * (last - kept) / (at_last - at_kept);
        const double at_next = f(wave, next);
        const double shrink = 1 - at_next / at_last;
        if (shrink > 1) {
            kept = last;
            at_kept = at_last;
        } else
            at_kept *= shrink > 0.1 ? shrink : 0.5;
        if (next == last)
            break;
        last = next;
        at_last = at_next;
    }
    return last;
}

/* A straight blade buckles at Euler's load for clamped ends, 4π². */
static double straight_margin(piece_shape shape) {
    return shape.a > 0 ? lesser(2 * M_PI / sqrt(shape.a) - 1, MARGIN_CAP) : MARGIN_CAP;
}

bool wave_stable(const elliptic_wave *wave, piece_shape shape) {
    return wave->straight ? straight_margin(shape) > 0 : stable_to(wave, wave->frequency / 2);
}

bool shape_stable(piece_shape shape) {
    elliptic_wave wave;
    wave_init(&wave, shape);
    return wave_stable(&wave, shape);
}

double shape_stability_margin(piece_shape shape) {
    elliptic_wave wave;
    wave_init(&wave, shape);
    if (wave.straight)
        return straight_margin(shape);
    const double h = wave.frequency / 2;
    const double quarter = wave.modulus.quarter;
    if (stable_to(&wave, (1 + MARGIN_CAP) * h))
        return MARGIN_CAP;
    const double root = falling_root(sachkov_function, &wave, quarter, 3 * quarter);
    const double low = lesser(root, 2 * quarter);
    const double high = greater(root, 2 * quarter);
    return lesser(falling_root(clamp_determinant, &wave, low, high) / h - 1, MARGIN_CAP);
}
