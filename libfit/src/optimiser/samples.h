/* A target as the few nodes that an optimiser needs, however many it has. */
#ifndef FIT_SAMPLES_H
#define FIT_SAMPLES_H

#include "curve/target.h"

/* It sizes the arrays of nodes. A target with more is thinned. */
enum { MAX_SAMPLES = 264 };

/* The first and last are the ends, and weigh nothing. */
typedef struct {
    int count;
    double fraction[MAX_SAMPLES], weight[MAX_SAMPLES];
    vec point[MAX_SAMPLES], tangent[MAX_SAMPLES];
    vec bend[MAX_SAMPLES]; /* the second derivative */
    norm_weights norm;
} target_samples;

void samples_of(const fit_target *target, elastica_norm norm, target_samples *samples);

#endif
