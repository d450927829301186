/* A mesh or a CAD file as triangles. The triangles are as the file has them: in any orientation, open or
 * closed, and not always sharing their points. */
#ifndef API_FORMATS_MODEL_H
#define API_FORMATS_MODEL_H

#include "formats/drawing.h"
#include "formats/model/mesh.h"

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

/* By the body's content, and failing that by its media type. */
model_format model_sniff(api_bytes body, api_bytes content_type);

/* Release the model either way. The error's code may also be "timeout". */
bool model_read(model_format format, api_bytes body, const model_options *options, model *into,
                read_error *error);

void model_release(model *mesh);

/* For a route that takes no model: false, with an error that points to /v1/cut, where the body is one. */
bool check_not_model(api_bytes body, api_bytes content_type, read_error *error);

#endif
