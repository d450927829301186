#include "cut/design/upright.h"

/* The outline is known by its furthest points in this many directions. */
enum { DIRECTIONS = 32 };

/* Such a polygon in a circle is 1% smaller across its flats, which is no reason to turn. */
static const double WORTH_TURNING = 0.985;

/* The user's first axis that is well away from `up`, laid flat. */
static vec3 first_flat_axis(vec3 up) {
    const vec3 axis = fabs(up[0]) < 0.8 ? (vec3){1, 0, 0, 0} : (vec3){0, 1, 0, 0};
    return vec3_unit(vec3_across(axis, up));
}

static void find_outline(const triangle_mesh *mesh, const upright_frame *upright, vec outline[DIRECTIONS]) {
    vec headings[DIRECTIONS];
    double furthest[DIRECTIONS];
    for (int k = 0; k < DIRECTIONS; k++) {
        headings[k] = vec_heading(2 * M_PI * (k + 0.5) / DIRECTIONS);
        furthest[k] = -INFINITY;
        outline[k] = 0;
    }
    for (size_t i = 0; i < mesh->point_count; i++) {
        const vec3 local = upright_local(upright, vec3_from(mesh->points[i]));
        const vec flat = vec_of(local[0], local[1]);
        for (int k = 0; k < DIRECTIONS; k++) {
            const double reach = vec_dot(flat, headings[k]);
            if (reach > furthest[k]) {
                furthest[k] = reach;
                outline[k] = flat;
            }
        }
    }
}

static double width_along(const vec outline[DIRECTIONS], vec heading) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int k = 0; k < DIRECTIONS; k++) {
        low = lesser(low, vec_dot(outline[k], heading));
        high = greater(high, vec_dot(outline[k], heading));
    }
    return high - low;
}

static double area_along(const vec outline[DIRECTIONS], vec heading) {
    return width_along(outline, heading) * width_along(outline, vec_left(heading));
}

/* The smallest rectangle around a convex polygon lies along one of its sides. */
static vec best_heading(const vec outline[DIRECTIONS]) {
    vec best = 1;
    double least = WORTH_TURNING * area_along(outline, best);
    for (int k = 0; k < DIRECTIONS; k++) {
        const vec side = outline[(k + 1) % DIRECTIONS] - outline[k];
        if (!(vec_length(side) > 1e-9))
            continue;
        vec heading = side / vec_length(side);
        while (creal(heading) < fabs(cimag(heading)))
            heading = vec_left(heading); /* the least turn that gives this rectangle */
        if (area_along(outline, heading) < least) {
            least = area_along(outline, heading);
            best = heading;
        }
    }
    return best;
}

upright_frame upright_frame_for(const triangle_mesh *mesh, vec3 keep, bool extruded) {
    vec3 low = vec3_from(mesh->points[0]);
    vec3 high = low;
    for (size_t i = 0; i < mesh->point_count; i++)
        for (int k = 0; k < 3; k++) {
            low[k] = lesser(low[k], vec3_from(mesh->points[i])[k]);
            high[k] = greater(high[k], vec3_from(mesh->points[i])[k]);
        }

    /* A power of two scales without rounding, so round numbers in give round boxes out. */
    upright_frame upright = {.origin = (low + high) / 2, .scale = exp2(round(log2(vec3_length(high - low))))};
    const vec3 up = -vec3_unit(keep / greater(fabs(keep[0]), greater(fabs(keep[1]), fabs(keep[2]))));
    upright.axes[2] = up;
    upright.axes[0] = first_flat_axis(up);
    upright.axes[1] = vec3_cross(up, upright.axes[0]);
    if (extruded || !(upright.scale > 0))
        return upright;

    vec outline[DIRECTIONS];
    find_outline(mesh, &upright, outline);
    const vec heading = best_heading(outline);
    upright.axes[0] = creal(heading) * upright.axes[0] + cimag(heading) * upright.axes[1];
    upright.axes[1] = vec3_cross(up, upright.axes[0]);
    return upright;
}
