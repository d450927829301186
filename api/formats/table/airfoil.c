#include "formats/table/airfoil.h"

#include <math.h>
#include <string.h>

/* An airfoil's two surfaces start within this share of its chord of each other. */
#define NOSE_GAP 0.02

/* Both numbers of the row that parts two elements in an XFOIL or MSES file. */
#define SEPARATOR 999.0

/* Fewer points, with no row that counts them, could as well be a polygon's corners. */
enum { LEAST_UNCOUNTED_SURFACE = 5 };

static bool is_separator(elastica_point p) {
    return p.x == SEPARATOR && p.y == SEPARATOR;
}

void airfoil_part_elements(point_rows *rows, elastica_point *points) {
    size_t kept = 0;
    size_t others = 0;
    for (size_t i = 0; i < rows->count; i++) {
        if (!is_separator(points[i]) && fmax(fabs(points[i].x), fabs(points[i].y)) > SEPARATOR / 5)
            return;
        if (!is_separator(points[i]))
            others++;
    }
    if (others < 3)
        return;
    for (size_t i = 0; i < rows->count; i++) {
        if (!is_separator(points[i])) {
            rows->items[kept] = rows->items[i];
            points[kept++] = points[i];
        } else if (i + 1 < rows->count) {
            rows->items[i + 1].starts_path = true;
        }
    }
    rows->count = kept;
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

/* Returns how many points are left: a nose that both surfaces list is kept once. */
static size_t join_at_nose(elastica_point *surfaces, size_t upper, size_t count) {
    const size_t shared = same_point(surfaces[0], surfaces[upper]) ? 1 : 0;
    for (size_t i = 0, j = upper - 1; i < j; i++, j--) {
        elastica_point swapped = surfaces[i];
        surfaces[i] = surfaces[j];
        surfaces[j] = swapped;
    }
    memmove(surfaces + upper, surfaces + upper + shared, (count - upper - shared) * sizeof *surfaces);
    return count - shared;
}

/* Refuses a first row that is meant to count the surfaces, but does not. */
static bool check_miscount(file_reader *reader, const point_row *rows, const elastica_point *points,
                           size_t rest) {
    elastica_point counts = points[0];
    bool unit_chord = rest >= 8;
    bool set_apart = rows[1].line > rows[0].line + 1;
    for (size_t i = 1; i <= rest; i++)
        unit_chord = unit_chord && fabs(points[i].x) <= 1.1 && fabs(points[i].y) <= 1.1;
    bool adds_up = counts.x + counts.y == (double)rest;
    const bool has_two_surfaces = second_surface(points + 1, rest) != 0;

    /* One sign alone may be chance. */
    const bool signs[] = {has_two_surfaces, adds_up, unit_chord, set_apart};
    int sign_count = 0;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (signs[i])
            sign_count++;
    reader->line = rows[0].line;
    return sign_count < 2 ||
           reader_invalid(reader,
                          "This row counts %g upper and %g lower points, as in a Lednicer file, but the %zu "
                          "that follow are not two such surfaces from nose to tail.",
                          counts.x, counts.y, rest);
}

/* The index at which the lower surface starts, where no row counts them; else 0. */
static size_t uncounted_surface(const elastica_point *points, size_t count) {
    size_t upper = second_surface(points, count);
    if (upper < LEAST_UNCOUNTED_SURFACE || count - upper < LEAST_UNCOUNTED_SURFACE)
        return 0;
    double chord = points[upper - 1].x - points[0].x;
    return fabs(points[count - 1].x - points[upper - 1].x) <= NOSE_GAP * chord ? upper : 0;
}

bool airfoil_reorder(file_reader *reader, const point_row *rows, elastica_point **points, size_t *count,
                     bool *reordered) {
    elastica_point counts = **points;
    size_t rest = *count - 1;
    if (rest >= 4 && counts.x >= 2 && counts.y >= 2 && is_whole_point(counts)) {
        size_t upper = second_surface(*points + 1, rest);
        *reordered = counts.x == (double)upper && counts.y == (double)(rest - upper);
        if (*reordered) {
            *count = join_at_nose(++*points, upper, rest);
            return true;
        }
        if (!check_miscount(reader, rows, *points, rest))
            return false;
    }
    size_t upper = uncounted_surface(*points, *count);
    *reordered = upper != 0;
    if (upper) {
        reader_warn(reader, "Read # {curve|curves} as two surfaces that both run from nose to tail.", NULL);
        *count = join_at_nose(*points, upper, *count);
    }
    return true;
}
