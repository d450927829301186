/* A table of shapes, to find starts that already look like the curve. */
#ifndef FIT_TABLE_H
#define FIT_TABLE_H

#include "search/outline.h"

/* The `count` ≤ 4·STARTS most alike, best first, each from another region of the chart. */
void table_lookup(const outline *o, elastica_ends ends, int count, shape *shapes);

#endif
