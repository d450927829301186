/* The seven-parameter curve with its first and second derivatives in the parameters: Appendix B. */
#ifndef FIT_DERIVATIVES_H
#define FIT_DERIVATIVES_H

#include "paper/params.h"

/* The parameters as a vector, in the order of elastica_params. */
enum { PARAM_K, PARAM_S0, PARAM_ELL, PARAM_SCALE, PARAM_PHI, PARAM_X0, PARAM_Y0, PARAM_COUNT };
enum { PARAM_PAIRS = PARAM_COUNT * (PARAM_COUNT + 1) / 2 };

static inline elastica_params params_from(const double *p) {
    return (elastica_params){p[PARAM_K],   p[PARAM_S0], p[PARAM_ELL], p[PARAM_SCALE],
                             p[PARAM_PHI], p[PARAM_X0], p[PARAM_Y0]};
}

typedef struct {
    vec value, first[PARAM_COUNT];
    vec second[PARAM_PAIRS]; /* the lower triangle, row by row */
} params_sensitivity;

/* γ(t) and, as `orders` is 2 or 3, γ′(t) and γ″(t). `elliptic` is of p.k, which is neither 0 nor 1. */
void curve_sensitivities(const elliptic_shape *elliptic, elastica_params params, double t, int orders,
                         params_sensitivity *found);

#endif
