#include "formats/table/table.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/table/airfoil.h"
#include "formats/table/breaks.h"

#include <math.h>
#include <stdlib.h>

/* Heights may differ by this share of the table's size. */
#define FLATNESS 1e-6

static double number_of(const point_row *row, column_role role, char mark) {
    double value = 0;
    table_number(row->cells[role], mark, &value);
    return value;
}

static bool check_flat(reader *r, const table_layout *layout, const point_rows *rows,
                       const elastica_point *points, char mark) {
    double size = 0, first = number_of(&rows->items[0], COLUMN_Z, mark);
    for (size_t i = 0; i < rows->count; i++)
        size = fmax(size, hypot(points[i].x - points[0].x, points[i].y - points[0].y));
    for (size_t i = 0; i < rows->count; i++) {
        const point_row *row = &rows->items[i];
        double z = number_of(row, COLUMN_Z, mark);
        r->line = row->line;
        if (!layout->header_line && row->cells[COLUMN_Z].size == 0)
            return reader_invalid(r, "The row has two numbers where others have three.");
        if (fabs(z - first) > FLATNESS * size)
            return reader_invalid(r, "The points are not flat: z is %.9g here and %.9g at line %zu.%s", z,
                                  first, rows->items[0].line,
                                  layout->header_line
                                      ? ""
                                      : " If the third column is no z, add a header that names "
                                        "the x and y columns.");
    }
    return true;
}

static bool add_path(reader *r, const point_row *rows, elastica_point *points, size_t count,
                     bool may_be_title) {
    bool reordered;
    if (!airfoil_reorder(r, rows, &points, &count, &reordered))
        return false;
    if (!reordered && may_be_title && !table_check_first_row(r, rows, points, count))
        return false;
    if (!reordered)
        table_count_jumps(r, rows, points, count);
    r->line = rows[0].line;
    if (count < 2)
        return reader_invalid(r, "A curve needs two points or more, and this one has only this row.");
    bool closed = count > 3 && same_point(points[0], points[count - 1]);
    elastica_error why;
    return reader_add_curve(r, NULL, elastica_curve_points(points, count - closed, closed, &why), &why);
}

static bool add_paths(reader *r, const table_layout *layout, point_rows *rows) {
    char mark;
    if (rows->count == 0)
        return true;
    if (!table_decimal_mark(r, layout, rows, &mark))
        return false;
    elastica_point *points = calloc(rows->count, sizeof *points);
    if (!points)
        return reader_no_memory(r);
    const point_row *row = rows->items;
    for (size_t i = 0; i < rows->count; i++)
        points[i] = (elastica_point){number_of(&row[i], COLUMN_X, mark), number_of(&row[i], COLUMN_Y, mark)};
    airfoil_part_elements(rows, points);
    if (table_ends_in_total(row, points, rows->count)) {
        reader_warn(r, "Skipped # last row that holds the totals of the others.", NULL);
        rows->count--;
    }
    bool ok = layout->columns[COLUMN_Z] < 0 || check_flat(r, layout, rows, points, mark);
    for (size_t first = 0, size; ok && first < rows->count; first += size) {
        size = table_path_size(row + first, points + first, rows->count - first);
        ok = add_path(r, row + first, points + first, size, first == 0 && !layout->header_line);
    }
    free(points);
    return ok;
}

/* East Asian keyboards type ASCII's characters in full width, as U+FF01 to U+FF3F. */
static bool narrow_full_width(reader *r, api_bytes *text, char **owned) {
    if (!memmem(text->data, text->size, "\xEF\xBC", 2))
        return true;
    char *narrow = malloc(text->size), *out = narrow;
    if (!narrow)
        return reader_no_memory(r);
    while (text->size) {
        bool wide = text->size > 2 && scan_prefix(text, "\xEF\xBC");
        *out++ = (char)(*scan_take(text, 1).data - (wide ? 0x60 : 0));
    }
    free(*owned);
    *owned = narrow;
    *text = (api_bytes){narrow, (size_t)(out - narrow)};
    return true;
}

/* Only numbers are read, so any code page will do but for its no-break space and dash. */
static bool decode(reader *r, api_bytes body, api_bytes *text, char **owned) {
    bool marked;
    if (!decode_marked(body, text, owned, &marked, r->error))
        return false;
    api_bytes raw = *text;
    if (!is_utf8(raw) && !decode_from("CP1252", raw, text, owned, r->error))
        *text = raw;
    *text = text_unpadded(*text);
    return narrow_full_width(r, text, owned);
}

bool table_read(reader *r, api_bytes body) {
    api_bytes text;
    char *owned;
    table_layout layout;
    point_rows rows = {0};
    bool ok = decode(r, body, &text, &owned) && table_find_layout(r, text, &layout) &&
              table_collect_rows(r, text, &layout, &rows) && add_paths(r, &layout, &rows);
    free(rows.items);
    free(owned);
    return ok;
}
