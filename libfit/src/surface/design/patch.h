/* The design as the rest sees it: one rational B-spline patch over the unit square. Its coordinates are
 * local, around its centre and at size 1. The blade travels along u, and sections run along v. */
#ifndef FIT_SURFACE_PATCH_H
#define FIT_SURFACE_PATCH_H

#include "surface/space.h"

enum { U, V };
enum { PATCH_MAX_DEGREE = 15 };

typedef struct {
    int degree;
    size_t count, stride; /* of control points */
    double *knots;
    size_t mark_count;
    double *marks; /* ascending from 0 to 1; the patch is smooth and plain between two of them */
} patch_axis;

typedef struct {
    patch_axis axis[2];
    vec3 *controls; /* homogeneous */
    vec3 centre;    /* outer = centre + scale · local */
    double scale;
} surface_patch;

typedef struct {
    double u, v;
} patch_place;

typedef struct {
    vec3 point, by[2];
} patch_state;

/* Checks the design. Release the patch whatever the status. */
elastica_status patch_init(surface_patch *patch, const surface_design *design, elastica_error *error);
void patch_release(surface_patch *patch);

/* A view of the same memory with u and v swapped; it is not to be released. */
static inline surface_patch patch_transposed(const surface_patch *patch) {
    return (surface_patch){{patch->axis[V], patch->axis[U]}, patch->controls, patch->centre, patch->scale};
}

static inline vec3 patch_outer(const surface_patch *patch, vec3 local) {
    return patch->centre + patch->scale * local;
}

patch_state patch_at(const surface_patch *patch, double u, double v);

static inline vec3 patch_point(const surface_patch *patch, double u, double v) {
    return patch_at(patch, u, v).point;
}

/* The distance to the nearest point of the patch around `guess`. It is one to a point of the patch, so it is
 * never too small. */
double patch_distance(const surface_patch *patch, vec3 point, patch_place guess);

/* The knot span that holds t, and the values and slopes of its degree + 1 basis functions. */
size_t patch_basis(const patch_axis *axis, double t, double *values, double *slopes);

/* The last index below count − 1 whose value is ≤ x, or 0. Values ascend, and lie `stride` bytes apart. */
static inline size_t interval_of(const double *values, size_t stride, size_t count, double x) {
    size_t low = 0;
    size_t high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(*(const double *)((const char *)values + middle * stride) <= x ? &low : &high) = middle;
    }
    return low;
}

/* Sets the axes' degrees, counts, strides and knots, and the controls, so that the patch runs through a grid.
 * `patch->controls` holds the grid's local points to begin with. */
elastica_status patch_interpolate(surface_patch *patch, const size_t count[2], elastica_error *error);

#endif
