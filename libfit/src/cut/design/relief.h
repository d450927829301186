/* The design as it is seen from the waste side: triangles in the upright frame, of which the highest counts
 * at each place. A grid of bins finds those near a place. */
#ifndef FIT_CUT_RELIEF_H
#define FIT_CUT_RELIEF_H

#include "cut/brief.h"
#include "cut/design/upright.h"

/* The members of bin b are members[starts[b]] up to members[starts[b + 1]]. */
typedef struct {
    uint32_t *starts, *members;
} bin_lists;

typedef struct {
    surface_kind kind;
    size_t point_count, triangle_count;
    vec3 *points;
    const uint32_t *corners;
    rectangle bounds;

    /* A hair's breadth, far below the tolerance. Narrower cracks in a mesh are not seen, and a block's wall
     * is looked at from this far inside. */
    double hair;

    size_t bin_counts[2];
    double bins_a_unit[2];
    bin_lists triangles;
    bin_lists vertices; /* those that are part of the design: of a mesh, the visible ones */
} relief;

/* It borrows the mesh's corners. Where no triangle can be seen, its bounds have no area. False without
 * memory; release it either way. */
bool relief_init(relief *design, const triangle_mesh *mesh, surface_kind kind, const upright_frame *upright,
                 double tolerance);
void relief_release(relief *design);

static inline bool relief_is_empty(const relief *design) {
    return !(lesser(rectangle_side(design->bounds, AXIS_X), rectangle_side(design->bounds, AXIS_Y)) >
             8 * design->hair);
}

static inline size_t relief_bin(const relief *design, int axis, double at) {
    const double bin = (at - design->bounds.low[axis]) * design->bins_a_unit[axis];
    return (size_t)clamp(bin, 0, design->bin_counts[axis] - 1.0);
}

static inline size_t relief_bin_index(const relief *design, size_t x_bin, size_t y_bin) {
    return y_bin * design->bin_counts[AXIS_X] + x_bin;
}

static inline vec3 relief_corner(const relief *design, size_t triangle, int corner) {
    return design->points[design->corners[3 * triangle + corner]];
}

/* Twice the triangle's area, along its normal. */
static inline vec3 relief_normal(const relief *design, size_t triangle) {
    const vec3 first = relief_corner(design, triangle, 0);
    return vec3_cross(relief_corner(design, triangle, 1) - first, relief_corner(design, triangle, 2) - first);
}

/* A mesh's triangle within about 1° of upright is a side of the model. It hides what is under it, and is no
 * part of the design. */
static inline bool relief_is_side(const relief *design, vec3 normal) {
    return design->kind == SURFACE_MESH && !(normal[2] * normal[2] > 4e-4 * vec3_dot(normal, normal));
}

/* Whether a point of some triangle is part of the design. */
bool relief_shows(const relief *design, vec3 point);

/* A point of a patch or a profile that lies under another part of it, by more than the tolerance, or else
 * one on an upright wall. */
cut_fault relief_undercut(const relief *design, double tolerance);

/* The share of the triangles' area that cannot be seen, from a sample of them. */
double relief_hidden_share(const relief *design);

#endif
