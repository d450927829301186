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
} table_layout;

bool table_find_layout(reader *r, api_bytes text, table_layout *layout);

/* Whether the row's x and y are numbers. */
bool table_is_point(const table_layout *layout, const table_row *row);

#endif
