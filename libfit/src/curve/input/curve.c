#include "curve/input/curve.h"

#include "core/error.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Within these, squares of lengths and of curvatures are ordinary doubles. */
static const double MAX_COORDINATE = 1e100;
static const double MIN_LENGTH = 1e-100;
static const double MAX_WEIGHT = 1e30;
static const double MIN_WEIGHT = 1e-30;

void curve_reject(elastica_error *error, const char *array, size_t index, const char *rule) {
    char field[sizeof error->field];
    (void)snprintf(field, sizeof field, "%s/%zu", array, index);
    fail(error, ELASTICA_INVALID, field, "%s[%zu] %s", array, index, rule);
}

bool curve_check_points(const elastica_point *points, size_t count, elastica_error *error) {
    if (!points || count < 2) {
        fail(error, ELASTICA_INVALID, "points", "a curve needs at least 2 points, and has %zu",
             points ? count : 0);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        if (!(fabs(points[i].x) <= MAX_COORDINATE && fabs(points[i].y) <= MAX_COORDINATE)) {
            curve_reject(error, "points", i, "must have finite coordinates, no larger than 1e100");
            return false;
        }
    return true;
}

bool curve_check_weights(const double *weights, size_t count, elastica_error *error) {
    for (size_t i = 0; weights && i < count; i++)
        if (!(weights[i] >= MIN_WEIGHT && weights[i] <= MAX_WEIGHT)) {
            curve_reject(error, "weights", i, "must be positive, between 1e-30 and 1e30");
            return false;
        }
    return true;
}

elastica_curve *curve_allocate(size_t points, size_t degrees, bool weighted, elastica_error *error) {
    const size_t weights = weighted ? points : 0;
    elastica_curve *curve = NULL;
    if (points < SIZE_MAX / 64)
        curve = malloc(sizeof *curve + points * sizeof(vec) + weights * sizeof(double) + degrees);
    if (!curve) {
        fail_plainly(error, ELASTICA_NO_MEMORY);
        return NULL;
    }
    *curve = (elastica_curve){.points = (vec *)(curve + 1)};
    double *after_points = (double *)(curve->points + points);
    curve->weights = weighted ? after_points : NULL;
    curve->degrees = degrees ? (unsigned char *)(after_points + weights) : NULL;
    return curve;
}

double curve_polygon_length(const elastica_curve *curve) {
    double length = 0;
    for (size_t i = 1; i < curve->point_count; i++)
        length += vec_length(curve->points[i] - curve->points[i - 1]);
    return length;
}

elastica_curve *curve_finish(elastica_curve *curve, elastica_error *error) {
    if (curve_polygon_length(curve) >= MIN_LENGTH)
        return curve;
    free(curve);
    fail(error, ELASTICA_INVALID, "points", "the curve has no length: give at least 2 different points");
    return NULL;
}

/* wᵢ → wᵢ·rⁱ only changes the speed along the segment. */
void standardise_weights(double *weights, int degree) {
    const double ratio = pow(weights[0] / weights[degree], 1.0 / degree);
    double factor = 1 / weights[0];
    for (int i = 1; i < degree; i++) {
        factor *= ratio;
        weights[i] *= factor;
    }
    weights[0] = weights[degree] = 1;
}

/* Without `degrees`, the segments are chords. */
static elastica_curve *join(const elastica_point *points, size_t count, const int *degrees,
                            size_t segment_count, const double *weights, bool closed, elastica_error *error) {
    if (!curve_check_points(points, count, error) || !curve_check_weights(weights, count, error))
        return NULL;
    elastica_curve *curve = curve_allocate(count + 1, degrees ? segment_count + 1 : 0, weights, error);
    if (!curve)
        return NULL;
    curve->closed = closed;
    curve->first = points[0];
    curve->last = points[closed ? 0 : count - 1];
    curve->origin = vec_from(points[0]);
    for (size_t i = 0; i < count; i++)
        curve->points[i] = vec_from(points[i]) - curve->origin;
    curve->points[count] = 0;
    if (weights) {
        memcpy(curve->weights, weights, count * sizeof *weights);
        curve->weights[count] = 1;
    }
    for (size_t i = 0; degrees && i <= segment_count; i++)
        curve->degrees[i] = i < segment_count ? degrees[i] : 1;
    const bool gap = closed && curve->points[count - 1] != 0;
    const size_t closing_chords = gap ? 1 : 0;
    curve->point_count = count + closing_chords;
    curve->segment_count = segment_count + closing_chords;
    return curve_finish(curve, error);
}

elastica_curve *elastica_curve_bezier(const elastica_point *points, size_t count, elastica_error *error) {
    if (count < 2 || count > MAX_DEGREE + 1) {
        fail(error, ELASTICA_INVALID, "points", "a Bézier segment has 2 to %d points, not %zu",
             MAX_DEGREE + 1, count);
        return NULL;
    }
    const int degree = (int)count - 1;
    return join(points, count, &degree, 1, NULL, false, error);
}

elastica_curve *elastica_curve_polyline(const elastica_point *points, size_t count, bool closed,
                                        elastica_error *error) {
    return join(points, count, NULL, count - 1, NULL, closed, error);
}

elastica_curve *elastica_curve_points(const elastica_point *points, size_t count, bool closed,
                                      elastica_error *error) {
    elastica_curve *curve = elastica_curve_polyline(points, count, closed, error);
    if (curve)
        curve->sampled = true;
    return curve;
}

elastica_curve *elastica_curve_segments(const int *degrees, size_t segment_count,
                                        const elastica_point *points, const double *weights, bool closed,
                                        elastica_error *error) {
    if (!degrees || !segment_count) {
        fail(error, ELASTICA_INVALID, "degrees", "the curve has no length: give at least one segment");
        return NULL;
    }
    size_t count = 1;
    for (size_t i = 0; i < segment_count; i++) {
        if (degrees[i] < 1 || degrees[i] > MAX_DEGREE) {
            curve_reject(error, "degrees", i, "must be 1 to 31");
            return NULL;
        }
        count += degrees[i];
    }
    return join(points, count, degrees, segment_count, weights, closed, error);
}

bool elastica_curve_closed(const elastica_curve *curve) {
    return curve && curve->closed;
}

void elastica_curve_free(elastica_curve *curve) {
    free(curve);
}
