#include "core/options.h"

#include "core/error.h"

#include <math.h>
#include <string.h>

static elastica_status check_ranges(const elastica_options *options, elastica_error *error) {
    const struct {
        const char *field;
        double value, low, high;
    } ranges[] = {
        {"ends", options->ends, ELASTICA_ENDS_FREE, ELASTICA_ENDS_TANGENTS},
        {"norm", options->norm, ELASTICA_NORM_L2, ELASTICA_NORM_H2},
        {"method", options->method, ELASTICA_METHOD_IPOPT, ELASTICA_METHOD_REFERENCE},
        {"continuity", options->continuity, ELASTICA_JOINT_G1, ELASTICA_JOINT_G2},
        {"tolerance", options->tolerance, 0, 1e100},
        {"corner_angle_deg", options->corner_angle_deg, 0, 180},
        {"limits/min_length", options->limits.min_length, 0, 1e100},
        {"limits/max_length", options->limits.max_length, 0, 1e100},
        {"limits/max_curvature", options->limits.max_curvature, 0, 1e100},
        {"blade/length", options->blade.length, 0, 1e100},
        {"blade/stiffness", options->blade.stiffness, 0, 1e100},
        {"timeout_ms", options->timeout_ms, 0, INFINITY},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (!(ranges[i].value >= ranges[i].low && ranges[i].value <= ranges[i].high))
            return fail(error, ELASTICA_INVALID, ranges[i].field, "%s is %g, and must be from %g to %g",
                        ranges[i].field, ranges[i].value, ranges[i].low, ranges[i].high);
    return ELASTICA_OK;
}

static elastica_status check_combinations(const elastica_options *options, elastica_error *error) {
    if (options->tolerance > 0 && options->pieces > 0)
        return fail(error, ELASTICA_INVALID, "pieces", "give either pieces or tolerance, not both");
    if (options->pieces > options->max_pieces)
        return fail(error, ELASTICA_TOO_LARGE, "pieces", "pieces is %zu, and at most %zu are allowed",
                    options->pieces, options->max_pieces);
    if (options->limits.max_length > 0 && options->limits.min_length > options->limits.max_length)
        return fail(error, ELASTICA_INVALID, "limits/min_length", "min_length %g is above max_length %g",
                    options->limits.min_length, options->limits.max_length);
    if (options->blade.length > 0 && options->limits.min_length > options->blade.length)
        return fail(error, ELASTICA_INVALID, "limits/min_length",
                    "min_length %g is above the blade's length %g", options->limits.min_length,
                    options->blade.length);
    return ELASTICA_OK;
}

elastica_status options_resolve(const elastica_options *given, elastica_options *options,
                                elastica_error *error) {
    const size_t first_release_size = offsetof(elastica_options, timeout_ms) + sizeof(double);
    *options = elastica_default_options();
    if (!given)
        return ELASTICA_OK;
    if (given->size < first_release_size || given->size > sizeof *options)
        return fail(error, ELASTICA_INVALID, "size",
                    "options must start from elastica_default_options() of this release or an earlier one");
    memcpy(options, given, given->size);
    options->size = sizeof *options;
    elastica_status status = check_ranges(options, error);
    return status ? status : check_combinations(options, error);
}
