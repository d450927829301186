/* From a curve as it was given to a path: its cells, and then its corners. */
#include "core/error.h"
#include "curve/cells/builder.h"
#include "curve/geometry.h"
#include "curve/input/curve.h"
#include "curve/samples/samples.h"

#include <stdlib.h>

static void add_segments(cell_builder *b, const elastica_curve *curve) {
    for (size_t i = 0, at = 0; i < curve->segment_count && !b->status; at += curve_degree(curve, i++))
        builder_add(b, curve->points + at, curve->weights ? curve->weights + at : NULL,
                    curve_degree(curve, i));
}

/* A light control point far away makes the polygon a poor guess at the length, and so at what is a speck. */
static elastica_status build_cells(path *p, const elastica_curve *curve) {
    double size = curve_polygon_length(curve);
    for (int attempt = 0; attempt < 3 && size > 1e-110; attempt++) {
        cell_list_release(&p->geometry->list);
        cell_builder b = builder_start(size);
        add_segments(&b, curve);
        p->frame.scale = builder_finish(&b, curve->closed);
        p->geometry->list = b.list;
        if (b.status || p->frame.scale > 1e-3 * size)
            return b.status;
        size = greater(p->frame.scale, 1e-13 * size);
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

elastica_status path_init(path *p, const elastica_curve *curve, double corner_angle, double tolerance,
                          elastica_error *error) {
    *p = (path){.frame = {curve->origin, 1},
                .closed = curve->closed,
                .first = curve->first,
                .last = curve->last,
                .geometry = malloc(sizeof *p->geometry)};
    if (!p->geometry)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    *p->geometry = (struct path_geometry){0};
    elastica_status status =
        curve->sampled ? path_through_samples(p, curve, corner_angle, tolerance) : build_cells(p, curve);
    if (!status && !path_find_corners(p, corner_angle, tolerance / p->frame.scale))
        status = ELASTICA_NO_MEMORY;
    if (!status)
        return ELASTICA_OK;
    path_release(p);
    return explain(status, error);
}

void path_release(path *p) {
    if (p->geometry) {
        cell_list_release(&p->geometry->list);
        free(p->geometry->samples);
    }
    free(p->geometry);
    free(p->corners);
    p->geometry = NULL, p->corners = NULL, p->corner_count = 0;
}
