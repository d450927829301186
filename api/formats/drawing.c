#include "formats/drawing.h"

#include <stdlib.h>
#include <string.h>

/* The array's capacity is the next power of two, so it is full exactly when its count is one. */
static bool make_room(drawing *d) {
    size_t count = d->path_count;
    if (count & (count - 1))
        return true;
    drawing_path *paths = reallocarray(d->paths, count ? 2 * count : 1, sizeof *paths);
    if (paths)
        d->paths = paths;
    return paths != NULL;
}

bool drawing_add(drawing *d, const char *name, elastica_curve *curve) {
    char *copy = name ? strdup(name) : NULL;
    if ((name && !copy) || !make_room(d)) {
        free(copy);
        elastica_curve_free(curve);
        return false;
    }
    d->paths[d->path_count++] = (drawing_path){copy, curve};
    return true;
}

void drawing_release(drawing *d) {
    for (size_t i = 0; i < d->path_count; i++) {
        free(d->paths[i].name);
        elastica_curve_free(d->paths[i].curve);
    }
    for (size_t i = 0; i < d->warning_count; i++)
        free(d->warnings[i]);
    free(d->paths);
    free((void *)d->warnings);
    *d = (drawing){0};
}
