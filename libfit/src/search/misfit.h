/* How far eight shapes are from a curve once each is placed as well as it can be. */
#ifndef FIT_MISFIT_H
#define FIT_MISFIT_H

#include "search/lanes.h"

/* The curve, less its outline_centre(). */
typedef struct {
    elastica_ends ends;
    lanes_vec stop[2][SIDE_STOPS]; /* the same in every lane */
    float tangent[2][2];
    float chord_weight; /* of the squared gap at pinned ends, against the mean square along the curve */
} lanes_goal;

/* A sum of squares with half its gradient and its Gauss–Newton matrix (mm, am, aa, bm, ba, bb). */
typedef struct {
    lanes value, slope[SHAPE_SIZE], matrix[6];
} lanes_squares;

typedef struct {
    lanes_squares points, tangents;
    lanes_vec centre, factor; /* the placed shape is factor · (z − centre) */
} lanes_misfit;

void lanes_measure(const lanes shapes[SHAPE_SIZE], const lanes_goal *goal, lanes_misfit *misfit);

#endif
