/* Points and vectors of the plane, as complex numbers. */
#ifndef FIT_VEC_H
#define FIT_VEC_H

#include <complex.h>
#include <elastica/elastica.h>
#include <math.h>

typedef double complex vec;

static inline vec vec_of(double x, double y) {
    return __builtin_complex(x, y);
}
static inline vec vec_from(elastica_point p) {
    return vec_of(p.x, p.y);
}
static inline elastica_point vec_point(vec z) {
    return (elastica_point){creal(z), cimag(z)};
}
static inline vec vec_heading(double angle) {
    return vec_of(cos(angle), sin(angle));
}
static inline vec vec_left(vec z) {
    return vec_of(-cimag(z), creal(z));
}
static inline double vec_dot(vec a, vec b) {
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}
static inline double vec_cross(vec a, vec b) {
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}
static inline double vec_square(vec z) {
    return vec_dot(z, z);
}
static inline double vec_length(vec z) {
    return sqrt(vec_square(z));
}

/* The signed angle from a to b, in [−π, π]. */
static inline double vec_turn(vec a, vec b) {
    return atan2(vec_cross(a, b), vec_dot(a, b));
}

/* The same direction as `angle`, in [−π, π]. */
static inline double wrap_angle(double angle) {
    return angle - 2 * M_PI * nearbyint(angle / (2 * M_PI));
}

/* fmin and fmax are library calls on x86-64; these are one instruction, and give b where either is NaN. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}
static inline double greater(double a, double b) {
    return a > b ? a : b;
}
/* −1, 0 or 1, as qsort() wants. */
static inline int order_of(double a, double b) {
    return a < b ? -1 : a > b ? 1 : 0;
}
static inline double clamp(double x, double low, double high) {
    return lesser(greater(x, low), high);
}

#endif
