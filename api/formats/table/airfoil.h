/* The conventions of airfoil files, which would read as stray points in any other table. */
#ifndef API_FORMATS_TABLE_AIRFOIL_H
#define API_FORMATS_TABLE_AIRFOIL_H

#include "formats/table/rows.h"

/* Drops the rows "999 999" that part the elements of an XFOIL or MSES file, and marks the row after each. */
void airfoil_part_elements(point_rows *rows, elastica_point *points);

/* Where the points are two surfaces that both run from nose to tail, puts them in Selig's order: from the
 * tail over the top to the nose, and back below. A Lednicer file's first row, which counts them, is dropped.
 */
bool airfoil_reorder(file_reader *reader, const point_row *rows, elastica_point **points, size_t *count,
                     bool *reordered);

#endif
