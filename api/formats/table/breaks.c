#include "formats/table/breaks.h"

#include "formats/common/scan.h"

#include <math.h>

/* A jump is this many times the steps beside it. A title lies this many times the curve's size from it. */
#define JUMP_RATIO 4
#define TITLE_RATIO 20

/* Fewer points are too few to say what is far from them. */
enum { LEAST_POINTS_BELOW_TITLE = 5 };

static double distance(elastica_point a, elastica_point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

/* "P4" follows "P3", and "D" follows "C". */
static bool continues_labels(api_bytes before, api_bytes label) {
    return label.size == 1 ||
           text_compare(scan_until(&before, "0123456789"), scan_until(&label, "0123456789")) == 0;
}

bool table_ends_in_total(const point_row *rows, const elastica_point *points, size_t count) {
    size_t last = count - 1;
    if (last < 3 || !rows[last].label.size || continues_labels(rows[last - 1].label, rows[last].label))
        return false;
    elastica_point sum = {0, 0};
    elastica_point total = points[last];
    for (size_t i = 0; i < last; i++)
        sum = (elastica_point){sum.x + points[i].x, sum.y + points[i].y};
    return total.x != 0 && total.y != 0 && fabs(sum.x - total.x) <= 1e-6 * fabs(total.x) &&
           fabs(sum.y - total.y) <= 1e-6 * fabs(total.y);
}

/* In a double-spaced file, blank rows part nothing. */
static bool starts_block(const point_row *rows, size_t i) {
    return rows[i].after_blank && !rows[i - 1].after_blank;
}

size_t table_path_size(const point_row *rows, const elastica_point *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        api_bytes path = rows[i].cells[COLUMN_PATH];
        bool after_loop = i > 3 && starts_block(rows, i) && same_point(points[0], points[i - 1]) &&
                          rows[0].z == rows[i - 1].z;
        if (rows[i].starts_path ||
            (path.size ? text_compare(rows[0].cells[COLUMN_PATH], path) != 0 : after_loop))
            return i;
    }
    return count;
}

bool table_check_first_row(file_reader *reader, const point_row *rows, const elastica_point *points,
                           size_t count) {
    double size = 0;
    for (size_t i = 2; i < count; i++)
        size = fmax(size, distance(points[1], points[i]));
    reader->line = rows[0].line;
    return count <= LEAST_POINTS_BELOW_TITLE || !is_whole_point(points[0]) ||
           hypot(points[0].x, points[0].y) <= TITLE_RATIO * (hypot(points[1].x, points[1].y) + size) ||
           reader_invalid(
               reader,
               "The first row, %g and %g, lies far from all others, and may be a title. Remove it, or "
               "put a header that names x and y above the points.",
               points[0].x, points[0].y);
}

static bool same_label(const point_row *rows, size_t i) {
    return text_compare(rows[i - 1].label, rows[i].label) == 0;
}

static bool starts_label_run(const point_row *rows, size_t i) {
    return same_label(rows, i - 1) && !same_label(rows, i) && same_label(rows, i + 1);
}

static bool jumps_to(const elastica_point *points, size_t i) {
    double before = i > 1 ? distance(points[i - 2], points[i - 1]) : 0;
    return distance(points[i - 1], points[i]) > JUMP_RATIO * fmax(before, distance(points[i], points[i + 1]));
}

/* As pandas and NumPy head columns that have no names. */
static bool numbers_the_columns(const point_row *row) {
    return text_is(row->cells[COLUMN_X], "0") && text_is(row->cells[COLUMN_Y], "1");
}

void table_count_jumps(file_reader *reader, const point_row *rows, const elastica_point *points,
                       size_t count) {
    if (count > 2 && numbers_the_columns(rows) && jumps_to(points, 1))
        reader_warn(reader,
                    "Read # first {row|rows} of 0 and 1 as a point. If it is a header, make it x and y.",
                    NULL);
    for (size_t i = 2; i + 1 < count; i++)
        if ((starts_block(rows, i) || starts_label_run(rows, i)) && jumps_to(points, i))
            reader_warn(
                reader,
                "Read across # {jump|jumps} at a blank row or a new label. To part curves, add a column "
                "named path.",
                NULL);
}
