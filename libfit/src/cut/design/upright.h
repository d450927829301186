/* The frame in which a design stands upright, with the waste above it and the blocks' sides along x and y. */
#ifndef FIT_CUT_UPRIGHT_H
#define FIT_CUT_UPRIGHT_H

#include "surface/design/source.h"

/* The user's point is origin + scale · Σ local[k] · axes[k]. The axes are orthonormal and right-handed. */
typedef struct {
    vec3 origin, axes[3];
    double scale;
} upright_frame;

/* x and y follow the user's own axes, unless a turned rectangle holds the design in clearly less area. An
 * extrusion, whose `keep` lies in z = 0, has its depth along y. `keep` is of any length but 0. */
upright_frame upright_frame_for(const triangle_mesh *mesh, vec3 keep, bool extruded);

static inline vec3 upright_local(const upright_frame *upright, vec3 outer) {
    const vec3 arm = (outer - upright->origin) / upright->scale;
    const vec3 *axes = upright->axes;
    return (vec3){vec3_dot(arm, axes[0]), vec3_dot(arm, axes[1]), vec3_dot(arm, axes[2]), 0};
}

static inline vec3 upright_outer(const upright_frame *upright, vec3 local) {
    const vec3 *axes = upright->axes;
    return upright->origin + upright->scale * (local[0] * axes[0] + local[1] * axes[1] + local[2] * axes[2]);
}

#endif
