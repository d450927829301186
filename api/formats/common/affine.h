/* Points of the plane as complex numbers, and affine maps of them. */
#ifndef API_FORMATS_AFFINE_H
#define API_FORMATS_AFFINE_H

#include <complex.h>
#include <math.h>

typedef double complex point2;

static inline point2 point2_of(double x, double y) {
    return __builtin_complex(x, y);
}
static inline double point2_dot(point2 a, point2 b) {
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}
static inline double point2_cross(point2 a, point2 b) {
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}
/* Several times as quick as cabs(), and as good for the sizes that a curve may have. */
static inline double point2_length(point2 v) {
    return sqrt(point2_dot(v, v));
}
static inline point2 point2_heading(double angle) {
    return point2_of(cos(angle), sin(angle));
}

/* Exact at right angles, so that a turned rectangle stays square to the axes. */
static inline point2 point2_heading_deg(double degrees) {
    point2 z = point2_heading(fmod(degrees, 360) * (M_PI / 180));
    return fmod(degrees, 90) == 0 ? point2_of(round(creal(z)), round(cimag(z))) : z;
}

/* Takes (x, y) to origin + x · x_axis + y · y_axis. */
typedef struct {
    point2 x_axis, y_axis, origin;
} affine;

static inline point2 affine_vector(affine m, point2 v) {
    return creal(v) * m.x_axis + cimag(v) * m.y_axis;
}
static inline point2 affine_point(affine m, point2 p) {
    return affine_vector(m, p) + m.origin;
}

/* `inner` first, then `outer`. */
static inline affine affine_compose(affine outer, affine inner) {
    return (affine){affine_vector(outer, inner.x_axis), affine_vector(outer, inner.y_axis),
                    affine_point(outer, inner.origin)};
}
static inline affine affine_scaling(double x, double y) {
    return (affine){point2_of(x, 0), point2_of(0, y), 0};
}
static inline affine affine_translation(point2 by) {
    return (affine){1, I, by};
}
static inline affine affine_rotation_deg(double degrees) {
    point2 heading = point2_heading_deg(degrees);
    return (affine){heading, I * heading, 0};
}
static inline double affine_determinant(affine m) {
    return cimag(conj(m.x_axis) * m.y_axis);
}

#endif
