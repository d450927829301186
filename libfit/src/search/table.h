/* A table of shapes, to find starts that already look like the curve. */
#ifndef FIT_TABLE_H
#define FIT_TABLE_H

#include "search/outline.h"

#include <stdint.h>

/* How many shapes each region of the chart has. They are in random order. */
enum { TABLE_DEPTH = 128 };

/* The `count` ≤ 4·STARTS most alike, best first, each from among the first `depth` of another region. */
void table_lookup(const outline *o, elastica_ends ends, int depth, int count, shape *shapes);

/* A random shape from anywhere in the chart, which is the same for the same seed. */
shape table_draw(uint64_t *seed);

#endif
