/* A hash grid holds the first end of each group. Those are more than a gap apart, so a cell holds few. */
#include "formats/dxf/junctions.h"

#include <stdlib.h>

typedef struct {
    dxf_end *ends;
    size_t *slots; /* an end's index + 1, or 0; by open addressing */
    size_t mask;
    point2 origin;
    double gap;
} end_grid;

/* A cell is two gaps wide, so a point's neighbours are in the four cells nearest to it. */
static size_t first_slot(const end_grid *grid, size_t layer, point2 point) {
    point2 cell = (point - grid->origin) / (2 * grid->gap);
    const uint64_t keys[] = {layer, (uint64_t)(int64_t)floor(creal(cell)),
                             (uint64_t)(int64_t)floor(cimag(cell))};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        hash = (hash ^ keys[i]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return hash & grid->mask;
}

static size_t find_group(const end_grid *grid, const dxf_end *end) {
    size_t found = NO_INDEX;
    for (int corner = 0; corner < 4; corner++) {
        point2 probe = end->point + grid->gap * point2_of(corner & 1 ? 1 : -1, corner & 2 ? 1 : -1);
        for (size_t s = first_slot(grid, end->layer, probe); grid->slots[s]; s = (s + 1) & grid->mask) {
            size_t index = grid->slots[s] - 1;
            const dxf_end *other = &grid->ends[index];
            if (index < found && other->layer == end->layer && cabs(other->point - end->point) <= grid->gap)
                found = index;
        }
    }
    return found;
}

static void join(dxf_end *ends, size_t first, size_t index) {
    ends[index].junction = first;
    ends[index].members = 0;
    if (++ends[first].members == 2) {
        ends[first].partner = index;
        ends[index].partner = first;
    } else if (ends[first].partner != NO_INDEX) {
        ends[ends[first].partner].partner = NO_INDEX;
        ends[first].partner = NO_INDEX;
    }
}

bool dxf_group_ends(reader *r, dxf_end *ends, size_t count, point2 origin, double gap) {
    size_t size = 4;
    while (size < 2 * count)
        size *= 2;
    end_grid grid = {ends, calloc(size, sizeof *grid.slots), size - 1, origin, gap};
    if (!grid.slots)
        return reader_no_memory(r);
    for (size_t i = 0; i < count; i++) {
        if (ends[i].members != 1)
            continue;
        size_t first = find_group(&grid, &ends[i]);
        if (first != NO_INDEX) {
            join(ends, first, i);
            continue;
        }
        size_t slot = first_slot(&grid, ends[i].layer, ends[i].point);
        while (grid.slots[slot])
            slot = (slot + 1) & grid.mask;
        grid.slots[slot] = i + 1;
    }
    free(grid.slots);
    return true;
}
