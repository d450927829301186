/* Tables with a third coordinate, whose curves may lie in any plane. */
#ifndef API_FORMATS_TABLE_HEIGHTS_H
#define API_FORMATS_TABLE_HEIGHTS_H

#include "formats/common/plane.h"
#include "formats/table/rows.h"

/* The rows of one path, with their x and y. */
typedef struct {
    point_row *rows;
    elastica_point *points;
    size_t count;
} path_rows;

/* Finds the path's plane, and turns its points into coordinates there. Rows that make several curves, each
 * with one value in a column, are marked as such, and `path` shrinks to the first. All lengths are in the
 * table's own numbers. */
bool table_lay_flat(file_reader *reader, const table_layout *layout, path_rows *path, double tolerance,
                    plane_fit *flat);

#endif
