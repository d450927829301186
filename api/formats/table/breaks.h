/* Where one curve of a table ends, and which rows may not belong to the curve that they stand in. */
#ifndef API_FORMATS_TABLE_BREAKS_H
#define API_FORMATS_TABLE_BREAKS_H

#include "formats/table/rows.h"

/* Each takes `count` rows, 1 or more, and their points. */

/* A spreadsheet's last row may be "Total", in any language. */
bool table_ends_in_total(const point_row *rows, const elastica_point *points, size_t count);

/* How many of the rows make the first path. */
size_t table_path_size(const point_row *rows, const elastica_point *points, size_t count);

/* Refuses a title of two numbers. */
bool table_check_first_row(file_reader *reader, const point_row *rows, const elastica_point *points,
                           size_t count);

/* Warns where the path jumps just as the table hints at a new curve. */
void table_count_jumps(file_reader *reader, const point_row *rows, const elastica_point *points,
                       size_t count);

#endif
