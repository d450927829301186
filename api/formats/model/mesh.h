/* The triangles that a model is read into, and the options of reading it. */
#ifndef API_FORMATS_MODEL_MESH_H
#define API_FORMATS_MODEL_MESH_H

#include "surface.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The warnings are kept in place, so that adding one cannot fail. Any more are dropped. */
enum { MAX_MODEL_WARNINGS = 8, MODEL_WARNING_SIZE = 256 };

/* Starts zeroed. Every point is finite, and is a corner of some triangle. */
typedef struct {
    surface_point *points;
    uint32_t *corners; /* three indices of points for each triangle */
    size_t point_count, triangle_count;
    bool millimetres;     /* the file or the request gave a unit, and the points were converted */
    bool doubtful_size;   /* a warning says so */
    double meshing_error; /* how far the triangles are from a CAD file's faces; 0 for a mesh */
    char warnings[MAX_MODEL_WARNINGS][MODEL_WARNING_SIZE];
    size_t warning_count;
} model;

typedef struct {
    double unit;       /* what one of the file's numbers is, in mm; 0 to go by the file */
    double tolerance;  /* of the cut, which is positive. Meshing a CAD file takes about a tenth of it */
    double stock_size; /* the raw block's longest side, beside which a size may be doubtful; 0 for none */
    size_t max_triangles;
    double timeout_ms; /* for meshing a CAD file; 0 for none */
} model_options;

#endif
