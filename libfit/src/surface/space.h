/* Points, vectors and planes in space. */
#ifndef FIT_SURFACE_SPACE_H
#define FIT_SURFACE_SPACE_H

#include "core/vec.h"
#include "surface/include/surface.h"

/* x, y, z, and a lane that is 0 but in homogeneous coordinates. malloc() aligns it well enough. */
typedef double vec3 __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double))));

static inline vec3 vec3_from(surface_point p) {
    return (vec3){p.x, p.y, p.z, 0};
}
static inline surface_point vec3_point(vec3 p) {
    return (surface_point){p[0] + 0.0, p[1] + 0.0, p[2] + 0.0}; /* no −0 */
}
static inline double vec3_dot(vec3 a, vec3 b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
static inline vec3 vec3_cross(vec3 a, vec3 b) {
    return (vec3){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0};
}
static inline double vec3_length(vec3 a) {
    return sqrt(vec3_dot(a, a));
}

/* 0 stays 0. */
static inline vec3 vec3_unit(vec3 a) {
    const double length = vec3_length(a);
    return length > 0 ? a / length : a;
}

/* What is left of `a` across the unit vector `axis`. */
static inline vec3 vec3_across(vec3 a, vec3 axis) {
    return a - vec3_dot(a, axis) * axis;
}

static inline double vec3_angle(vec3 a, vec3 b) {
    return atan2(vec3_length(vec3_cross(a, b)), vec3_dot(a, b));
}

/* For numbers, and vectors of the plane or of space. */
#define MIX(a, b, share) ((a) + (share) * ((b) - (a)))

/* x, y and the normal are a right-handed orthonormal frame. */
typedef struct {
    vec3 origin, x, y, normal;
} space_plane;

static inline vec plane_flatten(const space_plane *plane, vec3 vector) {
    return vec_of(vec3_dot(vector, plane->x), vec3_dot(vector, plane->y));
}
static inline vec3 plane_vector(const space_plane *plane, vec v) {
    return creal(v) * plane->x + cimag(v) * plane->y;
}
static inline vec3 plane_point(const space_plane *plane, vec at) {
    return plane->origin + plane_vector(plane, at);
}

/* The largest of something, and where it is. */
typedef struct {
    double value;
    vec3 point;
} located_extreme;

static inline void extreme_offer(located_extreme *extreme, double value, vec3 point) {
    if (!(value <= extreme->value))
        *extreme = (located_extreme){isnan(value) ? INFINITY : value, point};
}

/* "(x, y, z)", rounded to suit a design of that size. */
enum { PLACE_TEXT_SIZE = 64 };
void write_place(char text[PLACE_TEXT_SIZE], surface_point at, double size);

/* A Gauss–Newton step towards the nearest point of a surface: the (δ₀, δ₁) that takes `at` by
 * δ₀·by[0] + δ₁·by[1] nearest to `gap`, and keeps it within the unit square. */
void step_within_square(const double at[2], const vec3 by[2], vec3 gap, double step[2]);

#endif
