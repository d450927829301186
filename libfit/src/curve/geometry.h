/* What a path is made of. Only this folder reads it. */
#ifndef FIT_GEOMETRY_H
#define FIT_GEOMETRY_H

#include "curve/cells/cell.h"
#include "curve/path.h"

/* A sample that smoothing moved the path away from. */
typedef struct {
    vec point;
    double s; /* of the nearest point on the path */
} raw_sample;

struct path_geometry {
    cell_list list;
    bool sampled;        /* then its segments are a spline's, and say nothing of the design */
    raw_sample *samples; /* ascending */
    size_t sample_count;
    struct {
        size_t count;    /* of the corners that were put further than the tolerance from any sample */
        double distance; /* of the furthest, in the input's unit */
        vec point;       /* of the furthest, as an offset from the curve's origin */
    } invented;
};

/* Sets the path's corners from its cells. `tolerance` is in the path's unit. False without memory. */
bool path_find_corners(source_path *path, double corner_angle, double tolerance);

/* The cells of a stretch, one after the other, round a closed path's start if need be. */
typedef struct {
    const cell_list *list;
    double to;
    size_t index;
    double lap; /* add it to a cell's own s */
    const path_cell *cell;
    double low, high; /* the part of the cell that is in the stretch */
} cell_walk;

/* Arc lengths this near are one place; adding a lap rounds by less. */
#define SAME_S 1e-15

static inline void walk_enter(cell_walk *walk, double from) {
    walk->cell = walk->list->cells + walk->index;
    walk->low = from;
    walk->high = walk->cell[1].s + walk->lap < walk->to - SAME_S ? walk->cell[1].s + walk->lap : walk->to;
}

static inline cell_walk walk_start(const source_path *path, double from, double to) {
    const cell_list *list = &path->geometry->list;
    cell_walk walk = {.list = list, .to = to, .lap = path->closed ? floor(from + SAME_S) : 0};
    const double s = from - walk.lap + SAME_S;
    walk.index = cell_find(list, s, (size_t)(clamp(s, 0, 1) * (list->count - 1)));
    if (!path->closed)
        walk.to = lesser(to, 1);
    walk_enter(&walk, from);
    return walk;
}

/* False after the last cell. */
static inline bool walk_next(cell_walk *walk) {
    if (!(walk->high < walk->to))
        return false;
    if (++walk->index == walk->list->count) {
        walk->index = 0;
        walk->lap += 1;
    }
    walk_enter(walk, walk->high);
    return true;
}

/* The range of v that the stretch covers in the current cell. */
SIMD_INLINE void walk_range(const cell_walk *walk, const cell_view *view, double v[2]) {
    const double start = walk->cell->s + walk->lap;
    const double length = walk->cell[1].s - walk->cell->s;
    const bool from_start = walk->low <= start + SAME_S;
    const bool to_end = walk->high >= start + length - SAME_S;
    v[0] = -1;
    v[1] = 1;
    if (from_start && to_end)
        return;
    lanes share = lanes_of(from_start ? 0 : clamp((walk->low - start) / length, 0, 1));
    share[1] = to_end ? 1 : clamp((walk->high - start) / length, 0, 1);
    const lanes found = view->degree == 1 ? 2 * share - 1 : cell_invert(view, length, share);
    v[0] = found[0];
    v[1] = found[1];
}

#endif
