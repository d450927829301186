/* What the constructors of an elastica_surface make: a patch, an extruded profile or a mesh. */
#ifndef FIT_SURFACE_SOURCE_H
#define FIT_SURFACE_SOURCE_H

#include "surface/design/patch.h"

/* Triangles in the user's coordinates, facing either way. */
typedef struct {
    size_t point_count, triangle_count;
    elastica_point3 *points;
    uint32_t *corners; /* three for each triangle */
    double accuracy;   /* how far they may be from the shape that they stand for */
} triangle_mesh;

void mesh_release(triangle_mesh *mesh);

typedef enum { SURFACE_PATCH, SURFACE_EXTRUSION, SURFACE_MESH } surface_kind;

/* Only the members of its kind are set. */
struct elastica_surface {
    surface_kind kind;
    surface_patch patch;
    elastica_curve *profile;
    double depth;
    triangle_mesh mesh;
};

#endif
