#include "formats/heal/atlas.h"

#include "formats/heal/cells.h"

#include <stdlib.h>

/* Segments are entered by this many points in all. The spare ones make the cells small where a few thousand
 * long lines cross, as in hatching. */
enum { POINTS_PER_SEGMENT = 2, SPARE_POINTS_PER_STRAND = 30, MAX_SPARE_POINTS = 100000 };

/* The second is some four times what a doubled drawing of lines takes. */
#define FREE_WORK 1e7
#define WORK_PER_SEGMENT 150

/* Uneven weights crowd a segment's length into a sliver of its parameter. */
enum { MAX_HALVINGS = 40 };

static bool list_segments(atlas *map, size_t strand_index) {
    const trail nodes = strand_nodes(map->set, strand_index);
    atlas_range *range = &map->ranges[strand_index];
    range->first = map->segments.count;
    for (size_t at = 0; at + 1 < nodes.count;) {
        const bezier curve = bezier_from(nodes.items + at);
        if (!list_push(map->reader, &map->segments, (atlas_segment){curve, strand_index, range->length, 0}))
            return false;
        range->length += bezier_length(curve);
        at += curve.degree;
    }
    range->end = map->segments.count;
    return true;
}

bool atlas_start(atlas *map, file_reader *input, const strand_set *set, double distance) {
    *map =
        (atlas){.reader = input, .set = set, .ranges = calloc(set->strands.count + 1, sizeof *map->ranges)};
    if (!map->ranges)
        return reader_no_memory(input);
    double length = 0;
    for (size_t i = 0; i < set->strands.count; i++) {
        if (!list_segments(map, i))
            return false;
        length += map->ranges[i].length;
    }
    if (!isfinite(length))
        return reader_invalid(input, "A coordinate is too large to compute with.");
    const size_t spare = SPARE_POINTS_PER_STRAND * set->strands.count;
    const size_t points =
        POINTS_PER_SEGMENT * map->segments.count + (spare < MAX_SPARE_POINTS ? spare : MAX_SPARE_POINTS);
    map->spacing = fmax(length / (double)points, 4 * distance);
    map->work_left = FREE_WORK + WORK_PER_SEGMENT * (double)map->segments.count;
    map->mask = cell_table_size(points) - 1;
    map->slots = calloc(map->mask + 1, sizeof *map->slots);
    return map->slots || reader_no_memory(input);
}

void atlas_release(atlas *map) {
    free(map->segments.items);
    free(map->ranges);
    free(map->slots);
    free(map->entries.items);
    free(map->found.items);
}

/* The point of a segment with extreme weights may be no number. */
static point3 in_cells(const atlas *map, point2 point) {
    const point2 cells = point / (2 * map->spacing);
    return point3_above(fabs(creal(cells)) + fabs(cimag(cells)) < 1e18 ? cells : 0, 0);
}

static bool enter_point(atlas *map, size_t segment, point2 point) {
    const size_t plane = map->set->strands.items[map->segments.items[segment].strand].plane;
    size_t *slot = &map->slots[cell_hash(plane, in_cells(map, point)) & map->mask];
    if (*slot && map->entries.items[*slot - 1].segment == segment)
        return true;
    if (!list_push(map->reader, &map->entries, (atlas_entry){segment, *slot}))
        return false;
    *slot = map->entries.count;
    return true;
}

/* Enters points after t = from, up to t = to. A curve may leave a short chord far behind, so it is halved a
 * few times whatever its chords are. */
static bool enter_stretch(atlas *map, size_t segment, double from, double to, int halvings) {
    const bezier curve = map->segments.items[segment].curve;
    const point2 end = bezier_point(curve, to);
    const bool coarse = curve.degree > 1 && (to - from) * (double)curve.degree > 1;
    map->work_left--;
    if (halvings == MAX_HALVINGS || map->work_left < 0 ||
        !(coarse || point2_length(end - bezier_point(curve, from)) > map->spacing))
        return enter_point(map, segment, end);
    return enter_stretch(map, segment, from, (from + to) / 2, halvings + 1) &&
           enter_stretch(map, segment, (from + to) / 2, to, halvings + 1);
}

bool atlas_enter(atlas *map, size_t strand_index) {
    const atlas_range range = map->ranges[strand_index];
    for (size_t i = range.first; i < range.end; i++)
        if (!enter_point(map, i, map->segments.items[i].curve.nodes[0].point) ||
            !enter_stretch(map, i, 0, 1, 0))
            return false;
    return true;
}

/* A point of a segment is within 3/4 of the spacing of an entered one, and `distance` is at most the last
 * quarter. */
bool atlas_search(atlas *map, size_t plane, point2 point, double distance) {
    map->found.count = 0;
    map->searches++;
    const point3 place = in_cells(map, point);
    for (int corner = 0; corner < 4; corner++) {
        size_t entry = map->slots[cell_hash(plane, cell_corner(place, corner)) & map->mask];
        for (; entry && map->work_left >= 0; entry = map->entries.items[entry - 1].next) {
            const size_t index = map->entries.items[entry - 1].segment;
            atlas_segment *segment = &map->segments.items[index];
            map->work_left--;
            if (segment->search == map->searches)
                continue;
            segment->search = map->searches;
            if (bezier_may_reach(segment->curve, point, distance) &&
                index < map->ranges[segment->strand].end &&
                map->set->strands.items[segment->strand].plane == plane &&
                !list_push(map->reader, &map->found, index))
                return false;
        }
    }
    return true;
}
