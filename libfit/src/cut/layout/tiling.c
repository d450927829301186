/* Dynamic programming over guillotine cuts, which run right across what they split. A rectangle costs the
 * least of being one block, and of its two parts at any cut. Only rectangles up to a window's size get a
 * cost, so that work grows with the design's area; a larger design is first split into bands of them,
 * whichever way is cheaper. */
#include "cut/layout/tiling.h"

#include "core/simd.h"

#include <stdlib.h>
#include <string.h>

/* A block costs 1. One that is uncomfortably narrow costs more, and a cell that is left out more than any
 * blocks near it. The rest break ties, in this order: less tilt (a radian), equal areas, squarer blocks. */
static const float NARROW_COST = 3;
static const float LEFT_OUT_COST = 64;
static const float TILT_COST = 6e-3F;
static const float AREA_COST = 1e-3F;
static const float ASPECT_COST = 4e-4F;

/* What the cells of a rectangle have between them. */
typedef struct {
    float low, high, tilt[2];
    int reach[2];
} summary;

typedef struct {
    const survey *known;
    const lattice *grid;
    int window[2];
    float *costs; /* of each size, for each first cell */
    summary *strips, *rectangles;
    tiling *found;
    double narrowest_room; /* that of the obstacle so far */
    bool failed;
} tiler;

typedef struct {
    int first[2], size[2];
} cell_range;

static size_t cell_count(const lattice *grid) {
    return (size_t)grid->cells[AXIS_X] * grid->cells[AXIS_Y];
}

static float *cost_of(const tiler *work, cell_range range) {
    const size_t size = (size_t)(range.size[AXIS_X] - 1) * work->window[AXIS_Y] + range.size[AXIS_Y] - 1;
    return work->costs + size * cell_count(work->grid) +
           lattice_index(work->grid, AXIS_X, range.first[AXIS_X], range.first[AXIS_Y]);
}

static void split_range(cell_range range, int axis, int at, cell_range parts[2]) {
    parts[0] = parts[1] = range;
    parts[0].size[axis] = at;
    parts[1].first[axis] += at;
    parts[1].size[axis] -= at;
}

static rectangle footprint_of(const lattice *grid, cell_range range) {
    rectangle footprint;
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
        footprint.low[axis] = grid->lines[axis][range.first[axis]];
        footprint.high[axis] = grid->lines[axis][range.first[axis] + range.size[axis]];
    }
    return footprint;
}

/* ---- Costs ---- */

/* Adds what lies next along an axis. A blade along that axis starts where it did, so its reach stays. */
static void extend(summary *sum, const summary *next, int axis) {
    sum->low = next->low < sum->low ? next->low : sum->low;
    sum->high = next->high > sum->high ? next->high : sum->high;
    for (int k = AXIS_X; k <= AXIS_Y; k++)
        sum->tilt[k] = next->tilt[k] > sum->tilt[k] ? next->tilt[k] : sum->tilt[k];
    sum->reach[1 - axis] =
        next->reach[1 - axis] < sum->reach[1 - axis] ? next->reach[1 - axis] : sum->reach[1 - axis];
}

/* Rounded outwards, so that what passes here passes in full precision. */
static summary summary_of(const survey_cell *cell) {
    return (summary){nextafterf((float)cell->low, -INFINITY),
                     nextafterf((float)cell->high, INFINITY),
                     {(float)(cell->tilt[AXIS_X] * (1 + 1e-6)), (float)(cell->tilt[AXIS_Y] * (1 + 1e-6))},
                     {cell->reach[AXIS_X], cell->reach[AXIS_Y]}};
}

static float block_cost(const tiler *work, const summary *sum, cell_range range) {
    if (sum->low > sum->high)
        return 0;
    const cut_brief *brief = work->known->brief;
    const lattice *grid = work->grid;
    float tilt = INFINITY;
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        if (sum->reach[axis] >= range.first[axis] + range.size[axis] && sum->tilt[axis] < tilt)
            tilt = sum->tilt[axis];
    if (!(tilt <= brief->max_tilt))
        return INFINITY;
    const rectangle footprint = footprint_of(grid, range);
    const double width = rectangle_side(footprint, AXIS_X);
    const double depth = rectangle_side(footprint, AXIS_Y);
    if (width < grid->narrowest[AXIS_X] || depth < grid->narrowest[AXIS_Y] ||
        !fits_stock(brief, width, depth, sum->high - sum->low + brief->base + brief->cover))
        return INFINITY;
    const bool narrow = width < grid->comfortable[AXIS_X] || depth < grid->comfortable[AXIS_Y];
    const float area = (float)(width * depth / (brief->span * brief->span));
    return (narrow ? NARROW_COST : 1) + TILT_COST * tilt + AREA_COST * area * (0.3F + area) +
           ASPECT_COST * (float)((width * width + depth * depth) / (width * depth));
}

SIMD_CLONES static void offer_sums(float *costs, const float *first, const float *second, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float sum = first[i] + second[i];
        costs[i] = sum < costs[i] ? sum : costs[i];
    }
}

/* All rectangles of one size. Rows of first cells follow each other in memory, so each cut is one pass; what
 * lies between the rows' ends is never read as a cost. */
static void cost_size(tiler *work, int width, int depth) {
    const lattice *grid = work->grid;
    const int columns = grid->cells[AXIS_X] - width + 1;
    const int rows = grid->cells[AXIS_Y] - depth + 1;
    const cell_range origin = {{0, 0}, {width, depth}};
    float *costs = cost_of(work, origin);
    for (int row_index = 0; row_index < rows; row_index++)
        for (int column = 0; column < columns; column++) {
            const size_t index = lattice_index(grid, AXIS_X, column, row_index);
            summary *sum = &work->rectangles[index];
            if (depth == 1)
                *sum = work->strips[index];
            else
                extend(sum, &work->strips[lattice_index(grid, AXIS_X, column, row_index + depth - 1)],
                       AXIS_Y);
            const float cost = block_cost(work, sum, (cell_range){{column, row_index}, {width, depth}});
            costs[index] = width * depth == 1 && cost > LEFT_OUT_COST ? LEFT_OUT_COST : cost;
        }
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        for (int at = 1; at < origin.size[axis]; at++) {
            cell_range parts[2];
            split_range(origin, axis, at, parts);
            offer_sums(costs, cost_of(work, parts[0]), cost_of(work, parts[1]),
                       lattice_index(grid, AXIS_X, columns, rows - 1));
        }
}

static void cost_all(tiler *work) {
    const lattice *grid = work->grid;
    for (int width = 1; width <= work->window[AXIS_X]; width++) {
        for (int row_index = 0; row_index < grid->cells[AXIS_Y]; row_index++)
            for (int column = 0; column + width <= grid->cells[AXIS_X]; column++) {
                const size_t index = lattice_index(grid, AXIS_X, column, row_index);
                const summary next = summary_of(&work->known->cells[index + width - 1]);
                if (width == 1)
                    work->strips[index] = next;
                else
                    extend(&work->strips[index], &next, AXIS_X);
            }
        for (int depth = 1; depth <= work->window[AXIS_Y]; depth++)
            cost_size(work, width, depth);
    }
}

/* ---- Reading the tiling back ---- */

bool tiling_add(tiling *found, rectangle footprint) {
    if (!make_room((void *)&found->footprints, found->count, &found->capacity, sizeof footprint))
        return false;
    found->footprints[found->count++] = footprint;
    return true;
}

static void leave_out(tiler *work, cell_range cell) {
    double room;
    const cut_fault obstacle = survey_obstacle(work->known, cell.first[AXIS_X], cell.first[AXIS_Y], &room);
    if (!work->found->obstacle.cause || room < work->narrowest_room) {
        work->found->obstacle = obstacle;
        work->narrowest_room = room;
    }
}

static void read_back(tiler *work, cell_range range) {
    const float cost = *cost_of(work, range);
    if (cost == 0)
        return;
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        for (int at = 1; at < range.size[axis]; at++) {
            cell_range parts[2];
            split_range(range, axis, at, parts);
            if (*cost_of(work, parts[0]) + *cost_of(work, parts[1]) == cost) {
                read_back(work, parts[0]);
                read_back(work, parts[1]);
                return;
            }
        }
    if (cost >= LEFT_OUT_COST)
        leave_out(work, range);
    else if (!tiling_add(work->found, footprint_of(work->grid, range)))
        work->failed = true;
}

/* ---- Bands ---- */

/* The best way to each line of an axis: its cost, and the size of the last step. */
typedef struct {
    double cost;
    int step;
} leg;

/* Fills a band, which has its place on the other axis, with rectangles along this one. */
static double fill_band(const tiler *work, cell_range band, int axis, leg *legs) {
    legs[0] = (leg){0, 0};
    for (int line = 1; line <= work->grid->cells[axis]; line++) {
        legs[line] = (leg){INFINITY, 1};
        for (int step = 1; step <= work->window[axis] && step <= line; step++) {
            band.first[axis] = line - step;
            band.size[axis] = step;
            const double cost = legs[line - step].cost + *cost_of(work, band);
            if (cost < legs[line].cost)
                legs[line] = (leg){cost, step};
        }
    }
    return legs[work->grid->cells[axis]].cost;
}

static cell_range band_before(int axis, int line, int step) {
    cell_range band = {0};
    band.first[axis] = line - step;
    band.size[axis] = step;
    return band;
}

/* Bands side by side along an axis. Those of one width read the same costs, so they are filled together. */
static double lay_bands(const tiler *work, int axis, leg *legs, leg *inner, double *band_costs) {
    const int cells = work->grid->cells[axis];
    const size_t window = work->window[axis];
    for (int step = 1; step <= work->window[axis]; step++)
        for (int line = step; line <= cells; line++)
            band_costs[line * window + step - 1] =
                fill_band(work, band_before(axis, line, step), 1 - axis, inner);
    legs[0] = (leg){0, 0};
    for (int line = 1; line <= cells; line++) {
        legs[line] = (leg){INFINITY, 1};
        for (int step = 1; step <= work->window[axis] && step <= line; step++) {
            const double cost = legs[line - step].cost + band_costs[line * window + step - 1];
            if (cost < legs[line].cost)
                legs[line] = (leg){cost, step};
        }
    }
    return legs[cells].cost;
}

static void read_back_bands(tiler *work) {
    const int *cells = work->grid->cells;
    const size_t lines = (size_t)greater(cells[AXIS_X], cells[AXIS_Y]) + 1;
    leg *room = calloc(3 * lines, sizeof *room);
    double *band_costs =
        calloc(lines * (size_t)greater(work->window[AXIS_X], work->window[AXIS_Y]), sizeof(double));
    if (!room || !band_costs) {
        work->failed = true;
        free(room);
        free(band_costs);
        return;
    }
    leg *inner = room + 2 * lines;
    const double along_x = lay_bands(work, AXIS_X, room, inner, band_costs);
    const int axis = along_x <= lay_bands(work, AXIS_Y, room + lines, inner, band_costs) ? AXIS_X : AXIS_Y;
    free(band_costs);
    const leg *outer = room + axis * lines;
    for (int line = cells[axis]; line > 0; line -= outer[line].step) {
        cell_range range = band_before(axis, line, outer[line].step);
        fill_band(work, range, 1 - axis, inner);
        for (int end = cells[1 - axis]; end > 0; end -= inner[end].step) {
            range.first[1 - axis] = end - inner[end].step;
            range.size[1 - axis] = inner[end].step;
            read_back(work, range);
        }
    }
    free(room);
}

bool tiling_find(tiling *found, const survey *known) {
    const lattice *grid = known->grid;
    const size_t cells = cell_count(grid);
    const bool whole = is_one_window(grid);
    tiler work = {known, grid, .found = found};
    memcpy(work.window, whole ? grid->cells : grid->longest, sizeof work.window);
    work.costs = calloc(cells * work.window[AXIS_X] * work.window[AXIS_Y], sizeof *work.costs);
    work.strips = calloc(2 * cells, sizeof *work.strips);
    work.failed = !work.costs || !work.strips;
    found->count = 0;
    found->obstacle = (cut_fault){0};
    if (!work.failed) {
        work.rectangles = work.strips + cells;
        cost_all(&work);
        if (whole)
            read_back(&work, (cell_range){{0, 0}, {grid->cells[AXIS_X], grid->cells[AXIS_Y]}});
        else
            read_back_bands(&work);
    }
    free(work.costs);
    free(work.strips);
    return !work.failed;
}

bool tiling_even(tiling *found, rectangle bounds, const int parts[2]) {
    found->count = 0;
    found->obstacle = (cut_fault){0};
    for (int index = 0; index < parts[AXIS_X] * parts[AXIS_Y]; index++) {
        const int at[2] = {index % parts[AXIS_X], index / parts[AXIS_X]};
        rectangle footprint = bounds;
        for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
            const double side = rectangle_side(bounds, axis);
            footprint.low[axis] = bounds.low[axis] + side * at[axis] / parts[axis];
            if (at[axis] + 1 < parts[axis])
                footprint.high[axis] = bounds.low[axis] + side * (at[axis] + 1) / parts[axis];
        }
        if (!tiling_add(found, footprint))
            return false;
    }
    return true;
}
