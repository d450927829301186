/* The cells of an endless grid, hashed into a table. */
#ifndef API_FORMATS_HEAL_CELLS_H
#define API_FORMATS_HEAL_CELLS_H

#include "formats/common/space.h"

#include <stdint.h>

/* The size of a table for that many entries: a power of two. */
static inline size_t cell_table_size(size_t entries) {
    size_t size = 4;
    while (size < 2 * entries)
        size *= 2;
    return size;
}

/* Of the cell that holds `point`, which is measured in cells. Each `grid` has cells of its own. */
static inline size_t cell_hash(size_t grid, point3 point) {
    const uint64_t keys[] = {grid, (uint64_t)(int64_t)floor(point.x), (uint64_t)(int64_t)floor(point.y),
                             (uint64_t)(int64_t)floor(point.z)};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        hash = (hash ^ keys[i]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return hash;
}

/* All within half a cell of a point is in the cells of its corners 0 to 7, or 0 to 3 in a plane. */
static inline point3 cell_corner(point3 point, int corner) {
    return point3_sum(point,
                      (point3){corner & 1 ? 0.5 : -0.5, corner & 2 ? 0.5 : -0.5, corner & 4 ? -0.5 : 0.5});
}

#endif
