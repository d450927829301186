#include "cut/layout/survey.h"

#include "cut/block/contour.h"
#include "shares.h"

#include <stdlib.h>

/* A forecast may see the design this share of the tolerance off, which spares it most of the chords. It
 * allows for that, since a block that is wrongly ruled out is never tried. */
static const double COARSENESS = 0.04;

/* What one line of the lattice tells of the cells beside it. */
typedef struct {
    struct {
        double low, high, tilt[2];
    } sides[2]; /* the cell before the line, and the one after it */
    int reach;
    cut_fault stop;
} line_cell;

typedef struct {
    survey *found;
    const relief *design;
    bool fitting;
    cut_cause cause;
} surveyor;

/* One line, while it is surveyed. */
typedef struct {
    const cut_brief *brief;
    const lattice *grid;
    const relief *design;
    int axis;
    slice slice;
    chain_solver *solver;
    line_cell *cells;
    contour guide; /* the last contour that passed */
    bool guided;
} line_survey;

/* ---- Heights and tilts ---- */

static void offer_tilts(double tilt[2], int axis, double slope, double lean) {
    const double length = sqrt(1 + slope * slope + lean * lean);
    tilt[axis] = greater(tilt[axis], fabs(lean) / length);
    tilt[1 - axis] = greater(tilt[1 - axis], fabs(slope) / length);
}

/* A mesh's facets may be noise, so there the cell's mean slope counts. */
static void measure_side(line_survey *line, int side) {
    const double *lines = line->grid->lines[line->axis];
    const double hair = line->design->hair;
    for (int i = 0; i < line->grid->cells[line->axis]; i++) {
        typeof(line->cells->sides[0]) *cell = &line->cells[i].sides[side];
        double covered = 0;
        vec slopes = 0;
        for (size_t k = slice_first_past(&line->slice, lines[i] + hair); k < line->slice.count; k++) {
            const chord *each = &line->slice.chords[k];
            const double from = greater(each->from, lines[i] + hair);
            const double to = lesser(each->to, lines[i + 1] - hair);
            if (!(to > from))
                break;
            cell->low = lesser(cell->low, lesser(chord_height(each, from), chord_height(each, to)));
            cell->high = greater(cell->high, greater(chord_height(each, from), chord_height(each, to)));
            covered += to - from;
            slopes += (to - from) * vec_of(each->slope, each->lean);
            if (line->design->kind != SURFACE_MESH)
                offer_tilts(cell->tilt, line->axis, each->slope, each->lean);
        }
        if (covered > (lines[i + 1] - lines[i]) / 2)
            offer_tilts(cell->tilt, line->axis, creal(slopes) / covered, cimag(slopes) / covered);
    }
}

/* ---- Reach ---- */

static contour_task task_between(const line_survey *line, int first, int last) {
    const double *lines = line->grid->lines[line->axis];
    contour_task task = {.brief = line->brief,
                         .solver = line->solver,
                         .slice = &line->slice,
                         .block = {{lines[first], INFINITY}, {lines[last], -INFINITY}},
                         .seams = {first > 0, last < line->grid->cells[line->axis]}};
    for (int i = first; i < last; i++)
        for (int side = 0; side < 2; side++) {
            task.block.low[1] = lesser(task.block.low[1], line->cells[i].sides[side].low - line->brief->base);
            task.block.high[1] =
                greater(task.block.high[1], line->cells[i].sides[side].high + line->brief->cover);
        }
    return task;
}

/* Finds a way to hold a contour that is close enough: as it is, or else bent to the limits. */
static cut_fault mount(contour_task *task, contour_fit *fit) {
    const cut_brief *brief = task->brief;
    const int blade = shortest_blade(brief, fit->length);
    if (blade == brief->blade_count)
        return (cut_fault){CAUSE_SHORT_BLADE, fit->fault.place};
    const bare_piece piece = contour_piece(&fit->line);
    cut_cause centred = CAUSE_NONE;
    for (int lead = 0; lead < LEAD_COUNT; lead++) {
        const cut_cause cause =
            blade_fault(brief, (mounting){brief->blades[blade], LEADS[lead]}, &piece, task->block);
        if (!cause)
            return (cut_fault){0};
        centred = lead == 0 ? cause : centred;
    }
    if (!is_bending_fault(centred))
        return (cut_fault){centred, fit->fault.place};
    task->held = calmest_mounting(brief, brief->blades[blade], &piece);
    *fit = contour_bend(task, fit);
    return fit->fault;
}

static cut_fault try_between(line_survey *line, int first, int last) {
    contour_task task = task_between(line, first, last);
    if (!contour_has_design(&task))
        return (cut_fault){0};
    const double width = rectangle_side(task.block, 0);
    const double unguided = greater(0, task.block.high[0] - creal(line->guide.end)) +
                            greater(0, creal(line->guide.start) - task.block.low[0]);
    const bool follows = line->guided && unguided < 0.4 * width;
    contour_fit fit = follows ? contour_follow(&task, &line->guide, 0) : contour_seed(&task);
    if (follows && fit.fault.cause == CAUSE_STEEP)
        fit = contour_seed(&task);
    const cut_fault fault = fit.fault.cause ? fit.fault : mount(&task, &fit);
    if (!fault.cause) {
        line->guide = fit.line;
        line->guided = true;
    }
    return fault;
}

/* The furthest line between `passed` and `failed` that can be reached from `first`: by steps that double
 * while they pass, and then by halving. */
static int gallop(line_survey *line, int first, int passed, int failed, int stride) {
    bool growing = true;
    while (failed - passed > 1) {
        const int next = growing ? (int)lesser(passed + stride, failed - 1) : (passed + failed) / 2;
        const cut_fault fault = try_between(line, first, next);
        if (fault.cause) {
            line->cells[first].stop = fault;
            failed = next;
            growing = false;
        } else {
            passed = next;
            stride *= 2;
        }
    }
    return passed;
}

/* A stretch of a contour that passes also passes, so the reach never falls from one cell to the next. */
static void measure_reach(line_survey *line, bool fitting) {
    const cut_brief *brief = line->brief;
    const double *lines = line->grid->lines[line->axis];
    const int count = line->grid->cells[line->axis];
    const double blade = brief->blades[brief->blade_count - 1] - 2 * brief->clearance;
    const double widest = lesser(brief->stock[2] + stock_slack(brief), blade);
    const double narrowest = greater(line->grid->narrowest[line->axis], brief->limits.min_length);
    int reach = 0;
    for (int first = 0; first < count && !deadline_passed(brief->due); first++) {
        int least = first + 1;
        while (least <= count && lines[least] - lines[first] < narrowest)
            least++;
        int most = first;
        while (most < count && lines[most + 1] - lines[first] <= widest)
            most++;
        const double height = lesser(line->cells[first].sides[0].low, line->cells[first].sides[1].low);
        const cut_cause cause = narrowest > line->grid->narrowest[line->axis] && least > most
                                    ? CAUSE_MIN_LENGTH
                                : blade < widest + stock_slack(brief) ? CAUSE_SHORT_BLADE
                                                                      : CAUSE_STOCK;
        line->cells[first].stop =
            (cut_fault){cause, point_on_axis(line->axis, lines[first], line->slice.across,
                                             isfinite(height) ? height : 0)};
        if (!fitting)
            reach = most;
        else if (first % 2 && reach >= least && line->cells[first - 1].stop.cause == CAUSE_INFLECTION)
            line->cells[first].stop =
                line->cells[first - 1].stop; /* such a trial is dear, and seldom passes */
        else if (least <= most)
            reach = gallop(line, first, (int)greater(reach, least - 1), most + 1, first == 0 ? count : 1);
        reach = reach >= least ? reach : first;
        line->cells[first].reach = reach;
    }
}

/* ---- Lines as shares ---- */

static int line_count(const surveyor *owner, int axis) {
    return owner->design->kind == SURFACE_EXTRUSION ? (axis == AXIS_X ? 1 : 0)
                                                    : owner->found->grid->cells[1 - axis] + 1;
}

static bool survey_line(line_survey *line, int index, bool fitting) {
    const rectangle bounds = line->design->bounds;
    const int axis = line->axis;
    const int last = line->grid->cells[1 - axis];
    for (int i = 0; i < line->grid->cells[axis]; i++)
        for (int side = 0; side < 2; side++) {
            line->cells[i].sides[side].low = INFINITY;
            line->cells[i].sides[side].high = -INFINITY;
        }
    const int last_side = index < last ? 1 : 0;
    for (int side = fitting || index == 0 ? last_side : 0; side <= last_side; side++) {
        const double across = line->grid->lines[1 - axis][index] + (side ? 1 : -1) * line->design->hair;
        if (!slice_take(&line->slice, line->design, axis, across, bounds.low[axis], bounds.high[axis]))
            return false;
        measure_side(line, side);
    }
    slice_simplify(&line->slice, COARSENESS * line->brief->aim);
    measure_reach(line, fitting);
    return true;
}

static void work_line(const void *context, size_t share, share_bytes *bytes) {
    const surveyor *owner = context;
    const int axis = (int)share < line_count(owner, AXIS_X) ? AXIS_X : AXIS_Y;
    const size_t count = owner->found->grid->cells[axis];
    cut_brief hopeful = *owner->found->brief;
    hopeful.aim *= 1 + COARSENESS;
    line_survey line = {&hopeful,
                        owner->found->grid,
                        owner->design,
                        axis,
                        .solver = contour_solver_new(),
                        .cells = calloc(count, sizeof(line_cell))};
    const int index = (int)share - (axis == AXIS_Y ? line_count(owner, AXIS_X) : 0);
    bytes->failed = !(line.solver && line.cells && survey_line(&line, index, owner->fitting));
    share_put(bytes, line.cells, count * sizeof(line_cell));
    slice_release(&line.slice);
    chain_solver_free(line.solver);
    free(line.cells);
}

static void merge(survey_cell *cell, int axis, const line_cell *told, int side) {
    cell->low = lesser(cell->low, told->sides[side].low);
    cell->high = greater(cell->high, told->sides[side].high);
    for (int k = AXIS_X; k <= AXIS_Y; k++)
        cell->tilt[k] = greater(cell->tilt[k], asin(told->sides[side].tilt[k]));
    if (told->reach < cell->reach[axis]) {
        cell->reach[axis] = told->reach;
        cell->stop[axis] = told->stop;
    }
}

static bool take_line(void *context, size_t share, share_bytes *bytes) {
    surveyor *owner = context;
    const lattice *grid = owner->found->grid;
    const int axis = (int)share < line_count(owner, AXIS_X) ? AXIS_X : AXIS_Y;
    const int index = (int)share - (axis == AXIS_Y ? line_count(owner, AXIS_X) : 0);
    const bool extruded = owner->design->kind == SURFACE_EXTRUSION; /* then one line stands for all */
    const int last_row = extruded ? grid->cells[AXIS_Y] - 1 : (int)lesser(index, grid->cells[1 - axis] - 1);
    for (int i = 0; i < grid->cells[axis]; i++) {
        line_cell told;
        share_get(bytes, &told, sizeof told);
        for (int row_index = (int)greater(index - 1, 0); row_index <= last_row; row_index++)
            merge(&owner->found->cells[lattice_index(grid, axis, i, row_index)], axis, &told,
                  row_index < index ? 0 : 1);
    }
    owner->cause = deadline_passed(owner->found->brief->due) ? CAUSE_TIMEOUT : CAUSE_NONE;
    return !owner->cause;
}

/* What of the design crosses no side of a cell has a vertex inside it. */
static void add_vertices(survey *found, const relief *design) {
    const lattice *grid = found->grid;
    const size_t count = design->vertices.starts[design->bin_counts[AXIS_X] * design->bin_counts[AXIS_Y]];
    for (size_t i = 0; i < count; i++) {
        const vec3 point = design->points[design->vertices.members[i]];
        int cell[2];
        bool inside = true;
        for (int axis = AXIS_X; axis <= AXIS_Y; axis++) {
            cell[axis] = lattice_cell(grid, axis, point[axis]);
            const double *sides = grid->lines[axis] + cell[axis];
            inside &= point[axis] > sides[0] + design->hair && point[axis] < sides[1] - design->hair;
        }
        survey_cell *holder = &found->cells[lattice_index(grid, AXIS_X, cell[AXIS_X], cell[AXIS_Y])];
        holder->low = inside ? lesser(holder->low, point[AXIS_Z]) : holder->low;
        holder->high = inside ? greater(holder->high, point[AXIS_Z]) : holder->high;
    }
}

static cut_cause survey_lines(survey *found, const relief *design, bool fitting) {
    surveyor owner = {found, design, fitting, CAUSE_NONE};
    const share_round round = {.count = line_count(&owner, AXIS_X) + line_count(&owner, AXIS_Y),
                               .context = &owner,
                               .work = work_line,
                               .take = take_line,
                               .portable = true,
                               .noun = "slices"};
    return run_shares(&round) ? owner.cause : CAUSE_NO_MEMORY;
}

cut_cause survey_start(survey *found, const cut_brief *brief, const relief *design, const lattice *grid) {
    const size_t count = (size_t)grid->cells[AXIS_X] * grid->cells[AXIS_Y];
    *found = (survey){brief, grid, calloc(count, sizeof(survey_cell))};
    if (!found->cells)
        return CAUSE_NO_MEMORY;

    /* A profile is cut by a blade that is bent to it, and never by a straight one dragged across it. */
    const int along_y = design->kind == SURFACE_EXTRUSION ? 0 : INT32_MAX;
    for (size_t i = 0; i < count; i++)
        found->cells[i] = (survey_cell){INFINITY, -INFINITY, .reach = {INT32_MAX, along_y}};
    add_vertices(found, design);
    return survey_lines(found, design, false);
}

cut_cause survey_fit(survey *found, const relief *design) {
    return survey_lines(found, design, true);
}

/* ---- Questions ---- */

/* The cells that a footprint touches, and those that it holds whole, from the first to past the last. */
static void cells_of(const lattice *grid, rectangle footprint, int axis, int touched[2], int held[2]) {
    const double *lines = grid->lines[axis];
    touched[0] = lattice_cell(grid, axis, footprint.low[axis] + 1e-12);
    touched[1] = lattice_cell(grid, axis, footprint.high[axis] - 1e-12) + 1;
    held[0] = lines[touched[0]] < footprint.low[axis] - 1e-12 ? touched[0] + 1 : touched[0];
    held[1] = lines[touched[1]] > footprint.high[axis] + 1e-12 ? touched[1] - 1 : touched[1];
}

int survey_axes(const survey *found, rectangle footprint, int axes[2]) {
    const lattice *grid = found->grid;
    int touched[2][2];
    int held[2][2];
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        cells_of(grid, footprint, axis, touched[axis], held[axis]);
    survey_cell all = {.low = INFINITY, .high = -INFINITY};
    for (int row_index = touched[AXIS_Y][0]; row_index < touched[AXIS_Y][1]; row_index++)
        for (int column = touched[AXIS_X][0]; column < touched[AXIS_X][1]; column++) {
            const survey_cell *cell = &found->cells[lattice_index(grid, AXIS_X, column, row_index)];
            const bool whole = column >= held[AXIS_X][0] && column < held[AXIS_X][1] &&
                               row_index >= held[AXIS_Y][0] && row_index < held[AXIS_Y][1];
            all.low = whole ? lesser(all.low, cell->low) : all.low;
            all.high = whole ? greater(all.high, cell->high) : all.high;
            for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
                all.tilt[axis] = greater(all.tilt[axis], cell->tilt[axis]);
        }
    if (!fits_stock(found->brief, rectangle_side(footprint, AXIS_X), rectangle_side(footprint, AXIS_Y),
                    greater(all.high - all.low, 0) + found->brief->base + found->brief->cover))
        return 0;
    int count = 0;
    for (int rank = 0; rank < 2; rank++) {
        const int axis = all.tilt[AXIS_Y] < all.tilt[AXIS_X] - 1e-9 ? 1 - rank : rank;
        const int first = (int)lesser(held[axis][0], grid->cells[axis] - 1);
        const bool judged =
            grid->lines[axis][held[axis][1]] - grid->lines[axis][first] >= grid->narrowest[axis];
        bool reaches = all.tilt[axis] <= found->brief->max_tilt;
        for (int row_index = touched[1 - axis][0]; row_index < touched[1 - axis][1] && reaches && judged;
             row_index++) {
            const bool whole = row_index >= held[1 - axis][0] && row_index < held[1 - axis][1];
            const int reach = found->cells[lattice_index(grid, axis, first, row_index)].reach[axis];
            reaches = reach >= held[axis][1] || (!whole && reach > 0);
        }
        if (reaches)
            axes[count++] = axis;
    }
    return count;
}

void survey_learn(survey *found, const cut_block *failed, int margin) {
    const lattice *grid = found->grid;
    const int axis = failed->order.axis;
    const vec3 place = failed->fault.place;
    int along[2];
    int across[2];
    int held[2];
    cells_of(grid, failed->order.footprint, axis, along, held);
    cells_of(grid, failed->order.footprint, 1 - axis, across, held);
    const int row_index = (int)clamp(lattice_cell(grid, 1 - axis, place[1 - axis]), across[0], across[1] - 1);
    if (failed->fault.cause == CAUSE_TILT) {
        const int column = (int)clamp(lattice_cell(grid, axis, place[axis]), along[0], along[1] - 1);
        found->cells[lattice_index(grid, axis, column, row_index)].tilt[axis] = M_PI / 2;
        return;
    }
    const int inwards = (int)lesser(margin, floor((along[1] - along[0]) / 6.0));
    const int reach = along[1] - inwards - 1;
    for (int near = (int)greater(row_index - margin, across[0]);
         near <= row_index + margin && near < across[1]; near++)
        for (int first = 0; first <= along[0] + inwards; first++) {
            survey_cell *cell = &found->cells[lattice_index(grid, axis, first, near)];
            if (cell->reach[axis] > reach) {
                cell->reach[axis] = reach;
                cell->stop[axis] = failed->fault;
            }
        }
}

cut_fault survey_obstacle(const survey *found, int column, int row_index, double *width) {
    const lattice *grid = found->grid;
    const cut_brief *brief = found->brief;
    const int at[2] = {column, row_index};
    const survey_cell *cell = &found->cells[lattice_index(grid, AXIS_X, column, row_index)];
    const vec3 middle = {(grid->lines[AXIS_X][column] + grid->lines[AXIS_X][column + 1]) / 2,
                         (grid->lines[AXIS_Y][row_index] + grid->lines[AXIS_Y][row_index + 1]) / 2,
                         (cell->low + cell->high) / 2, 0};
    cut_fault fault = {CAUSE_TILT, middle};
    *width = -1 - lesser(cell->tilt[AXIS_X], cell->tilt[AXIS_Y]);
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        for (int first = at[axis]; first >= 0 && cell->tilt[axis] <= brief->max_tilt; first--) {
            const survey_cell *start = &found->cells[lattice_index(grid, axis, first, at[1 - axis])];
            const double *lines = grid->lines[axis];
            const bool room = lines[grid->cells[axis]] - lines[first] >= grid->narrowest[axis];
            const double reached =
                start->reach[axis] > at[axis] ? lines[start->reach[axis]] - lines[first] : 0;
            if (room && start->stop[axis].cause && reached > *width) {
                *width = reached;
                fault = start->stop[axis];
            }
        }
    const double height = cell->high - cell->low + brief->base + brief->cover;
    if (!fits_stock(brief, grid->narrowest[AXIS_X], grid->narrowest[AXIS_Y], height) && *width > 0) {
        *width = 0;
        return (cut_fault){CAUSE_STOCK, middle};
    }
    return fault;
}
