/* Checks a result by plain Runge–Kutta steps and brute-force distances, with none of the library's methods.
 */
#ifndef TESTS_FIT_PROMISES_H
#define TESTS_FIT_PROMISES_H

#include "core/vec.h"

#include <criterion/criterion.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A curve, and the same as a polyline that is within 1e-6 of its length. */
typedef struct {
    elastica_curve *curve;
    vec *points;
    size_t count;
    double length;
} input;

input cubic_input(vec a, vec b, vec c, vec d);
input polyline_input(const vec *points, size_t count, bool closed);

/* For t in [0, 1]. */
input formula_input(vec (*at)(double t), bool closed);
void input_release(input *in);

/* The fit, which must succeed and keep every promise of the options. */
elastica_result *checked_fit(const input *in, elastica_options options);

/* The same, for only its number of pieces or its first piece. */
size_t checked_count(const input *in, elastica_options options);
elastica_piece checked_piece(const input *in, elastica_options options);

static inline elastica_options within(double tolerance, elastica_method method, elastica_joint continuity) {
    elastica_options options = elastica_default_options();
    options.tolerance = tolerance;
    options.method = method;
    options.continuity = continuity;
    return options;
}

static inline elastica_options holding(elastica_ends ends, elastica_method method) {
    elastica_options options = elastica_default_options();
    options.ends = ends;
    options.method = method;
    return options;
}

#endif
