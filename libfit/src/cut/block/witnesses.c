#include "cut/block/witnesses.h"

#include <stdlib.h>

/* Steps shorten on a slope, up to this one. */
static const double STEEPEST = 100;

typedef struct {
    witness_list *list;
    const relief *design;
    rectangle inside; /* the footprint, less a hair */
    int axis;
    double spacing;
    bool failed;
} gatherer;

static void add(gatherer *gather, vec3 point, wall_name wall) {
    witness_list *list = gather->list;
    if (!make_room((void *)&list->at, list->count, &list->capacity, sizeof *list->at)) {
        gather->failed = true;
        return;
    }
    list->at[list->count++] =
        (witness){point[gather->axis], point[1 - gather->axis], point[AXIS_Z], wall, false};
    list->low = lesser(list->low, point[AXIS_Z]);
    list->high = greater(list->high, point[AXIS_Z]);
}

static bool is_inside(const gatherer *gather, vec3 point) {
    const rectangle *area = &gather->inside;
    return point[0] >= area->low[0] && point[0] <= area->high[0] && point[1] >= area->low[1] &&
           point[1] <= area->high[1];
}

bool slice_wall(slice *line, const relief *design, rectangle footprint, int axis, wall_name wall) {
    const int along = wall >= WALL_ENTRY ? axis : 1 - axis;
    const bool low_side = wall == WALL_START || wall == WALL_ENTRY;
    const double across =
        low_side ? footprint.low[1 - along] + design->hair : footprint.high[1 - along] - design->hair;
    return slice_take(line, design, along, across, footprint.low[along] + design->hair,
                      footprint.high[along] - design->hair);
}

static void add_chord_end(gatherer *gather, const slice *line, const chord *each, double along,
                          wall_name wall) {
    add(gather, point_on_axis(line->axis, along, line->across, chord_height(each, along)), wall);
    if (!gather->failed && along > gather->inside.low[line->axis] && along < gather->inside.high[line->axis])
        gather->list->at[gather->list->count - 1].on_outline = true;
}

/* Points at even steps along a slice, the ends of its gaps, and in a wall the ends of all chords. Returns the
 * length that its chords cover. */
static double add_slice(gatherer *gather, const slice *line, wall_name wall) {
    double covered = 0;
    double due = -INFINITY;
    for (size_t index = 0; index < line->count; index++) {
        const chord *each = &line->chords[index];
        covered += each->to - each->from;
        const double hair = gather->design->hair;
        if (each == line->chords || each[-1].to < each->from - 4 * hair)
            add_chord_end(gather, line, each, each->from, wall);
        if (wall != WALL_NONE || each == line->chords || each[-1].to < each->from)
            due = each->from;
        const double step = gather->spacing / lesser(hypot(1, each->slope), STEEPEST);
        due = lesser(due, each->from + step);
        while (due < each->to) {
            add(gather, point_on_axis(line->axis, due, line->across, chord_height(each, due)), wall);
            due += step;
        }
        if (each + 1 == line->chords + line->count || each[1].from > each->to + 4 * hair)
            add_chord_end(gather, line, each, each->to, wall);
        else if (fabs(each[1].height - chord_height(each, each->to)) > hair)
            add(gather, point_on_axis(line->axis, each->to, line->across, chord_height(each, each->to)),
                wall);
    }
    return covered;
}

static void add_slices(gatherer *gather, rectangle footprint) {
    const int axis = gather->axis;
    const double depth = rectangle_side(gather->inside, 1 - axis);
    const size_t rows = (size_t)ceil(depth / gather->spacing);
    slice line = {0};
    for (wall_name wall = 0; wall < WALL_COUNT && !gather->failed; wall++) {
        gather->failed = !slice_wall(&line, gather->design, footprint, axis, wall);
        add_slice(gather, &line, wall);
    }
    for (size_t row = 0; row < rows && !gather->failed; row++) {
        const double across = gather->inside.low[1 - axis] + depth * (row + 0.5) / rows;
        gather->failed = !slice_take(&line, gather->design, axis, across, gather->inside.low[axis],
                                     gather->inside.high[axis]);
        gather->list->covered +=
            add_slice(gather, &line, WALL_NONE) / rectangle_side(gather->inside, axis) / rows;
    }
    slice_release(&line);
}

/* A triangle is met in each bin that it crosses, and there gives the points that lie in that bin. */
static void add_edge(gatherer *gather, vec3 start, vec3 end, const size_t bin[2]) {
    const relief *design = gather->design;
    const double steps = ceil(vec3_length(end - start) / gather->spacing);
    double range[2] = {1, steps - 1};
    for (int axis = AXIS_X; axis <= AXIS_Y && steps > 1; axis++) {
        const double width = 1 / design->bins_a_unit[axis];
        const double low = design->bounds.low[axis] + bin[axis] * width - start[axis] - design->hair;
        const double run = end[axis] - start[axis];
        const double first = steps * low / run;
        const double last = steps * (low + width + 2 * design->hair) / run;
        range[0] = run != 0 ? greater(range[0], ceil(lesser(first, last))) : range[0];
        range[1] = run != 0 ? lesser(range[1], floor(greater(first, last))) : range[1];
    }
    for (size_t step = (size_t)lesser(range[0], steps); (double)step <= range[1]; step++) {
        const vec3 point = MIX(start, end, step / steps);
        if (is_inside(gather, point) && relief_shows(design, point))
            add(gather, point, WALL_NONE);
    }
}

static void add_bin(gatherer *gather, const size_t bin[2]) {
    const relief *design = gather->design;
    const size_t index = relief_bin_index(design, bin[AXIS_X], bin[AXIS_Y]);
    for (uint32_t i = design->vertices.starts[index]; i < design->vertices.starts[index + 1]; i++)
        if (is_inside(gather, design->points[design->vertices.members[i]]))
            add(gather, design->points[design->vertices.members[i]], WALL_NONE);
    for (uint32_t i = design->triangles.starts[index]; i < design->triangles.starts[index + 1]; i++)
        for (int corner = 0; corner < 3; corner++) {
            const vec3 start = relief_corner(design, design->triangles.members[i], corner);
            const vec3 end = relief_corner(design, design->triangles.members[i], (corner + 1) % 3);
            if (vec3_dot(end - start, end - start) > 2 * gather->spacing * gather->spacing)
                add_edge(gather, start, end, bin);
        }
}

static int by_across(const void *first, const void *second) {
    const double a = ((const witness *)first)->across;
    const double b = ((const witness *)second)->across;
    return order_of(a, b);
}

bool witnesses_gather(witness_list *list, const relief *design, rectangle footprint, int axis,
                      double spacing) {
    *list = (witness_list){list->at, .capacity = list->capacity, .low = INFINITY, .high = -INFINITY};
    gatherer gather = {list, design, footprint, axis, spacing, false};
    size_t first[2];
    size_t last[2];
    for (int k = AXIS_X; k <= AXIS_Y; k++) {
        gather.inside.low[k] += design->hair;
        gather.inside.high[k] -= design->hair;
        first[k] = relief_bin(design, k, gather.inside.low[k]);
        last[k] = relief_bin(design, k, gather.inside.high[k]);
    }
    add_slices(&gather, footprint);
    for (size_t row = first[AXIS_Y]; row <= last[AXIS_Y]; row++)
        for (size_t column = first[AXIS_X]; column <= last[AXIS_X]; column++)
            add_bin(&gather, (size_t[]){column, row});
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, by_across);
    return !gather.failed;
}
