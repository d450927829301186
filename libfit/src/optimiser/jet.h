/* A shape with its derivatives by m, a and b, in double precision. */
#ifndef FIT_JET_H
#define FIT_JET_H

#include "core/bare_piece.h"

/* A value and those three derivatives: one vector. */
typedef double jet __attribute__((vector_size(4 * sizeof(double))));

typedef struct {
    jet x, y; /* the point */
    jet u, v; /* the tangent */
} jet_state;

/* States at ascending t, with each step's Taylor remainder near `precision`. */
void jet_trace(piece_shape shape, const double *t, int count, double precision, jet_state *states);

/* The same about three times as fast, with points that are off by up to about `error`. False, with nothing
 * done, where single precision is too coarse for that. */
bool jet_trace_roughly(piece_shape shape, const double *t, int count, double error, jet_state *found);

/* A straight shape has no remainder, but its derivatives still grow as exp(√|force|·t). */
static inline double jet_longest_step(piece_shape shape) {
    return 2 / sqrt(sqrt(shape.a * shape.a + shape.b * shape.b) + 1e-6);
}

#endif
