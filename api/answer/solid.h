/* What is left of a block once it is cut, as a closed solid. */
#ifndef API_ANSWER_SOLID_H
#define API_ANSWER_SOLID_H

#include "answer/writer.h"

/* Triangles that turn anticlockwise as seen from outside, in the design's coordinates. */
typedef struct {
    size_t point_count, triangle_count;
    surface_point *points;
    uint32_t *corners;
} solid;

/* The kerf and the tolerance are the writer's. It spends the points, and refuses with false. Release the
 * solid either way. */
bool solid_of_block(answer_writer *writer, const elastica_sweep *block, solid *cut);
void solid_release(solid *cut);

#endif
