#include "cut/design/slice.h"

#include <stdlib.h>

void slice_release(slice *line) {
    free(line->chords);
    free(line->crossed);
    free(line->ends);
    *line = (slice){0};
}

size_t slice_first_past(const slice *line, double along) {
    size_t low = 0;
    size_t high = line->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (line->chords[middle].to > along)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

const chord *slice_at(const slice *line, double along, double reach) {
    const size_t next = slice_first_past(line, along);
    if (next < line->count && line->chords[next].from <= along + reach)
        return &line->chords[next];
    return next > 0 && line->chords[next - 1].to >= along - reach ? &line->chords[next - 1] : NULL;
}

/* Where the plane crosses a triangle, between `from` and `to`. False where it does not. */
static bool cross_triangle(const slice *line, const relief *design, uint32_t triangle, double from, double to,
                           chord *crossing) {
    const int axis = line->axis;
    const int other = 1 - axis;
    vec3 ends[2];
    int found = 0;
    for (int corner = 0; corner < 3 && found < 2; corner++) {
        const vec3 a = relief_corner(design, triangle, corner);
        const vec3 b = relief_corner(design, triangle, (corner + 1) % 3);
        if ((a[other] <= line->across) == (b[other] <= line->across))
            continue;
        /* From the lower end, so that both triangles of an edge get the same point. */
        const vec3 lower = a[other] < b[other] ? a : b;
        const vec3 upper = a[other] < b[other] ? b : a;
        ends[found++] = MIX(lower, upper, (line->across - lower[other]) / (upper[other] - lower[other]));
    }
    if (found < 2)
        return false;
    const vec3 start = ends[0][axis] < ends[1][axis] ? ends[0] : ends[1];
    const vec3 end = ends[0][axis] < ends[1][axis] ? ends[1] : ends[0];
    from = greater(from, start[axis]);
    to = lesser(to, end[axis]);
    if (!(to > from))
        return false;
    const vec3 normal = relief_normal(design, triangle);
    const double slope = -normal[axis] / normal[2];
    const double height = MIX(start[2], end[2], (from - start[axis]) / (end[axis] - start[axis]));
    *crossing = (chord){from, to, height, slope, -normal[other] / normal[2], triangle};
    return true;
}

static bool append(slice *line, const chord *top, double from, double to) {
    chord *last = line->count ? &line->chords[line->count - 1] : NULL;
    if (last && last->triangle == top->triangle && last->to == from) {
        last->to = to;
        return true;
    }
    if (!make_room((void *)&line->chords, line->count, &line->capacity, sizeof *top))
        return false;
    line->chords[line->count++] =
        (chord){from, to, chord_height(top, from), top->slope, top->lean, top->triangle};
    return true;
}

/* Appends what is on top between two places, between which no chord starts or ends. */
static bool append_top(slice *line, size_t crossed_count, double from, double to) {
    const chord *first = NULL;
    const chord *last = NULL;
    for (const chord *each = line->crossed; each < line->crossed + crossed_count; each++) {
        if (each->from > from || each->to < to)
            continue;
        if (!first || chord_height(each, from) > chord_height(first, from))
            first = each;
        if (!last || chord_height(each, to) > chord_height(last, to))
            last = each;
    }
    if (!first || !last)
        return true;
    if (first == last || !(last->slope > first->slope))
        return append(line, first, from, to);
    const double lead = chord_height(first, from) - chord_height(last, from);
    const double meeting = lesser(from + lead / (last->slope - first->slope), to);
    return (meeting == from || append(line, first, from, meeting)) &&
           (meeting == to || append(line, last, meeting, to));
}

static bool reserve_crossed(slice *line, size_t count) {
    if (count <= line->crossed_capacity)
        return true;
    free(line->crossed);
    free(line->ends);
    line->crossed = malloc(2 * count * sizeof *line->crossed);
    line->ends = malloc(4 * count * sizeof *line->ends);
    line->crossed_capacity = line->crossed && line->ends ? 2 * count : 0;
    return line->crossed_capacity;
}

static void insert_end(double *ends, size_t count, double end) {
    for (; count > 0 && ends[count - 1] > end; count--)
        ends[count] = ends[count - 1];
    ends[count] = end;
}

static bool slice_bin(slice *line, const relief *design, size_t bin, double from, double to) {
    const bin_lists *lists = &design->triangles;
    if (!reserve_crossed(line, lists->starts[bin + 1] - lists->starts[bin] + 1))
        return false;
    size_t count = 0;
    for (uint32_t i = lists->starts[bin]; i < lists->starts[bin + 1]; i++) {
        if (!cross_triangle(line, design, lists->members[i], from, to, &line->crossed[count]))
            continue;
        insert_end(line->ends, 2 * count, line->crossed[count].from);
        insert_end(line->ends, 2 * count + 1, line->crossed[count].to);
        count++;
    }
    for (size_t i = 1; i < 2 * count; i++)
        if (line->ends[i] > line->ends[i - 1] && !append_top(line, count, line->ends[i - 1], line->ends[i]))
            return false;
    return true;
}

/* Takes out a model's sides, and what shows through its cracks. */
static void keep_design(slice *line, const relief *design) {
    size_t kept = 0;
    for (size_t i = 0; i < line->count; i++) {
        const chord each = line->chords[i];
        if (each.to - each.from >= design->hair &&
            !relief_is_side(design, (vec3){each.slope, each.lean, 1, 0}))
            line->chords[kept++] = each;
    }
    line->count = kept;
}

bool slice_take(slice *line, const relief *design, int axis, double across, double from, double to) {
    line->axis = axis;
    line->across = across;
    line->count = 0;
    const size_t row = relief_bin(design, 1 - axis, across);
    const size_t last = relief_bin(design, axis, to);
    for (size_t column = relief_bin(design, axis, from); column <= last; column++) {
        const double border = design->bounds.low[axis] + (column + 1) / design->bins_a_unit[axis];
        const double end = column == last ? to : clamp(border, from, to);
        const size_t bin =
            axis == AXIS_X ? relief_bin_index(design, column, row) : relief_bin_index(design, row, column);
        if (!slice_bin(line, design, bin, from, end))
            return false;
        from = end;
    }
    if (design->kind == SURFACE_MESH)
        keep_design(line, design);
    return true;
}

/* A chord grows while some slope from its start passes near every end so far, its own among them. */
void slice_simplify(slice *line, double accuracy) {
    static const double SAME_LEAN = 0.05;
    size_t kept = 0;
    for (size_t i = 0; i < line->count;) {
        chord joined = line->chords[i++];
        double least = -INFINITY;
        double most = INFINITY;
        for (; i < line->count; i++) {
            const chord *next = &line->chords[i];
            const double run = joined.to - joined.from;
            least = greater(least, joined.slope - accuracy / run);
            most = lesser(most, joined.slope + accuracy / run);
            const double slope = (chord_height(next, next->to) - joined.height) / (next->to - joined.from);
            if (next->from > joined.to || fabs(next->height - chord_height(&joined, joined.to)) > accuracy ||
                fabs(next->lean - joined.lean) > SAME_LEAN || slope < least || slope > most)
                break;
            joined.to = next->to;
            joined.slope = slope;
        }
        line->chords[kept++] = joined;
    }
    line->count = kept;
}
