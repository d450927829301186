/* The geometry of surfaces, on small patches whose points are bytes, so that many are flat, folded or
 * pinched. The input is a byte each for the sizes, the degrees and the options, and then x, y and z of each
 * point. */
#include "surface.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { HEAD = 3, MOST_A_SIDE = 5 };

static void check(const surface_result *r, double tolerance, double crease_deg) {
    bool sound = r->strip_count && r->max_deviation <= tolerance && r->max_crease_deg <= crease_deg;
    for (size_t i = 0; i < r->strip_count * r->section_count; i++) {
        const surface_point end = surface_place(&r->planes[i % r->section_count], r->pieces[i].end.point);
        sound &= isfinite(end.x + end.y + end.z + r->pieces[i].length + r->pieces[i].residuals.max_deviation);
    }
    if (!sound)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEAD)
        return 0;
    surface_point points[MOST_A_SIDE * MOST_A_SIDE];
    const surface_design design = {.count = {2 + data[0] % 4, 2 + data[0] / 4 % 4},
                                   .points = points,
                                   .grid = data[0] & 16,
                                   .degree = {1 + data[1] % 4, 1 + data[1] / 4 % 4}};
    if (size < HEAD + 3 * design.count[0] * design.count[1])
        return 0;
    for (size_t i = 0; i < design.count[0] * design.count[1]; i++)
        points[i] = (surface_point){data[HEAD + 3 * i], data[HEAD + 3 * i + 1], data[HEAD + 3 * i + 2]};

    elastica_options options = elastica_default_options();
    options.tolerance = data[2] & 4 ? 0.2 : 2;
    options.blade.length = data[2] & 8 ? 60 : 0;
    options.limits = (elastica_limits){data[2] & 16 ? 10 : 0, 0, 0, data[2] & 32, data[2] & 64};
    options.timeout_ms = 300;
    const surface_options sweep = {{(surface_way)(data[2] % 4), {1, 0.25, 0}}, 1, data[2] & 128 ? 5 : 0};

    elastica_surface *surface = surface_of_design(&design, NULL);
    if (!surface)
        return 0;
    surface_result result;
    surface_error error;
    const elastica_status status = surface_fit(surface, &options, &sweep, &result, &error);
    if (status == ELASTICA_NO_MEMORY)
        abort();
    if (!status)
        check(&result, options.tolerance, sweep.crease_angle_deg);
    surface_result_release(&result);
    elastica_surface_free(surface);
    return 0;
}
