/* What every constructor makes: rational Bézier segments end to end, or samples that await a tolerance. */
#ifndef FIT_CURVE_H
#define FIT_CURVE_H

#include "core/vec.h"

/* The public header promises Béziers of up to 32 control points. */
enum { MAX_DEGREE = 31 };

struct elastica_curve {
    bool closed;  /* then the last point repeats the first */
    bool sampled; /* the points are samples of a smooth curve, and not corners of chords */
    elastica_point first, last;
    vec origin; /* `points` are offsets from it, so that a small curve far away keeps its digits */
    size_t point_count, segment_count;
    vec *points;
    double *weights;        /* NULL where all are 1 */
    unsigned char *degrees; /* NULL where all are 1 */
};

static inline int curve_degree(const elastica_curve *curve, size_t segment) {
    return curve->degrees ? curve->degrees[segment] : 1;
}

/* The length of the control polygon, which the curve's own does not exceed. */
double curve_polygon_length(const elastica_curve *curve);

/* Gives a segment's ends the weight 1 and keeps its shape. */
void standardise_weights(double *weights, int degree);

/* ---- For constructors ---- */

/* Reports "array[index] rule", with the field "array/index". */
void curve_reject(elastica_error *error, const char *array, size_t index, const char *rule);

/* Each fills `error` where it returns false. */
bool curve_check_points(const elastica_point *points, size_t count, elastica_error *error);
bool curve_check_weights(const double *weights, size_t count, elastica_error *error);

/* An empty curve with room for that many points, and for that many degrees unless that is 0. */
elastica_curve *curve_allocate(size_t points, size_t degrees, bool weighted, elastica_error *error);

/* Returns the curve, or frees it if it has no length. */
elastica_curve *curve_finish(elastica_curve *curve, elastica_error *error);

#endif
