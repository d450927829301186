/* The rows of a table that are points, with their cells still as text. */
#ifndef API_FORMATS_TABLE_ROWS_H
#define API_FORMATS_TABLE_ROWS_H

#include "formats/table/layout.h"

#include <math.h>

typedef struct {
    api_bytes cells[COLUMN_ROLES];
    api_bytes label; /* the first other cell that holds text */
    size_t line;
    double z; /* set once the decimal mark is known */
    bool after_blank, starts_path;
} point_row;

static inline bool same_point(elastica_point a, elastica_point b) {
    return a.x == b.x && a.y == b.y;
}

static inline bool is_whole_point(elastica_point p) {
    return p.x == floor(p.x) && p.y == floor(p.y);
}

typedef LIST(point_row) point_rows;

/* Passes over the title, blank rows and notes. Any other row that is no point is an error. */
bool table_collect_rows(file_reader *reader, api_bytes text, const table_layout *layout, point_rows *rows);

/* Which of "." and "," the table's numbers have as their decimal mark. */
bool table_decimal_mark(file_reader *reader, const table_layout *layout, const point_rows *rows, char *mark);

#endif
