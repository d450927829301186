#include "cut/report.h"

#include "core/error.h"
#include "piece/piece.h"
#include "surface/plan.h"

#include <stdlib.h>

static const double DEGREES = 180 / M_PI;

/* ---- Blocks ---- */

/* Row by row, as one would lay them out. */
static int by_place(const void *first, const void *second, void *store) {
    const rectangle a = ((const block_store *)store)->blocks[*(const size_t *)first].order.footprint;
    const rectangle b = ((const block_store *)store)->blocks[*(const size_t *)second].order.footprint;
    const int axis = a.low[AXIS_Y] != b.low[AXIS_Y] ? AXIS_Y : AXIS_X;
    return a.low[axis] < b.low[axis] ? -1 : a.low[axis] > b.low[axis] ? 1 : 0;
}

/* Blocks with one floor stand on a table as they will in the mould. It is all of them or none. */
static void level_floors(const cut_brief *brief, block_plan *found) {
    cut_block *blocks = found->store.blocks;
    const assembly *built = &found->built;
    double floor = INFINITY;
    for (size_t i = 0; i < built->count; i++)
        floor = lesser(floor, blocks[built->members[i]].floor);
    for (size_t i = 0; i < built->count; i++)
        if (!block_allows(brief, &blocks[built->members[i]], floor, blocks[built->members[i]].top))
            return;
    for (size_t i = 0; i < built->count; i++)
        blocks[built->members[i]].floor = floor;
}

/* A side that passes the stock's by a rounding is the stock's. */
static double side_within_stock(const cut_report *report, double side) {
    for (int k = 0; k < 3; k++)
        if (side > report->brief->stock[k] && side <= report->brief->stock[k] + stock_slack(report->brief))
            side = report->brief->stock[k];
    return side * report->upright->scale;
}

static elastica_box box_of(const cut_report *report, const cut_block *block) {
    const rectangle footprint = block->order.footprint;
    const vec3 *axes = report->upright->axes;
    const vec3 corner = {footprint.low[AXIS_X], footprint.low[AXIS_Y], block->floor, 0};
    return (elastica_box){vec3_point(upright_outer(report->upright, corner)),
                          vec3_point(axes[AXIS_X]),
                          vec3_point(axes[AXIS_Y]),
                          vec3_point(axes[AXIS_Z]),
                          {side_within_stock(report, rectangle_side(footprint, AXIS_X)),
                           side_within_stock(report, rectangle_side(footprint, AXIS_Y)),
                           side_within_stock(report, block->top - block->floor)}};
}

/* Its plane has its origin on the block's floor, in the wall where the piece starts. */
static void describe_section(const cut_report *report, const cut_block *block, const contour *line,
                             elastica_sweep *swept, size_t index) {
    const upright_frame *upright = report->upright;
    const int axis = block->order.axis;
    const vec corner = vec_of(block->order.footprint.low[axis], block->floor);
    const vec3 origin =
        upright_outer(upright, point_on_axis(axis, creal(corner), line->across, cimag(corner)));
    const bare_piece cutting = piece_between(line->shape, upright->scale * (line->start - corner),
                                             upright->scale * (line->end - corner));
    const elastica_blade blade = {block->held.length * upright->scale, report->options->blade.stiffness};
    elastica_piece piece;
    piece_describe_held(&piece, &cutting, blade, block->held.lead);
    piece.solver.name = "sweep";
    piece.solver.converged = true;
    const elastica_plane cut_plane = {vec3_point(origin), vec3_point(upright->axes[axis]),
                                      vec3_point(upright->axes[AXIS_Z])};
    sweep_set_section(swept, index, cut_plane, &piece);
}

static bool describe_block(const cut_report *report, const cut_block *block, elastica_plan *plan,
                           size_t index) {
    elastica_sweep *swept = plan_open_sweep(plan, index, block->contour_count);
    if (!swept)
        return false;
    swept->box = box_of(report, block);
    swept->max_deviation = block->deviation * report->upright->scale + report->accuracy;
    swept->max_tilt_deg = block->tilt * DEGREES;

    /* A blade travels towards x_axis × y_axis, which for one along x is down the frame's y. */
    const bool backwards = block->order.axis == AXIS_X;
    for (size_t i = 0; i < block->contour_count; i++)
        describe_section(report, block, &block->contours[backwards ? block->contour_count - 1 - i : i], swept,
                         i);
    plan->max_deviation = greater(plan->max_deviation, swept->max_deviation);
    plan->max_tilt_deg = greater(plan->max_tilt_deg, swept->max_tilt_deg);
    return true;
}

elastica_plan *report_blocks(const cut_report *report, block_plan *found) {
    assembly *built = &found->built;
    elastica_plan *plan = plan_new(built->count);
    if (!plan || !built->count)
        return plan;
    qsort_r(built->members, built->count, sizeof *built->members, by_place, &found->store);
    level_floors(report->brief, found);
    double area = 0;
    double covered = 0;
    for (size_t i = 0; i < built->count; i++) {
        const cut_block *block = &found->store.blocks[built->members[i]];
        if (!describe_block(report, block, plan, i)) {
            elastica_plan_free(plan);
            return NULL;
        }
        const rectangle footprint = block->order.footprint;
        area += rectangle_side(footprint, AXIS_X) * rectangle_side(footprint, AXIS_Y);
        covered += rectangle_side(footprint, AXIS_X) * rectangle_side(footprint, AXIS_Y) * block->covered;
    }
    plan->covered_share = lesser(covered / area, 1);
    plan->max_seam_gap = built->gap * report->upright->scale;
    plan->max_crease_deg = built->crease * DEGREES;
    return plan;
}

/* ---- Refusals ---- */

/* The message is "<what> near <place>; <advice>". */
static const struct {
    elastica_status status;
    const char *field, *what, *advice;
} REFUSALS[] = {
    [CAUSE_UNDERCUT] = {ELASTICA_INVALID, "stock/keep",
                        "the design has an undercut: it is hidden from the waste side",
                        "turn stock.keep so that all of it can be seen, or cut the design apart there"},
    [CAUSE_TOLERANCE] = {ELASTICA_TOLERANCE_NOT_MET, "tolerance",
                         "even in the narrowest block, no blade stays within the tolerance of the design",
                         "raise the tolerance, or smooth the step, fold or detail there"},
    [CAUSE_STEEP] = {ELASTICA_TOLERANCE_NOT_MET, "stock/keep",
                     "the design is too steep for a blade to cross its block",
                     "turn stock.keep to face that part more squarely, or cut the design apart there"},
    [CAUSE_CURVATURE] = {ELASTICA_LIMITS_NOT_MET, "limits/max_curvature",
                         "the design bends more tightly than max_curvature lets a blade",
                         "round it off there, or raise max_curvature or the tolerance"},
    [CAUSE_INFLECTION] = {ELASTICA_LIMITS_NOT_MET, "limits/no_inflection",
                          "no blade without an inflection follows the design",
                          "allow inflections, add a shorter blade, or raise the tolerance"},
    [CAUSE_UNSTABLE] = {ELASTICA_LIMITS_NOT_MET, "blade/lengths",
                        "the design bends too tightly for any of the blades to be stable",
                        "add a shorter blade, round the design off there, or raise the tolerance"},
    [CAUSE_SHORT_BLADE] = {ELASTICA_LIMITS_NOT_MET, "blade/lengths",
                           "no blade is long enough to span a block and keep its clamps clear",
                           "add a longer blade, or lower stock.clearance"},
    [CAUSE_MAX_LENGTH] = {ELASTICA_LIMITS_NOT_MET, "limits/max_length",
                          "even the narrowest block needs a longer stretch of blade than max_length",
                          "raise it"},
    [CAUSE_MIN_LENGTH] = {ELASTICA_LIMITS_NOT_MET, "limits/min_length",
                          "no block can be as wide as min_length", "lower it, or raise the tolerance"},
    [CAUSE_SPARE_ENDS] =
        {ELASTICA_LIMITS_NOT_MET, "blade/lengths",
         "the design bends too tightly for any of the blades, whose ends would cross, come back "
         "into the block or bring a clamp too near it,",
         "add a shorter blade, round the design off there, or raise the tolerance"},
    [CAUSE_TILT] = {ELASTICA_LIMITS_NOT_MET, "limits/max_tilt_deg",
                    "the blade would lean out of the surface by more than max_tilt_deg",
                    "raise it, or turn stock.keep to face that part more squarely"},
    [CAUSE_STOCK] = {ELASTICA_LIMITS_NOT_MET, "stock/max_size",
                     "even the narrowest block does not fit the stock",
                     "use larger stock, or turn stock.keep to face that part more squarely"},
    [CAUSE_MOTION] = {ELASTICA_NOT_CONVERGED, "", "no motion was found in which the blade does not jump",
                      "raise the tolerance, add a shorter blade, or smooth the design there"},
    [CAUSE_SEAM] = {ELASTICA_TOLERANCE_NOT_MET, "tolerance",
                    "the design has a step, at which two blocks cannot meet within the tolerance,",
                    "cut the design apart there"},
    [CAUSE_CREASE] = {ELASTICA_TOLERANCE_NOT_MET, "crease_angle_deg",
                      "no blocks were found that meet within crease_angle_deg", "raise it"},
};

elastica_status report_fault(const cut_report *report, cut_fault fault, elastica_plan *plan,
                             elastica_error *error) {
    if (fault.cause == CAUSE_TOO_LARGE)
        return fail(
            error, ELASTICA_TOO_LARGE, report->brief->max_step > 0 ? "max_step" : "stock/max_size",
            "this needs more blocks, or more than the %zu sections, that are allowed; check that the stock, "
            "the blades and the design are in one unit, or send the design in parts",
            report->brief->max_sections);
    if (ends_search(fault.cause))
        return fail_plainly(error, fault.cause == CAUSE_TIMEOUT ? ELASTICA_TIMEOUT : ELASTICA_NO_MEMORY);
    const elastica_point3 location = vec3_point(upright_outer(report->upright, fault.place));
    if (plan) {
        plan->located = true;
        plan->location = location;
    }
    char place[PLACE_TEXT_SIZE];
    write_place(place, location, report->upright->scale);
    const bool one_blade = !report->cut_options->blade_count && REFUSALS[fault.cause].field[0] == 'b';
    return fail(error, REFUSALS[fault.cause].status, one_blade ? "blade/length" : REFUSALS[fault.cause].field,
                "%s near %s; %s", REFUSALS[fault.cause].what, place, REFUSALS[fault.cause].advice);
}
