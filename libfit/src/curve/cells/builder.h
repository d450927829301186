/* Cuts Bézier segments into cells. */
#ifndef FIT_BUILDER_H
#define FIT_BUILDER_H

#include "curve/cells/cell.h"

typedef struct {
    cell_list list;
    size_t capacity, pool_used, pool_capacity;
    double per_size; /* scales the input to a length near 1 */
    double length;
    vec first_tangent, last_tangent;
    bool at_joint;
    elastica_status status; /* the first failure; later calls do nothing */
} cell_builder;

/* `size` is about the length of all that will be added. What is below 1e-14 of it is left out. */
cell_builder builder_start(double size);

/* `weights` may be NULL. */
void builder_add(cell_builder *builder, const vec *points, const double *weights, int degree);

/* Scales the cells to a total length of 1, and returns the length that they had in the input's unit. */
double builder_finish(cell_builder *builder, bool closed);

void cell_list_release(cell_list *list);

#endif
