#include "cut/layout/lattice.h"

#include "cut/design/slice.h"

#include <stdlib.h>

/* Cells to the span of a block. A profile has only one row of them, so it can afford more. */
static const double CELLS_A_SPAN = 24;
static const double PROFILE_CELLS_A_SPAN = 96;
static const double FEWEST_CELLS_A_SPAN = 4;

/* Shares of the span: 6 and 10 cm for stock of 1.2 m. Foam that is narrower is hard to hold and to glue. */
static const double NARROWEST = 1.0 / 20;
static const double COMFORTABLE = 1.0 / 12.1;

/* The tiling has a number for every rectangle of cells that could be a block. This bounds them to 64 MB. */
static const double MOST_RECTANGLES = 16e6;
static const double MOST_CELLS = 6e4;

/* A fold is straight if so many of so many slices have it. */
enum { FOLD_SLICES = 32, LEAST_VOTES = 4 };

typedef struct {
    double *at;
    size_t count, capacity;
    bool failed;
} place_list;

static void add_place(place_list *list, double place) {
    if (make_room((void *)&list->at, list->count, &list->capacity, sizeof place))
        list->at[list->count++] = place;
    else
        list->failed = true;
}

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return order_of(a, b);
}

static void sort_places(place_list *list) {
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, ascending);
}

static void add_breaks(place_list *breaks, const slice *line, const cut_brief *brief, double hair) {
    for (size_t i = 0; i < line->count; i++) {
        const chord *each = &line->chords[i];
        const bool joined = i > 0 && each->from <= each[-1].to + 2 * hair;
        if (i > 0 && !joined)
            add_place(breaks, each[-1].to);
        if (!joined || fabs(atan(each->slope) - atan(each[-1].slope)) > brief->corner_angle)
            add_place(breaks, each->from);
    }
    if (line->count)
        add_place(breaks, line->chords[line->count - 1].to);
}

/* Adds the places at which several slices fold or end. Where there are more than `most`, the design is rough
 * and not folded, and those with the fewest votes are left out. */
static void add_folds(place_list *lines, const cut_brief *brief, const relief *design, int axis,
                      size_t most) {
    const rectangle bounds = design->bounds;
    place_list breaks = {0};
    slice line = {0};
    for (int i = 0; i < FOLD_SLICES && !breaks.failed; i++) {
        const double across = MIX(bounds.low[1 - axis], bounds.high[1 - axis], (i + 0.503) / FOLD_SLICES);
        breaks.failed = !slice_take(&line, design, axis, across, bounds.low[axis], bounds.high[axis]);
        add_breaks(&breaks, &line, brief, design->hair);
    }
    sort_places(&breaks);
    const size_t before = lines->count;
    for (size_t votes = LEAST_VOTES; votes == LEAST_VOTES || lines->count > before + most; votes *= 2) {
        lines->count = before;
        for (size_t first = 0, end = 0; first < breaks.count; first = end) {
            while (end < breaks.count && breaks.at[end] <= breaks.at[first] + design->hair / 4)
                end++;
            if (end - first >= votes)
                add_place(lines, breaks.at[(first + end) / 2]);
        }
    }
    lines->failed |= breaks.failed;
    slice_release(&line);
    free(breaks.at);
}

static double parts_for_stock(const cut_brief *brief, double length, int side) {
    return ceil(length / (brief->stock[side] + stock_slack(brief)));
}

static void add_even_lines(place_list *lines, const relief *design, int axis, double parts) {
    for (int i = 1; i < parts; i++)
        add_place(lines, design->bounds.low[axis] + rectangle_side(design->bounds, axis) * i / parts);
}

/* A multiple of the fewest blocks that the stock allows, so that a design which just fits them can be split
 * so.
 */
static double even_cells(const cut_brief *brief, double length, double cell) {
    const double wanted = ceil(length / cell - 1e-6);
    const double fewest = parts_for_stock(brief, length, 2);
    double multiple = fewest;
    while (fmod(multiple, parts_for_stock(brief, length, 1)) != 0 && multiple < wanted)
        multiple += fewest;
    multiple = multiple <= wanted / 3 ? multiple : fewest;
    return multiple * ceil(wanted / multiple);
}

static bool lay_lines(lattice *grid, const cut_brief *brief, const relief *design, int axis, double cell) {
    const double length = rectangle_side(design->bounds, axis);
    place_list lines = {0};
    if (design->kind == SURFACE_EXTRUSION && axis == AXIS_Y) {
        for (int side = 0; side < 3; side++)
            add_even_lines(&lines, design, axis,
                           lesser(parts_for_stock(brief, length, side), ceil(length / cell)));
    } else {
        const double cells = even_cells(brief, length, cell);
        add_even_lines(&lines, design, axis, cells);
        add_folds(&lines, brief, design, axis, (size_t)(cells / 2) + 4);
    }
    add_place(&lines, design->bounds.low[axis]);
    add_place(&lines, design->bounds.high[axis]);
    grid->lines[axis] = lines.at;
    if (lines.failed)
        return false;
    sort_places(&lines);
    size_t kept = 1;
    for (size_t i = 1; i < lines.count; i++)
        if (lines.at[i] > lines.at[kept - 1] + 4 * design->hair)
            lines.at[kept++] = lines.at[i];
    lines.at[0] = design->bounds.low[axis];
    lines.at[kept - 1] = design->bounds.high[axis];
    grid->cells[axis] = (int)kept - 1;
    return true;
}

static int most_cells_in(const lattice *grid, int axis, double length) {
    const double *lines = grid->lines[axis];
    int most = 1;
    for (int first = 0; first + most < grid->cells[axis];)
        if (lines[first + most + 1] - lines[first] <= length)
            most++;
        else
            first++;
    return most;
}

static bool is_affordable(const cut_brief *brief, const relief *design, double cell) {
    double cells = 1;
    double rectangles = 1;
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
        const double length = rectangle_side(design->bounds, axis);
        const bool by_stock = design->kind == SURFACE_EXTRUSION && axis == AXIS_Y;
        const double count = ceil(length / (by_stock ? greater(cell, brief->stock[0] / 3) : cell));
        cells *= count;
        rectangles *= count * ceil(count * lesser(1, brief->stock[2] / length));
    }
    return cells <= MOST_CELLS && rectangles <= MOST_RECTANGLES;
}

cut_cause lattice_init(lattice *grid, const cut_brief *brief, const relief *design) {
    *grid = (lattice){0};
    double cell = brief->span / (design->kind == SURFACE_EXTRUSION ? PROFILE_CELLS_A_SPAN : CELLS_A_SPAN);
    while (!is_affordable(brief, design, cell)) {
        cell *= 1.1;
        if (cell > brief->span / FEWEST_CELLS_A_SPAN)
            return CAUSE_TOO_LARGE;
    }
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
        if (!lay_lines(grid, brief, design, axis, cell))
            return CAUSE_NO_MEMORY;
        const double whole = rectangle_side(design->bounds, axis) * (1 - 1e-9);
        grid->longest[axis] = most_cells_in(grid, axis, brief->stock[2] + stock_slack(brief));
        grid->narrowest[axis] = lesser(NARROWEST * brief->span, whole);
        grid->comfortable[axis] = lesser(COMFORTABLE * brief->span, whole);
    }
    return CAUSE_NONE;
}

void lattice_release(lattice *grid) {
    free(grid->lines[AXIS_X]);
    free(grid->lines[AXIS_Y]);
}
