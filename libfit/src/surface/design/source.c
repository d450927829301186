#include "surface/design/source.h"

#include "core/error.h"
#include "curve/input/curve.h"

#include <stdlib.h>
#include <string.h>

/* Products of three such numbers still fit in a double. */
static const double LARGEST = 1e100;

void mesh_release(triangle_mesh *mesh) {
    free(mesh->points);
    free(mesh->corners);
    *mesh = (triangle_mesh){0};
}

void elastica_surface_free(elastica_surface *surface) {
    if (!surface)
        return;
    patch_release(&surface->patch);
    elastica_curve_free(surface->profile);
    mesh_release(&surface->mesh);
    free(surface);
}

static elastica_surface *allocate(surface_kind kind, elastica_error *error) {
    elastica_surface *surface = calloc(1, sizeof *surface);
    if (surface)
        surface->kind = kind;
    else
        fail_plainly(error, ELASTICA_NO_MEMORY);
    return surface;
}

elastica_surface *surface_of_design(const surface_design *design, elastica_error *error) {
    if (!design->points) {
        fail(error, ELASTICA_INVALID, "surface/points", "points must not be NULL");
        return NULL;
    }
    elastica_surface *surface = allocate(SURFACE_PATCH, error);
    if (!surface || !patch_init(&surface->patch, design, error))
        return surface;
    elastica_surface_free(surface);
    return NULL;
}

elastica_surface *elastica_surface_grid(const elastica_point3 *points, size_t rows, size_t columns,
                                        elastica_error *error) {
    return surface_of_design(&(surface_design){.count = {rows, columns}, .points = points, .grid = true},
                             error);
}

elastica_surface *elastica_surface_nurbs(const int degrees[2], const elastica_point3 *points, size_t rows,
                                         size_t columns, const double *const knots[2], const double *weights,
                                         elastica_error *error) {
    surface_design design = {.count = {rows, columns}, .points = points, .weights = weights};
    for (int axis = U; axis <= V; axis++) {
        design.degree[axis] = degrees && degrees[axis] > 0 ? (size_t)degrees[axis] : 0;
        design.knots[axis] = knots ? knots[axis] : NULL;
    }
    return surface_of_design(&design, error);
}

static elastica_curve *copy_curve(const elastica_curve *curve, elastica_error *error) {
    elastica_curve *copy =
        curve_allocate(curve->point_count, curve->degrees ? curve->segment_count : 0, curve->weights, error);
    if (!copy)
        return NULL;
    const elastica_curve room = *copy;
    *copy = *curve;
    copy->points = memcpy(room.points, curve->points, curve->point_count * sizeof *curve->points);
    if (curve->weights)
        copy->weights = memcpy(room.weights, curve->weights, curve->point_count * sizeof *curve->weights);
    if (curve->degrees)
        copy->degrees = memcpy(room.degrees, curve->degrees, curve->segment_count);
    return copy;
}

elastica_surface *elastica_surface_extrusion(const elastica_curve *profile, double depth,
                                             elastica_error *error) {
    if (!profile) {
        fail(error, ELASTICA_INVALID, "curve", "the profile must not be NULL");
        return NULL;
    }
    if (!(depth > 0 && depth <= LARGEST)) {
        fail(error, ELASTICA_INVALID, "stock/depth", "a profile needs a depth above 0, to be drawn out to");
        return NULL;
    }
    elastica_surface *surface = allocate(SURFACE_EXTRUSION, error);
    if (!surface)
        return NULL;
    surface->depth = depth;
    surface->profile = copy_curve(profile, error);
    if (surface->profile)
        return surface;
    elastica_surface_free(surface);
    return NULL;
}

static elastica_status check_mesh(const elastica_point3 *points, size_t point_count, const uint32_t *corners,
                                  size_t triangle_count, double accuracy, elastica_error *error) {
    if (!points || !corners || !point_count || !triangle_count)
        return fail(error, ELASTICA_INVALID, "corners", "a mesh needs at least one triangle");
    if (point_count > UINT32_MAX || triangle_count > UINT32_MAX / 32)
        return fail(error, ELASTICA_TOO_LARGE, "corners", "a mesh has at most %u triangles", UINT32_MAX / 32);
    if (!(accuracy >= 0 && accuracy <= LARGEST))
        return fail(error, ELASTICA_INVALID, "accuracy", "accuracy must be 0 or more");
    for (size_t i = 0; i < point_count; i++)
        if (!(fabs(points[i].x) + fabs(points[i].y) + fabs(points[i].z) <= LARGEST))
            return fail(error, ELASTICA_INVALID, "points", "point %zu must have coordinates of at most 1e100",
                        i);
    for (size_t i = 0; i < 3 * triangle_count; i++)
        if (corners[i] >= point_count)
            return fail(error, ELASTICA_INVALID, "corners", "triangle %zu names point %u, and there are %zu",
                        i / 3, corners[i], point_count);
    return ELASTICA_OK;
}

elastica_surface *elastica_surface_mesh(const elastica_point3 *points, size_t point_count,
                                        const uint32_t *corners, size_t triangle_count, double accuracy,
                                        elastica_error *error) {
    if (check_mesh(points, point_count, corners, triangle_count, accuracy, error))
        return NULL;
    elastica_surface *surface = allocate(SURFACE_MESH, error);
    if (!surface)
        return NULL;
    const size_t points_size = point_count * sizeof *points;
    const size_t corners_size = 3 * triangle_count * sizeof *corners;
    surface->mesh = (triangle_mesh){point_count, triangle_count, malloc(points_size + 1),
                                    malloc(corners_size + 1), accuracy};
    if (!surface->mesh.points || !surface->mesh.corners) {
        elastica_surface_free(surface);
        fail_plainly(error, ELASTICA_NO_MEMORY);
        return NULL;
    }
    memcpy(surface->mesh.points, points, points_size);
    memcpy(surface->mesh.corners, corners, corners_size);
    return surface;
}
