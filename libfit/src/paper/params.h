/* The paper's seven parameters, and the way between them and a rod. */
#ifndef FIT_PARAMS_H
#define FIT_PARAMS_H

#include "paper/wave.h"

#define NO_PARAMS ((elastica_params){NAN, NAN, NAN, NAN, NAN, NAN, NAN})

/* The basic elastica ζ_k(s) = (2E − s, 2k·(1 − cn)), from the values at s. */
static inline vec basic_point(double k, double s, elliptic_values v) {
    return vec_of(2 * v.epsilon - s, 2 * k * (v.cn > 0 ? v.sn * v.sn / (1 + v.cn) : 1 - v.cn));
}

static inline vec basic_tangent(double k, elliptic_values v) {
    const vec half = vec_of(v.dn, k * v.sn);
    return half * half;
}

/* The curve's point at t in [0, 1]. */
vec params_point(elastica_params p, double t);

rod rod_of_params(elastica_params p);

/* `w` is the rod's own wave, which is not straight and has a force. Up to MAX_FORCE the parameters give the
 * rod to 7e-7 of its length, and to 3e-8 unless it is nearly straight under strong tension. */
elastica_params params_of_rod(const rod *r, const wave *w);

#endif
