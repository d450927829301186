/* What a user should be told about the corners that a fit will find. The api layer uses this; it is no part
 * of the installed library. */
#ifndef FIT_CORNER_REVIEW_H
#define FIT_CORNER_REVIEW_H

#include <elastica/elastica.h>

/* Lengths are in the input's unit. */
typedef struct {
    struct {
        size_t count;         /* of corners that lie further than the tolerance from every sample */
        double distance;      /* of the furthest */
        elastica_point point; /* likewise */
    } invented;
    struct {
        size_t count;    /* of corners that look like the vertices of a flattened curve */
        double sharpest; /* turn among them, in radians */
        double bow;      /* the most that the curve would lie off a facet */
    } facets;
} corner_review;

/* A curve that cannot be traced has nothing to tell: its fit will say why. */
corner_review review_corners(const elastica_curve *curve, const elastica_options *options);

#endif
