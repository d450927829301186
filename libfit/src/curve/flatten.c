#include "curve/flatten.h"

#include "core/room.h"

typedef struct {
    const source_path *curve;
    double accuracy;
    polygon *flat;
    size_t capacity, most;
    vec last; /* in the path's coordinates */
    elastica_status status;
} flattener;

static void add_point(flattener *work, vec point) {
    polygon *flat = work->flat;
    work->last = point;
    if (flat->count == work->most)
        work->status = ELASTICA_TOO_LARGE;
    else if (!make_room((void *)&flat->points, flat->count, &work->capacity, sizeof point))
        work->status = ELASTICA_NO_MEMORY;
    else
        flat->points[flat->count++] = work->curve->frame.origin + work->curve->frame.scale * point;
}

/* A curve of length s lies in the ellipse whose foci are its ends, so within √(s² − chord²)/2 of its chord.
 */
static void flatten(flattener *work, double from, double to) {
    if (work->status)
        return;
    const vec end = path_beside(work->curve, to, -1).point;
    const double slack = (to - from) * (to - from) - vec_square(end - work->last);
    if (slack <= 4 * work->accuracy * work->accuracy || to - from <= work->accuracy) {
        add_point(work, end);
        return;
    }
    flatten(work, from, (from + to) / 2);
    flatten(work, (from + to) / 2, to);
}

elastica_status path_flatten(const source_path *curve, double accuracy, size_t most, polygon *flat) {
    *flat = (polygon){0};
    flattener work = {.curve = curve, .accuracy = accuracy / curve->frame.scale, .flat = flat, .most = most};
    add_point(&work, path_beside(curve, 0, 1).point);
    double from = 0;
    for (size_t i = 0; i <= curve->corner_count; i++) {
        const double to = i < curve->corner_count ? curve->corners[i].s : 1;
        if (to > from)
            flatten(&work, from, to);
        from = to;
    }
    return work.status;
}
