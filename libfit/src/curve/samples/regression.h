/* Weighted least-squares polynomials through neighbouring stations. */
#ifndef FIT_REGRESSION_H
#define FIT_REGRESSION_H

#include "curve/samples/stations.h"

/* It sizes the arrays of a regression. */
enum { MAX_REGRESSION_DEGREE = 6 };

typedef struct {
    vec origin, powers[MAX_REGRESSION_DEGREE + 1];
    double centre, per_width;
    int degree;
} local_regression;

/* Fits `count` stations from `first` on, at the ascending parameters t. Few stations lower the degree. */
local_regression regress(const station_list *list, long first, const double *t, long count, int degree);

vec regression_at(const local_regression *regression, double t, vec *slope);

/* The signed distance of a point from a curve's tangent line. */
static inline double across_tangent(vec point, vec on_curve, vec slope) {
    return vec_cross(slope, point - on_curve) / (vec_length(slope) + 1e-300);
}

#endif
