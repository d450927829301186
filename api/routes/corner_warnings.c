#include "routes/corner_warnings.h"

#include "corner_review.h"

#include <math.h>
#include <stdio.h>

static void add_review(corner_review *all, const corner_review *one) {
    all->invented.count += one->invented.count;
    if (one->invented.distance > all->invented.distance) {
        all->invented.distance = one->invented.distance;
        all->invented.point = one->invented.point;
    }
    all->facets.count += one->facets.count;
    all->facets.sharpest = fmax(all->facets.sharpest, one->facets.sharpest);
    all->facets.bow = fmax(all->facets.bow, one->facets.bow);
}

static bool warn_of_invented(flat_drawing *source, const corner_review *review) {
    const size_t count = review->invented.count;
    return !count ||
           drawing_warn(source,
                        "Put %zu corner%s between samples, where the two sides meet: up to %.3g%s from "
                        "any sample, at (%.6g, %.6g). Add a sample there if the curve is not so sharp.",
                        count, count == 1 ? "" : "s", review->invented.distance,
                        source->millimetres ? " mm" : "", review->invented.point.x, review->invented.point.y);
}

/* Rounds up to two digits. */
static double rounded_up(double value) {
    const double step = pow(10, floor(log10(value)) - 1);
    return ceil(value / step) * step;
}

/* The tolerance holds against the facets, so a smooth curve needs room to bow off them. */
static bool warn_of_facets(flat_drawing *source, const corner_review *review, double tolerance) {
    const size_t count = review->facets.count;
    if (!count)
        return true;
    char more[80] = "";
    if (tolerance > 0 && review->facets.bow > tolerance)
        snprintf(more, sizeof more, ", with a tolerance of %.2g or more", rounded_up(review->facets.bow));
    const double degrees = floor(review->facets.sharpest * 180 / M_PI + 0.5) + 1;
    return drawing_warn(
        source,
        "Kept %zu corner%s of what looks like a curve flattened into straight lines. To smooth "
        "it, set corner_angle_deg to %g%s.",
        count, count == 1 ? "" : "s", degrees, more);
}

bool warn_of_corners(flat_drawing *source, const elastica_options *options) {
    corner_review all = {0};
    for (size_t i = 0; i < source->path_count; i++) {
        elastica_options own = *options;
        own.tolerance = path_tolerance(&source->paths[i], options->tolerance);
        const corner_review one = review_corners(source->paths[i].curve, &own);
        add_review(&all, &one);
    }
    return warn_of_invented(source, &all) && warn_of_facets(source, &all, options->tolerance);
}
