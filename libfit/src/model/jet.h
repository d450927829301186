/* A shape with its derivatives by m, a and b, in double precision. */
#ifndef FIT_JET_H
#define FIT_JET_H

#include "core/rod.h"

/* A value and those three derivatives: one vector. */
typedef double jet __attribute__((vector_size(4 * sizeof(double))));

typedef struct {
    jet x, y; /* the point */
    jet u, v; /* the tangent */
} jet_state;

/* States at ascending t, with each step's Taylor remainder near `precision`. */
void jet_trace(shape s, const double *t, int count, double precision, jet_state *states);

#endif
