#include "cut/layout/mending.h"

#include <stdlib.h>

static bool overlap(rectangle a, rectangle b) {
    return a.low[0] < b.high[0] && b.low[0] < a.high[0] && a.low[1] < b.high[1] && b.low[1] < a.high[1];
}

/* The least rectangle around an area that no footprint straddles. */
static rectangle close_over(const tiling *tiles, rectangle area) {
    for (bool grown = true; grown;) {
        grown = false;
        for (const rectangle *each = tiles->footprints; each < tiles->footprints + tiles->count; each++)
            for (int axis = AXIS_X; axis <= AXIS_Y && overlap(area, *each); axis++) {
                grown |= each->low[axis] < area.low[axis] || each->high[axis] > area.high[axis];
                area.low[axis] = lesser(area.low[axis], each->low[axis]);
                area.high[axis] = greater(area.high[axis], each->high[axis]);
            }
    }
    return area;
}

/* The lattice of an area whose sides are lines of the whole. It shares the whole's memory. */
static lattice lattice_within(const lattice *whole, rectangle area, int first[2]) {
    lattice part = *whole;
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
        first[axis] = lattice_cell(whole, axis, area.low[axis]);
        part.lines[axis] += first[axis];
        part.cells[axis] = lattice_cell(whole, axis, area.high[axis] - 1e-12) + 1 - first[axis];
        part.longest[axis] = (int)lesser(whole->longest[axis], part.cells[axis]);
    }
    return part;
}

/* Takes in the neighbours on each side in turn, as long as the area stays one window. */
static rectangle surroundings(const tiling *tiles, const lattice *grid, rectangle area) {
    for (int side = 0; side < 4; side++) {
        const int axis = side % 2;
        const double *lines = grid->lines[axis];
        rectangle wider = area;
        if (side < 2)
            wider.low[axis] = lines[lattice_cell(grid, axis, area.low[axis] - 1e-12)];
        else
            wider.high[axis] = lines[lattice_cell(grid, axis, area.high[axis]) + 1];
        wider = close_over(tiles, wider);
        int first[2];
        const lattice part = lattice_within(grid, wider, first);
        area = is_one_window(&part) ? wider : area;
    }
    return area;
}

static bool tile_within(tiling *tiles, const survey *known, rectangle area) {
    int first[2];
    const lattice part = lattice_within(known->grid, area, first);
    const size_t count = (size_t)part.cells[AXIS_X] * part.cells[AXIS_Y];
    const survey local = {known->brief, &part, malloc(count * sizeof(survey_cell))};
    for (size_t i = 0; local.cells && i < count; i++) {
        const int column = first[AXIS_X] + (int)(i % part.cells[AXIS_X]);
        local.cells[i] = known->cells[lattice_index(known->grid, AXIS_X, column,
                                                    first[AXIS_Y] + (int)(i / part.cells[AXIS_X]))];
        for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
            local.cells[i].reach[axis] =
                (int)clamp(local.cells[i].reach[axis] - first[axis], 0, part.cells[axis]);
    }
    const bool found = local.cells && tiling_find(tiles, &local);
    free(local.cells);
    return found;
}

static bool replace(tiling *tiles, rectangle area, const tiling *patch_tiles) {
    size_t kept = 0;
    for (size_t i = 0; i < tiles->count; i++)
        if (!overlap(area, tiles->footprints[i]))
            tiles->footprints[kept++] = tiles->footprints[i];
    tiles->count = kept;
    for (size_t i = 0; i < patch_tiles->count; i++)
        if (!tiling_add(tiles, patch_tiles->footprints[i]))
            return false;
    return true;
}

/* Where the surroundings leave no way, the whole design may. */
bool tiling_mend(tiling *tiles, const survey *known) {
    if (is_one_window(known->grid))
        return tiling_find(tiles, known);
    tiling local = {0};
    bool mended = true;
    size_t repairs_left = tiles->count; /* each mends one for good, if the tiling and the survey agree */
    for (size_t i = 0; i < tiles->count && mended && repairs_left && !local.obstacle.cause;) {
        int axes[2];
        if (survey_axes(known, tiles->footprints[i], axes)) {
            i++;
            continue;
        }
        const rectangle area = surroundings(tiles, known->grid, tiles->footprints[i]);
        mended = tile_within(&local, known, area) && replace(tiles, area, &local);
        repairs_left--;
        i = 0;
    }
    free(local.footprints);
    return mended && (!local.obstacle.cause || tiling_find(tiles, known));
}
