/* A stretch of a path, or a row of pieces, as polynomials that each turn by less than a right angle. */
#ifndef FIT_SPAN_ROW_H
#define FIT_SPAN_ROW_H

#include "curve/distance/span.h"

/* All points within `radius` of a chord. */
typedef struct {
    vec start, end;
    double radius;
} bounding_capsule;

typedef struct {
    polynomial_span *spans;
    size_t count;
    bounding_capsule *tree; /* for nearest points: each node is followed by its first half, then its second */
    void *storage;
} span_row;

typedef struct {
    size_t span;
    double v;
} place;

/* These are false without memory. Release the row either way. The spans of pieces are within `error` of them.
 */
bool span_row_of_path(span_row *spans, const source_path *path, double from, double to);
bool span_row_of_pieces(span_row *spans, const bare_piece *bare_pieces, size_t count, double error);
bool span_row_index(span_row *spans);
void span_row_release(span_row *spans);

/* The arc length of a place on the row of this stretch. */
double path_place(const source_path *path, double from, double to, place at);

/* The distance from a point to an indexed row, at most NEAREST_SLACK above the truth, and where it is
 * reached. The search may stop at any place within `enough`. */
#define NEAREST_SLACK 1.001
double span_row_nearest(const span_row *spans, vec point, double enough, place *nearest);

#endif
