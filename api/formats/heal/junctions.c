/* A hash grid holds the first end of each junction. Those are more than a gap apart, so a cell holds few. */
#include "formats/heal/junctions.h"

#include "formats/heal/cells.h"

#include <stdlib.h>

typedef struct {
    junction_end *ends;
    size_t *slots; /* an end's index + 1, or 0; by open addressing */
    size_t mask;
    double gap;
    int corners; /* of a cell that are searched */
} end_grid;

junction_end *junctions_new(file_reader *input, const strand_set *set) {
    junction_end *ends = calloc(2 * set->strands.count + 1, sizeof *ends);
    if (!ends) {
        (void)reader_no_memory(input);
        return NULL;
    }
    for (size_t i = 0; i < 2 * set->strands.count; i++) {
        const strand *owner = &set->strands.items[i / 2];
        ends[i] = (junction_end){node_in_space(strand_end(set, i)), owner->group, i, NO_INDEX,
                                 owner->closed ? 0 : 1};
    }
    return ends;
}

/* A cell is two gaps wide. */
static point3 in_cells(const end_grid *grid, size_t end) {
    const point3 offset = point3_difference(grid->ends[end].point, grid->ends[0].point);
    return point3_divided(offset, 2 * grid->gap);
}

static size_t find_junction(const end_grid *grid, size_t end) {
    const size_t group = grid->ends[end].group;
    const point3 place = in_cells(grid, end);
    size_t found = NO_INDEX;
    for (int corner = 0; corner < grid->corners; corner++) {
        size_t slot = cell_hash(group, cell_corner(place, corner)) & grid->mask;
        for (; grid->slots[slot]; slot = (slot + 1) & grid->mask) {
            const size_t other = grid->slots[slot] - 1;
            const junction_end *candidate = &grid->ends[other];
            if (other < found && candidate->group == group &&
                fabs(candidate->point.x - grid->ends[end].point.x) <= grid->gap &&
                junction_distance(grid->ends, other, end) <= grid->gap)
                found = other;
        }
    }
    return found;
}

static void join(junction_end *ends, size_t first, size_t end) {
    ends[end].first = first;
    ends[end].members = 0;
    ends[end].next = ends[first].next;
    ends[first].next = end;
    ends[first].members++;
}

bool junctions_gather(file_reader *input, junction_end *ends, size_t count, double gap) {
    end_grid grid = {.ends = ends, .gap = gap, .corners = 4};
    size_t alone = 0;
    for (size_t i = 0; i < count; i++) {
        if (ends[i].members == 1)
            alone++;
        if (ends[i].point.z != ends[0].point.z)
            grid.corners = 8;
    }
    if (alone < 2)
        return true;
    grid.mask = cell_table_size(2 * alone) - 1;
    grid.slots = calloc(grid.mask + 1, sizeof *grid.slots);
    if (!grid.slots)
        return reader_no_memory(input);
    for (size_t i = 0; i < count; i++) {
        if (ends[i].members != 1)
            continue;
        const size_t first = find_junction(&grid, i);
        if (first != NO_INDEX) {
            join(ends, first, i);
            continue;
        }
        size_t slot = cell_hash(ends[i].group, in_cells(&grid, i)) & grid.mask;
        while (grid.slots[slot])
            slot = (slot + 1) & grid.mask;
        grid.slots[slot] = i + 1;
    }
    free(grid.slots);
    return true;
}
