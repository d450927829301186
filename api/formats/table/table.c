#include "formats/table/table.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/table/rows.h"

#include <math.h>
#include <stdlib.h>

/* Heights may differ by this share of the table's size. */
#define FLATNESS 1e-6

/* An airfoil's two surfaces start within this share of its chord of each other. */
#define NOSE_GAP 0.02

static bool same_point(elastica_point a, elastica_point b) {
    return a.x == b.x && a.y == b.y;
}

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

/* Where x runs from nose to tail twice, the index at which it starts again; else 0. */
static size_t second_surface(const elastica_point *points, size_t count) {
    double chord = 0;
    for (size_t i = 0; i < count; i++)
        chord = fmax(chord, points[i].x - points[0].x);
    size_t start = 0;
    for (size_t i = 1; i < count; i++) {
        if (points[i - 1].x - points[i].x <= NOSE_GAP * chord)
            continue;
        if (start || hypot(points[i].x - points[0].x, points[i].y - points[0].y) > NOSE_GAP * chord)
            return 0;
        start = i;
    }
    return start + 1 < count ? start : 0;
}

/* A Lednicer file's first row counts the points of the upper and the lower surface, which both run from nose
 * to tail. They are put in Selig's order: from the tail over the top to the nose, and back below. */
static bool reorder_lednicer(reader *r, const point_row *rows, elastica_point **points, size_t *count) {
    elastica_point counts = **points, *surfaces = *points + 1;
    size_t rest = *count - 1;
    if (rest < 4 || counts.x < 2 || counts.y < 2 || counts.x != floor(counts.x) ||
        counts.y != floor(counts.y))
        return true;
    size_t upper = second_surface(surfaces, rest);
    if (counts.x != (double)upper || counts.y != (double)(rest - upper)) {
        bool unit_chord = rest >= 8, set_apart = rows[1].line > rows[0].line + 1;
        for (size_t i = 0; i < rest; i++)
            unit_chord &= fabs(surfaces[i].x) <= 1.1 && fabs(surfaces[i].y) <= 1.1;
        bool adds_up = counts.x + counts.y == (double)rest;
        r->line = rows[0].line;
        return (upper != 0) + adds_up + unit_chord + set_apart < 2 ||
               reader_invalid(
                   r,
                   "This row counts %g upper and %g lower points, as in a Lednicer file, but the %zu "
                   "that follow are not two such surfaces from nose to tail.",
                   counts.x, counts.y, rest);
    }
    size_t shared = same_point(surfaces[0], surfaces[upper]);
    for (size_t i = 0, j = upper - 1; i < j; i++, j--) {
        elastica_point swapped = surfaces[i];
        surfaces[i] = surfaces[j];
        surfaces[j] = swapped;
    }
    memmove(surfaces + upper, surfaces + upper + shared, (rest - upper - shared) * sizeof *surfaces);
    *points = surfaces;
    *count = rest - shared;
    return true;
}

static bool add_path(reader *r, const point_row *rows, elastica_point *points, size_t count) {
    if (!reorder_lednicer(r, rows, &points, &count))
        return false;
    r->line = rows[0].line;
    if (count < 2)
        return reader_invalid(r, "A curve needs two points or more, and this one has only this row.");
    bool closed = count > 3 && same_point(points[0], points[count - 1]);
    elastica_error why;
    return reader_add_curve(r, NULL, elastica_curve_points(points, count - closed, closed, &why), &why);
}

/* A spreadsheet's last row may be "Total", in any language. */
static bool ends_in_total(const point_rows *rows, const elastica_point *points) {
    size_t last = rows->count - 1;
    elastica_point sum = {0, 0}, total = points[last];
    for (size_t i = 0; i < last; i++)
        sum = (elastica_point){sum.x + points[i].x, sum.y + points[i].y};
    return last >= 3 && rows->items[last].labelled && total.x != 0 && total.y != 0 &&
           fabs(sum.x - total.x) <= 1e-6 * fabs(total.x) && fabs(sum.y - total.y) <= 1e-6 * fabs(total.y);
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
    if (ends_in_total(rows, points)) {
        reader_warn(r, "Skipped # last row that holds the totals of the others.", NULL);
        rows->count--;
    }
    bool ok = layout->columns[COLUMN_Z] < 0 || check_flat(r, layout, rows, points, mark);
    for (size_t first = 0, end = 1; ok && first < rows->count; first = end++) {
        while (end < rows->count &&
               (row[end].cells[COLUMN_PATH].size == 0 ||
                !text_compare(row[first].cells[COLUMN_PATH], row[end].cells[COLUMN_PATH])))
            end++;
        ok = add_path(r, row + first, points + first, end - first);
    }
    free(points);
    return ok;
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
    return true;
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
