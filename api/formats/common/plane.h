/* The plane that a flat curve lies in.
 *
 * A plane's axes are those that DXF derives from its normal, and its origin is its point nearest to
 * (0, 0, 0). So a level plane keeps x and y, the XZ plane has the coordinates x and z, and YZ has y and z. */
#ifndef API_FORMATS_PLANE_H
#define API_FORMATS_PLANE_H

#include "formats/common/space.h"

/* Points this near to a plane, as a share of their extent, lie in it but for the rounding in a file. */
#define PLANE_ROUNDING 1e-6

typedef struct {
    surface_plane plane;
    double distance; /* of the farthest point from the plane; 0 where that is only rounding */
    size_t farthest; /* its index */
    double limit;    /* the distance that still counts as flat */
} plane_fit;

/* The plane of the points p with p · normal = offset. `normal` has the length 1. */
surface_plane plane_across(point3 normal, double offset);

/* Whether one or more finite points are flat: within half the tolerance of a plane, or within rounding. The
 * plane is level if that will do, else XZ or YZ, else the nearest by least squares. `fit` is set either way.
 */
bool plane_through(const point3 *points, size_t count, double tolerance, plane_fit *fit);

/* Whether the points are within `fit->limit` of `fit->plane`. Only then is `fit->distance` theirs. */
bool plane_holds(const point3 *points, size_t count, plane_fit *fit);

static inline elastica_point plane_coordinates(const surface_plane *plane, point3 point) {
    return (elastica_point){point3_dot(point, plane->x_axis), point3_dot(point, plane->y_axis)};
}

static inline double plane_offset(const surface_plane *plane) {
    return point3_dot(plane->origin, surface_normal(plane));
}

static inline bool plane_is_level(const surface_plane *plane) {
    return plane->x_axis.x == 1 && plane->y_axis.y == 1 && plane->x_axis.z == 0 && plane->y_axis.z == 0;
}

/* The plane z = 0. */
#define GROUND_PLANE ((surface_plane){{0, 0, 0}, {1, 0, 0}, {0, 1, 0}})

static inline bool plane_is_ground(const surface_plane *plane) {
    return plane_is_level(plane) && plane->origin.z == 0;
}

#endif
