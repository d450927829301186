#include "inspect/corner_review.h"

#include "curve/facets.h"
#include "curve/geometry.h"
#include "curve/input/curve.h"

/* Tracing costs as much as in the fit, and most drawings have no row of chords to be facets. */
static bool has_row_of_chords(const elastica_curve *curve) {
    size_t row = 0;
    for (size_t i = 0; i < curve->segment_count && row < LEAST_FACETS; i++)
        row = curve_degree(curve, i) == 1 ? row + 1 : 0;
    return row == LEAST_FACETS;
}

corner_review review_corners(const elastica_curve *curve, const elastica_options *options) {
    corner_review review = {0};
    const bool splits_at_corners = options->tolerance > 0 || options->pieces > 1;
    if (!curve->sampled && !(splits_at_corners && has_row_of_chords(curve)))
        return review;
    source_path traced;
    if (path_init(&traced, curve, options->corner_angle_deg * M_PI / 180, options->tolerance, NULL))
        return review;
    if (curve->sampled) {
        review.invented.count = traced.geometry->invented.count;
        review.invented.distance = traced.geometry->invented.distance;
        review.invented.point = vec_point(curve->origin + traced.geometry->invented.point);
    } else {
        const facet_tally tally = path_facets(&traced);
        review.facets.count = tally.count;
        review.facets.sharpest = tally.sharpest;
        review.facets.bow = tally.bow * traced.frame.scale;
    }
    path_release(&traced);
    return review;
}
