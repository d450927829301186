/* Points and vectors in space. */
#ifndef API_FORMATS_SPACE_H
#define API_FORMATS_SPACE_H

#include "formats/common/affine.h"
#include "surface.h"

typedef surface_point point3;

static inline point2 point3_plan(point3 p) {
    return point2_of(p.x, p.y);
}
static inline point3 point3_above(point2 plan, double height) {
    return (point3){creal(plan), cimag(plan), height};
}
static inline point3 point3_sum(point3 a, point3 b) {
    return (point3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline point3 point3_difference(point3 a, point3 b) {
    return (point3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline point3 point3_scaled(point3 p, double factor) {
    return (point3){p.x * factor, p.y * factor, p.z * factor};
}
static inline point3 point3_divided(point3 p, double divisor) {
    return (point3){p.x / divisor, p.y / divisor, p.z / divisor};
}
static inline double point3_dot(point3 a, point3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline point3 point3_cross(point3 a, point3 b) {
    return (point3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double point3_length(point3 p) {
    const double in_plan = hypot(p.x, p.y);
    return p.z == 0 ? in_plan : hypot(in_plan, p.z);
}
static inline double point3_distance(point3 a, point3 b) {
    return point3_length(point3_difference(a, b));
}
static inline point3 point3_unit(point3 p) {
    return point3_divided(p, point3_length(p));
}

#endif
