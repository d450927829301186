/* The points of the design against which a block's cut is measured. Between a triangle and a smooth surface
 * the distance is largest at a vertex, or changes smoothly. So they are the vertices, points along long edges
 * and along the walls, and a grid. */
#ifndef FIT_CUT_WITNESSES_H
#define FIT_CUT_WITNESSES_H

#include "cut/design/slice.h"

/* A block has four walls. The blade comes in through the entry, and its ends stick out through the others. */
typedef enum { WALL_START, WALL_END, WALL_ENTRY, WALL_EXIT, WALL_COUNT, WALL_NONE = WALL_COUNT } wall_name;

typedef struct {
    double along, across, height; /* `along` is the blade's direction */
    wall_name wall;
    bool on_outline; /* the design ends here, inside the block */
} witness;

/* Starts zeroed. */
typedef struct {
    witness *at; /* by ascending `across` */
    size_t count, capacity;
    double low, high; /* of their heights */
    double covered;   /* the share of the block's footprint that is under the design */
} witness_list;

/* No two neighbours on the design are more than `spacing` apart. False without memory; free `at` either way.
 */
bool witnesses_gather(witness_list *list, const relief *design, rectangle footprint, int axis,
                      double spacing);

/* The design in a wall, seen from a hair inside the block. False without memory. */
bool slice_wall(slice *line, const relief *design, rectangle footprint, int axis, wall_name wall);

#endif
