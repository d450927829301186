/* How a table is laid out: its delimiter, and which columns hold what. */
#ifndef API_FORMATS_TABLE_LAYOUT_H
#define API_FORMATS_TABLE_LAYOUT_H

#include "formats/table/cells.h"

typedef enum { COLUMN_X, COLUMN_Y, COLUMN_Z, COLUMN_PATH, COLUMN_ROLES } column_role;

typedef struct {
    char delimiter;
    int columns[COLUMN_ROLES]; /* −1 for none */
    size_t header_line;        /* of a header that names x and y; 0 where there is none */
    int header_width;
    int width;         /* of a typical row */
    size_t names_line; /* of a header that names the columns, but not as x and y; 0 where there is none */
    api_bytes names;   /* its text */
} table_layout;

bool table_find_layout(file_reader *reader, api_bytes text, table_layout *layout);

/* Whether the row's x and y are numbers. */
bool table_is_point(const table_layout *layout, const table_row *row);

/* Refuses a table for its header, and says which columns to name. */
bool table_refuse_names(file_reader *reader, const table_layout *layout);

/* Tables typed from NACA's reports have dots where a station has no ordinate, and brackets round those of the
 * trailing edge. A spreadsheet's brackets mean a minus, so only tables with spaces are read in this way. */
bool table_lacks_ordinate(const table_layout *layout, const table_row *row);

/* Returns whether the row's y had brackets. */
bool table_unbracket(const table_layout *layout, table_row *row);

#endif
