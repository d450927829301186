/* A mesh gives a clear error, or triangles whose corners are finite points, within the limit. */
#include "formats/model/model.h"
#include "reading.h"

#include <math.h>

static void check_mesh(const model *mesh, const model_options *options) {
    require(mesh->triangle_count > 0 && mesh->triangle_count <= options->max_triangles);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        require(mesh->corners[i] < mesh->point_count);
    for (const surface_point *point = mesh->points; point < mesh->points + mesh->point_count; point++)
        require(isfinite(point->x) && isfinite(point->y) && isfinite(point->z));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const api_bytes body = {(const char *)data, size};
    const model_format format = model_sniff(body, text_of("model/stl"));
    if (format == MODEL_STEP || format == MODEL_IGES)
        return 0; /* another program reads these */
    const model_options options = {.unit = 25.4, .tolerance = 1, .stock_size = 1000, .max_triangles = 500};
    model mesh = {0};
    read_error error = {0};
    if (model_read(format, body, &options, &mesh, &error))
        check_mesh(&mesh, &options);
    else
        require(error.code && error.detail[0] && is_utf8(text_of(error.detail)));
    model_release(&mesh);
    return 0;
}
