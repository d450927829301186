/* From a curve as it was given to a path: its cells, and then its corners. */
#include "core/error.h"
#include "curve/cells/builder.h"
#include "curve/geometry.h"
#include "curve/input/curve.h"
#include "curve/samples/samples.h"

#include <stdlib.h>

static void add_segments(cell_builder *builder, const elastica_curve *curve) {
    for (size_t i = 0, at = 0; i < curve->segment_count && !builder->status; at += curve_degree(curve, i++))
        builder_add(builder, curve->points + at, curve->weights ? curve->weights + at : NULL,
                    curve_degree(curve, i));
}

/* A light control point far away makes the polygon a poor guess at the length, and so at what is a speck. */
static elastica_status build_cells(source_path *path, const elastica_curve *curve) {
    double size = curve_polygon_length(curve);
    for (int attempt = 0; attempt < 3 && size > 1e-110; attempt++) {
        cell_list_release(&path->geometry->list);
        cell_builder builder = builder_start(size);
        add_segments(&builder, curve);
        path->frame.scale = builder_finish(&builder, curve->closed);
        path->geometry->list = builder.list;
        if (builder.status || path->frame.scale > 1e-3 * size)
            return builder.status;
        size = greater(path->frame.scale, 1e-13 * size);
    }
    return ELASTICA_INVALID;
}

static elastica_status explain(elastica_status status, elastica_error *error) {
    if (status == ELASTICA_INVALID)
        return fail(error, status, "points", "the curve has no length: its weights hold it at one point");
    if (status == ELASTICA_TOO_LARGE)
        return fail(error, status, "points", "the curve has too many tight bends: send it in parts");
    return fail_plainly(error, status);
}

elastica_status path_init(source_path *path, const elastica_curve *curve, double corner_angle,
                          double tolerance, elastica_error *error) {
    *path = (source_path){.frame = {curve->origin, 1},
                          .closed = curve->closed,
                          .first = curve->first,
                          .last = curve->last,
                          .geometry = malloc(sizeof *path->geometry)};
    if (!path->geometry)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    *path->geometry = (struct path_geometry){0};
    elastica_status status = curve->sampled ? path_through_samples(path, curve, corner_angle, tolerance)
                                            : build_cells(path, curve);
    if (!status && !path_find_corners(path, corner_angle, tolerance / path->frame.scale))
        status = ELASTICA_NO_MEMORY;
    if (!status)
        return ELASTICA_OK;
    path_release(path);
    return explain(status, error);
}

void path_release(source_path *path) {
    if (path->geometry) {
        cell_list_release(&path->geometry->list);
        free(path->geometry->samples);
    }
    free(path->geometry);
    free(path->corners);
    path->geometry = NULL;
    path->corners = NULL;
    path->corner_count = 0;
}
