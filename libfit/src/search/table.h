/* A table of shapes, to find starts that already look like the curve. */
#ifndef FIT_TABLE_H
#define FIT_TABLE_H

#include "search/coarse_curve.h"

#include <stdint.h>

/* How many shapes each region of the chart has. They are in random order. */
enum { TABLE_DEPTH = 128 };

/* The `count` ≤ 4·STARTS most alike, best first, each from among the first `depth` of another region. */
void table_lookup(const coarse_curve *coarse, elastica_ends ends, int depth, int count, piece_shape *shapes);

/* A straight middle under a pull of ω², between ends that each curl by an α, given as tan(α/4). */
piece_shape shape_taut(double omega, double back, double on);

/* A random shape from anywhere in the chart, which is the same for the same seed. */
piece_shape table_draw(uint64_t *seed);

#endif
