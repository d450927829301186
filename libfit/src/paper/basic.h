/* The basic elastica, of which every other is a turned, scaled and moved stretch. */
#ifndef FIT_PAPER_BASIC_H
#define FIT_PAPER_BASIC_H

#include "paper/wave.h"

/* The basic elastica ζ_k(s) = (2E − s, 2k·(1 − cn)), from the values at s. */
static inline vec basic_point(double k, double s, elliptic_values v) {
    return vec_of(2 * v.epsilon - s, 2 * k * (v.cn > 0 ? v.sn * v.sn / (1 + v.cn) : 1 - v.cn));
}

static inline vec basic_tangent(double k, elliptic_values v) {
    const vec half = vec_of(v.dn, k * v.sn);
    return half * half;
}

#endif
