/* A row of points that was taken for a note would be lost from the part. So a row stays in the table wherever
 * it could belong there, and if text stands before it the table is then refused. */
#include "formats/table/notes.h"

#include "formats/common/scan.h"

#include <math.h>

/* In sizes of the table: how far off it a point can be that goes on with it, how large a second curve can be,
 * and how near its start a curve ends that has gone all the way round. */
#define NEAR 3
#define LARGEST_CURVE 5
#define ROUND_TRIP 0.05

/* Fewer rows below a text are taken for figures in a note, and fewer in all are no round trip. */
enum { LEAST_CURVE_ROWS = 3, LEAST_ROUND_TRIP_ROWS = 8 };

/* A run of rows that are points. */
typedef struct {
    size_t count;
    elastica_point first, last;
    double size; /* the furthest that one is from the first */
} point_run;

typedef struct {
    const table_layout *layout;
    point_run table;
    point_run below;              /* since the last text, those that are not yet known to be the table's */
    bool after_blank, after_text; /* since the table's last point */
} table_end_search;

static double distance(elastica_point a, elastica_point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

static void extend(point_run *run, elastica_point point) {
    if (run->count++ == 0)
        run->first = point;
    run->last = point;
    run->size = fmax(run->size, distance(run->first, point));
}

/* The table's decimal mark is not yet known, and a rough value will do. */
static double rough_number(const table_layout *layout, const table_row *row, column_role role) {
    const api_bytes cell = table_cell(row, layout->columns[role]);
    double value = 0;
    if (!table_number(cell, '.', &value))
        table_number(cell, ',', &value);
    return value;
}

static bool has_gone_round(const point_run *run) {
    return run->count >= LEAST_ROUND_TRIP_ROWS && distance(run->first, run->last) < ROUND_TRIP * run->size;
}

static bool belongs_to_table(table_end_search *search, const table_row *row, elastica_point point) {
    const point_run *table = &search->table;
    const bool near = distance(table->first, point) <= (NEAR + 1) * table->size;
    const bool usual = row->width == search->layout->width;
    if (table->count < 2)
        return true;
    if (!search->after_blank && !search->after_text)
        return usual || (has_gone_round(table) ? distance(table->last, point) < table->size / 2 : near);
    if (!usual && (search->after_text || has_gone_round(table)))
        return false;
    extend(&search->below, point);
    if (!search->after_text)
        return near || search->below.count > 1 || (usual && !has_gone_round(table));
    return (near && !has_gone_round(table)) ||
           (search->below.count >= LEAST_CURVE_ROWS && search->below.size <= LARGEST_CURVE * table->size);
}

/* As in 03/02/2019, 2019-02-03, 3.2.19, 12:30 and 12%. */
static bool is_date_or_share(api_bytes cell) {
    int separators = 0;
    for (size_t i = 1; i < cell.size && is_digit(cell.data[0]); i++) {
        const char mark = cell.data[i];
        if (mark == '/' || mark == ':' || mark == '%')
            return true;
        if ((mark == '.' || mark == '-') && is_digit(cell.data[i - 1]))
            separators++;
    }
    return separators > 1;
}

static bool is_coordinate_attempt(api_bytes cell) {
    const bool only_signs = !has_digit(cell) && strchr("+-.,", scan_peek(cell));
    return table_is_like_number(cell) && !only_signs && !is_date_or_share(cell);
}

/* A last row with a slip in it, or one that was cut short. */
static bool is_broken_point(const table_end_search *search, const table_row *row) {
    const table_layout *layout = search->layout;
    const api_bytes x = table_cell(row, layout->columns[COLUMN_X]);
    const api_bytes y = table_cell(row, layout->columns[COLUMN_Y]);
    if (search->after_text || row->width > layout->width)
        return false;
    const bool may_go_on = !search->after_blank && !has_gone_round(&search->table);
    if (may_go_on && table_is_number(x) && has_digit(y) && !is_date_or_share(y))
        return true;
    if (x.size && y.size)
        return is_coordinate_attempt(x) && is_coordinate_attempt(y) &&
               (!search->after_blank || table_is_number(x) || table_is_number(y));
    return may_go_on && table_is_number(x.size ? x : y);
}

size_t table_last_line(api_bytes text, const table_layout *layout) {
    table_end_search search = {.layout = layout};
    size_t last = 0;
    table_row row;
    for (size_t line = 1; text.size; line++) {
        table_split(scan_line(&text), layout->delimiter, &row);
        table_unbracket(layout, &row);
        if (row.comment || line <= layout->header_line || table_lacks_ordinate(layout, &row))
            continue;
        if (row.width == 0) {
            search.after_blank = true;
        } else if (table_is_point(layout, &row)) {
            const elastica_point point = {rough_number(layout, &row, COLUMN_X),
                                          rough_number(layout, &row, COLUMN_Y)};
            if (!belongs_to_table(&search, &row, point))
                continue;
            last = line;
            extend(&search.table, point);
            search = (table_end_search){.layout = layout, .table = search.table};
        } else if (search.table.count == 0 || is_broken_point(&search, &row)) {
            last = line;
        } else {
            search.after_text = true;
            search.below = (point_run){0};
        }
    }
    return last;
}
