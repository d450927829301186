/* A line of a table as cells, and a cell as a number. */
#ifndef API_FORMATS_TABLE_CELLS_H
#define API_FORMATS_TABLE_CELLS_H

#include "formats/common/reader.h"

/* Later cells are not read. Each column has a bit in one word. */
enum { MAX_COLUMNS = 64 };

typedef struct {
    api_bytes cells[MAX_COLUMNS]; /* trimmed and unquoted */
    int width;                    /* up to the last that is not empty; 0 for a blank row */
    bool comment;                 /* its cells are those after the mark */
} table_row;

/* The delimiter ' ' stands for any run of spaces and tabs. */
void table_split(api_bytes line, char delimiter, table_row *row);

static inline api_bytes table_cell(const table_row *row, int column) {
    return column >= 0 && column < row->width ? row->cells[column] : (api_bytes){"", 0};
}

/* Reads a cell whose decimal mark is `mark`. Its thousands may be set off by the other mark, a space or an
 * apostrophe. */
bool table_number(api_bytes cell, char mark, double *value);

/* Whether it is a number with either mark. */
bool table_is_number(api_bytes cell);

/* Whether it is a number or an attempt at one: 1.2.3, NaN, #DIV/0!. */
bool table_is_like_number(api_bytes cell);

/* Whether it is only punctuation: a line under a header, or "-" for a column with no unit. */
bool table_is_rule(api_bytes text);

#endif
