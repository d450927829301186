#include "formats/drawing.h"

#include "formats/common/plane.h"
#include "text/utf8.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* More would hide the drawing that they are shown on. */
enum { MAX_MARKS = 1000 };

/* An array's capacity is the next power of two, so it is full exactly when its count is one. NULL without
 * memory. */
static void *with_room(void *items, size_t count, size_t item_size) {
    return count & (count - 1) ? items : reallocarray(items, count ? 2 * count : 1, item_size);
}

static void release_path(drawing_path *path) {
    free((void *)path->name);
    free((void *)path->layer);
    elastica_curve_free(path->curve);
}

bool drawing_add_path(flat_drawing *into, drawing_path path) {
    drawing_path copy = path;
    copy.name = path.name ? strdup(path.name) : NULL;
    copy.layer = path.layer ? strdup(path.layer) : NULL;
    const bool copied = (copy.name || !path.name) && (copy.layer || !path.layer);
    drawing_path *paths = copied ? with_room(into->paths, into->path_count, sizeof *paths) : NULL;
    if (!paths) {
        release_path(&copy);
        return false;
    }
    into->paths = paths;
    paths[into->path_count++] = copy;
    return true;
}

bool drawing_add(flat_drawing *into, const char *name, elastica_curve *curve) {
    return drawing_add_path(into, (drawing_path){.name = name, .plane = GROUND_PLANE, .curve = curve});
}

bool drawing_warn(flat_drawing *into, const char *format, ...) {
    char **warnings = (char **)reallocarray((void *)into->warnings, into->warning_count + 1, sizeof(char *));
    if (!warnings)
        return false;
    into->warnings = warnings;
    va_list arguments;
    va_start(arguments, format);
    const bool ok = vasprintf(&warnings[into->warning_count], format, arguments) >= 0;
    va_end(arguments);
    if (ok)
        make_printable(warnings[into->warning_count++]);
    return ok;
}

bool drawing_mark_at(flat_drawing *into, drawing_mark mark) {
    if (into->mark_count == MAX_MARKS)
        return true;
    drawing_mark *marks = with_room(into->marks, into->mark_count, sizeof *marks);
    if (marks) {
        into->marks = marks;
        marks[into->mark_count++] = mark;
    }
    return marks != NULL;
}

void drawing_release(flat_drawing *drawing) {
    for (size_t i = 0; i < drawing->path_count; i++)
        release_path(&drawing->paths[i]);
    for (size_t i = 0; i < drawing->warning_count; i++)
        free(drawing->warnings[i]);
    free(drawing->paths);
    free((void *)drawing->warnings);
    free(drawing->marks);
    *drawing = (flat_drawing){0};
}

/* The inverse of path_deviation(), less what rounding could add on the way back. */
double path_tolerance(const drawing_path *path, double tolerance) {
    const path_drift drift = path->drift;
    if (tolerance == 0 || (drift.in_plane == 0 && drift.across == 0))
        return tolerance;
    const double share_across = drift.across / tolerance;
    return tolerance * (sqrt(1 - share_across * share_across) - 8 * DBL_EPSILON) - drift.in_plane;
}

double path_deviation(const drawing_path *path, double deviation) {
    return hypot(deviation + path->drift.in_plane, path->drift.across);
}
