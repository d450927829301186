#include "formats/table/table.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/table/airfoil.h"
#include "formats/table/breaks.h"
#include "formats/table/heights.h"

#include <math.h>
#include <stdlib.h>

static double number_of(const point_row *row, column_role role, char mark) {
    double value = 0;
    table_number(row->cells[role], mark, &value);
    return value;
}

/* `unit` takes the table's numbers to the drawing's. */
static bool add_curve(file_reader *reader, path_rows path, const plane_fit *flat, double unit) {
    reader->line = path.rows[0].line;
    if (path.count < 2)
        return reader_invalid(reader, "A curve needs two points or more, and this one has only this row.");
    const bool closed = path.count > 3 && same_point(path.points[0], path.points[path.count - 1]);
    for (size_t i = 0; i < path.count; i++)
        path.points[i] = (elastica_point){unit * path.points[i].x, unit * path.points[i].y};
    elastica_error why;
    drawing_path added = {
        .plane = flat->plane,
        .drift.across = unit * flat->distance,
        .curve = elastica_curve_points(path.points, closed ? path.count - 1 : path.count, closed, &why)};
    added.plane.origin = point3_scaled(added.plane.origin, unit);
    return reader_add_path(reader, added, &why);
}

/* `path` may shrink to the rows that were taken. */
static bool add_path(file_reader *reader, const table_layout *layout, path_rows *path, bool may_be_title) {
    const double unit = reader_choose_unit(reader, 0);
    plane_fit flat = {.plane = GROUND_PLANE};
    if (layout->columns[COLUMN_Z] >= 0 &&
        !table_lay_flat(reader, layout, path, reader->options->tolerance / unit, &flat))
        return false;
    path_rows ordered = *path;
    bool reordered;
    if (!airfoil_reorder(reader, path->rows, &ordered.points, &ordered.count, &reordered))
        return false;
    if (!reordered && may_be_title && !table_check_first_row(reader, path->rows, path->points, path->count))
        return false;
    if (!reordered)
        table_count_jumps(reader, path->rows, path->points, path->count);
    return add_curve(reader, ordered, &flat, unit);
}

static bool add_paths(file_reader *reader, const table_layout *layout, point_rows *rows) {
    char mark;
    if (rows->count == 0)
        return true;
    if (!table_decimal_mark(reader, layout, rows, &mark))
        return false;
    elastica_point *points = calloc(rows->count, sizeof *points);
    if (!points)
        return reader_no_memory(reader);
    point_row *row = rows->items;
    for (size_t i = 0; i < rows->count; i++) {
        row[i].z = number_of(&row[i], COLUMN_Z, mark);
        points[i] = (elastica_point){number_of(&row[i], COLUMN_X, mark), number_of(&row[i], COLUMN_Y, mark)};
    }
    airfoil_part_elements(rows, points);
    if (table_ends_in_total(row, points, rows->count)) {
        reader_warn(reader, "Skipped # last row that holds the totals of the others.", NULL);
        rows->count--;
    }
    bool ok = true;
    for (size_t first = 0; ok && first < rows->count;) {
        path_rows path = {row + first, points + first,
                          table_path_size(row + first, points + first, rows->count - first)};
        ok = add_path(reader, layout, &path, first == 0 && !layout->header_line);
        first += path.count;
    }
    free(points);
    return ok;
}

/* East Asian keyboards type ASCII's characters in full width, as U+FF01 to U+FF3F. */
static bool narrow_full_width(file_reader *reader, api_bytes *text, char **owned) {
    if (!memmem(text->data, text->size, "\xEF\xBC", 2))
        return true;
    char *narrow = malloc(text->size);
    char *out = narrow;
    if (!narrow)
        return reader_no_memory(reader);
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
static bool decode(file_reader *reader, api_bytes body, api_bytes *text, char **owned) {
    bool marked;
    if (!decode_marked(body, text, owned, &marked, reader->error))
        return false;
    api_bytes raw = *text;
    if (!is_utf8(raw) && !decode_from("CP1252", raw, text, owned, reader->error))
        *text = raw;
    *text = text_unpadded(*text);
    return narrow_full_width(reader, text, owned);
}

bool table_read(file_reader *reader, api_bytes body) {
    api_bytes text;
    char *owned;
    table_layout layout;
    point_rows rows = {0};
    bool ok = decode(reader, body, &text, &owned) && table_find_layout(reader, text, &layout) &&
              table_collect_rows(reader, text, &layout, &rows) && add_paths(reader, &layout, &rows);
    free(rows.items);
    free(owned);
    return ok;
}
