/* A path as a polygon. */
#ifndef FIT_FLATTEN_H
#define FIT_FLATTEN_H

#include "curve/path.h"

/* In the input's coordinates. A closed path's ends with its first point again. */
typedef struct {
    vec *points; /* to free() */
    size_t count;
} polygon;

/* Keeps within `accuracy` of the path, in the input's unit, and has each of its corners. The status is
 * ELASTICA_TOO_LARGE past `most` points. Free the points whatever it is. */
elastica_status path_flatten(const source_path *curve, double accuracy, size_t most, polygon *flat);

#endif
