/* A mesh or a CAD file as triangles. The triangles are as the file has them: in any orientation, open or
 * closed, and not always sharing their points. */
#ifndef API_FORMATS_MODEL_H
#define API_FORMATS_MODEL_H

#include "formats/drawing.h"
#include "surface.h"

typedef enum {
    MODEL_NONE,
    MODEL_BINARY_STL,
    MODEL_TEXT_STL,
    MODEL_OBJ,
    MODEL_PLY,
    MODEL_STEP,
    MODEL_IGES,
    MODEL_FOREIGN /* a model that is not read, such as Rhino's: model_read() says how to export it */
} model_format;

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

/* By the body's content, and failing that by its media type. */
model_format model_sniff(api_bytes body, api_bytes content_type);

/* Release the model either way. The error's code may also be "timeout". */
bool model_read(model_format format, api_bytes body, const model_options *options, model *into,
                read_error *error);

void model_release(model *mesh);

/* For a route that takes no model: false, with an error that points to /v1/cut, where the body is one. */
bool check_not_model(api_bytes body, api_bytes content_type, read_error *error);

#endif
