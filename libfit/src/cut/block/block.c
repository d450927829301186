/* A block is first fitted on a few evenly spaced slices, its probes, with no thought of the whole blade.
 * Those contours show which blade it needs and how to hold it. They are then made lawful, subdivided and
 * measured. */
#include "cut/block/block.h"

#include "cut/block/sweeper.h"

#include <stdlib.h>

/* Probes lie as close as a surface's do, 16 to a span. Each mounting that is tried costs a whole sweep. */
enum { LEAST_PROBES = 4, MOST_PROBES = 25, PROBES_A_SPAN = 16, MOST_MOUNTINGS = 3 };

/* Witnesses lie so close that a surface with the skin's curvature leaves their chords by this share of the
 * tolerance. There are between so few and so many to a block's longer side. */
static const double WITNESS_SAG = 0.01;
static const double FEWEST_WITNESSES = 40;
static const double MOST_WITNESSES = 500;

typedef struct {
    size_t count;
    double across[MOST_PROBES];
    slice slices[MOST_PROBES];
    contour_fit fits[MOST_PROBES];
    size_t seed; /* the one with the most of the design; the count where none has any */
} probe_set;

void block_release(cut_block *block) {
    free(block->contours);
    for (int wall = 0; wall < WALL_COUNT; wall++)
        free(block->walls[wall / 2][wall % 2].marks);
    *block = (cut_block){.order = block->order, .fault = block->fault};
}

static void hold_heights(sweeper *sweeping, double low, double high) {
    sweeping->side_view.low[1] = lesser(sweeping->side_view.low[1], low - sweeping->brief->base);
    sweeping->side_view.high[1] = greater(sweeping->side_view.high[1], high + sweeping->brief->cover);
}

static double covered_length(sweeper *sweeping, const slice *line) {
    double covered = 0;
    for (size_t index = 0; index < line->count; index++) {
        const chord *each = &line->chords[index];
        const double from = greater(each->from, sweeping->side_view.low[0] + sweeping->design->hair);
        const double to = lesser(each->to, sweeping->side_view.high[0] - sweeping->design->hair);
        if (!(to > from))
            continue;
        covered += to - from;
        hold_heights(sweeping, lesser(chord_height(each, from), chord_height(each, to)),
                     greater(chord_height(each, from), chord_height(each, to)));
    }
    return covered;
}

/* False without memory. */
static bool take_probes(sweeper *sweeping, probe_set *probes) {
    const double depth = sweeping->exit - sweeping->entry;
    const double wanted =
        sweeping->design->kind == SURFACE_EXTRUSION
            ? 2
            : clamp(PROBES_A_SPAN * depth / sweeping->brief->span + 1, LEAST_PROBES, MOST_PROBES);
    probes->count = probes->seed = (size_t)wanted;
    double most = 0;
    for (size_t i = 0; i < probes->count; i++) {
        const double share = i / (probes->count - 1.0);
        probes->across[i] = i + 1 == probes->count ? sweeping->exit : sweeping->entry + share * depth;
        if (!sweeper_slice(sweeping, probes->across[i], &probes->slices[i]))
            return false;
        const double worth = covered_length(sweeping, &probes->slices[i]) * (1 - 0.01 * fabs(share - 0.5));
        if (worth > most) {
            most = worth;
            probes->seed = i;
        }
    }
    return true;
}

/* A speck of the design can lie between all probes. One of them is then moved onto it. */
static cut_cause probe_speck(sweeper *sweeping, probe_set *probes) {
    const rectangle footprint = sweeping->order.footprint;
    if (!witnesses_gather(&sweeping->witnesses, sweeping->design, footprint, sweeping->order.axis,
                          sweeping->brief->span / FEWEST_WITNESSES))
        return CAUSE_NO_MEMORY;
    const witness_list *list = &sweeping->witnesses;
    if (!list->count)
        return CAUSE_NONE;
    const double across = (list->at[0].across + list->at[list->count - 1].across) / 2;
    const double share = (across - sweeping->entry) / (sweeping->exit - sweeping->entry);
    const size_t nearest = (size_t)clamp(round(share * (probes->count - 1)), 1, probes->count - 2.0);
    probes->across[nearest] = across;
    if (!sweeper_slice(sweeping, across, &probes->slices[nearest]))
        return CAUSE_NO_MEMORY;
    probes->seed = nearest;
    return covered_length(sweeping, &probes->slices[nearest]) > 0 ? CAUSE_NONE : CAUSE_TOLERANCE;
}

/* From the guide, and if that fails more loosely, and then afresh. */
static contour_fit fit_probe(const sweeper *sweeping, const probe_set *probes, size_t index,
                             const contour *guide) {
    const contour_task task = sweeper_task(sweeping, &probes->slices[index], probes->across[index]);
    const double stiffness = sweeper_stiffness(sweeping, probes->across[1] - probes->across[0]);
    contour_fit fit = guide ? contour_follow(&task, guide, stiffness) : contour_seed(&task);
    if (fit.fault.cause && guide)
        fit = contour_follow(&task, guide, 0);
    if (fit.fault.cause && guide && contour_has_design(&task)) {
        const contour_fit fresh = contour_seed(&task);
        fit = fresh.fault.cause ? fit : fresh;
    }
    fit.line.across = probes->across[index];
    return fit;
}

/* Outwards from the seed, each from the one before. */
static cut_fault follow_probes(const sweeper *sweeping, const probe_set *probes, const contour *start,
                               contour_fit *fits) {
    fits[probes->seed] = fit_probe(sweeping, probes, probes->seed, start);
    cut_fault fault = fits[probes->seed].fault;
    for (int onward = -1; onward <= 1; onward += 2)
        for (size_t i = probes->seed + onward; i < probes->count && !fault.cause; i += onward) {
            fits[i] = fit_probe(sweeping, probes, i, &fits[i - onward].line);
            fault = fits[i].fault;
        }
    return fault;
}

static double witness_spacing(const sweeper *sweeping, const probe_set *probes) {
    double bend = 1e-9;
    trace before;
    for (size_t i = 0; i < probes->count; i++) {
        trace traced;
        trace_contour(&probes->fits[i].line, &traced);
        for (int k = 0; k <= TRACE_STEPS; k++) {
            const double twist = i ? fabs(vec_cross(before.states[k].tangent, traced.states[k].tangent)) /
                                         (probes->across[i] - probes->across[i - 1])
                                   : 0;
            bend = greater(bend, fabs(traced.states[k].curvature) + twist);
        }
        before = traced;
    }
    const double side = greater(rectangle_side(sweeping->side_view, 0), sweeping->exit - sweeping->entry);
    return clamp(sqrt(8 * WITNESS_SAG * sweeping->brief->aim / bend), side / MOST_WITNESSES,
                 side / FEWEST_WITNESSES);
}

/* ---- Choosing the blade ---- */

typedef struct {
    mounting held;
    double faults;
} candidate;

/* The solver bends a blade to its limits, most easily where it is calmest, but cannot see its spare ends. */
static double fault_weight(cut_cause cause, bool calmest) {
    if (cause == CAUSE_SPARE_ENDS)
        return 3;
    return !cause ? 0 : calmest ? 0.7 : 1;
}

/* The two shortest blades that could do, held each way, with the fewest faults on the free contours first. */
static size_t rank_mountings(const sweeper *sweeping, const probe_set *probes, candidate *ranked) {
    const cut_brief *brief = sweeping->brief;
    double longest = 0;
    for (size_t i = 0; i < probes->count; i++)
        longest = greater(longest, probes->fits[i].length);
    const int shortest = shortest_blade(brief, longest);
    size_t count = 0;
    for (int blade = shortest; blade < brief->blade_count && blade <= shortest + 1; blade++)
        for (int lead = 0; lead < LEAD_COUNT; lead++) {
            candidate next = {{brief->blades[blade], LEADS[lead]}, 0};
            if (!has_room(brief, next.held, longest))
                continue;
            for (size_t i = 0; i < probes->count; i++) {
                const bare_piece piece = contour_piece(&probes->fits[i].line);
                const cut_cause cause = blade_fault(brief, next.held, &piece, sweeping->side_view);
                const bool likeliest =
                    cause && calmest_mounting(brief, next.held.length, &piece).lead == next.held.lead;
                next.faults += fault_weight(cause, likeliest);
            }
            size_t place = count++;
            for (; place > 0 && ranked[place - 1].faults > next.faults; place--)
                ranked[place] = ranked[place - 1];
            ranked[place] = next;
        }
    return count;
}

static cut_fault sweep_with(sweeper *sweeping, const probe_set *probes, candidate chosen) {
    sweeping->held = chosen.held;
    contour_fit lawful[MOST_PROBES];
    cut_fault fault = {0};
    if (chosen.faults > 0)
        fault = follow_probes(sweeping, probes, &probes->fits[probes->seed].line, lawful);
    sweeping->skin.count = 0;
    for (size_t i = 0; i < probes->count && !fault.cause; i++)
        fault.cause =
            skin_insert(&sweeping->skin, i, chosen.faults > 0 ? &lawful[i].line : &probes->fits[i].line);
    return fault.cause ? fault : sweeper_subdivide(sweeping);
}

static cut_fault fault_at_seed(const probe_set *probes, cut_cause cause) {
    return (cut_fault){cause, probes->fits[probes->seed].fault.place};
}

static cut_fault sweep_probes(sweeper *sweeping, probe_set *probes) {
    const cut_brief *brief = sweeping->brief;
    if (sweeping->design->kind != SURFACE_EXTRUSION &&
        !margin_init(&sweeping->margin, sweeping->design, sweeping->order.footprint, sweeping->order.axis,
                     tangent_reach(brief)))
        return (cut_fault){.cause = CAUSE_NO_MEMORY};
    cut_fault fault = follow_probes(sweeping, probes, NULL, probes->fits);
    if (fault.cause)
        return fault;
    if (!witnesses_gather(&sweeping->witnesses, sweeping->design, sweeping->order.footprint,
                          sweeping->order.axis, witness_spacing(sweeping, probes)))
        return (cut_fault){.cause = CAUSE_NO_MEMORY};
    hold_heights(sweeping, sweeping->witnesses.low, sweeping->witnesses.high);
    if (!fits_stock(brief, rectangle_side(sweeping->side_view, 0), sweeping->exit - sweeping->entry,
                    rectangle_side(sweeping->side_view, 1)))
        return fault_at_seed(probes, CAUSE_STOCK);

    candidate ranked[2 * LEAD_COUNT];
    const size_t count = rank_mountings(sweeping, probes, ranked);
    cut_fault first = fault_at_seed(probes, CAUSE_SHORT_BLADE);
    for (size_t i = 0; i < count && i < MOST_MOUNTINGS; i++) {
        fault = sweep_with(sweeping, probes, ranked[i]);
        if (!fault.cause || ends_search(fault.cause))
            return fault;
        first = i == 0 ? fault : first;
        if (fault.cause == CAUSE_TOLERANCE || fault.cause == CAUSE_TILT)
            break; /* no blade would do better */
    }
    return first;
}

/* ---- The finished block ---- */

static wall_mark read_wall(const sweeper *sweeping, const slice *line, double along) {
    const chord *under = slice_at(line, along, 0);
    if (!under)
        return (wall_mark){0};
    const int axis = sweeping->order.axis;
    const vec3 point = point_on_axis(line->axis, along, line->across, chord_height(under, along));
    const witness seen = {point[axis], point[1 - axis], point[AXIS_Z], WALL_NONE, false};
    int near = TRACE_STEPS / 2;
    const sounding found =
        skin_sound(&sweeping->skin, skin_band_at(&sweeping->skin, seen.across), &seen, &near);
    return (wall_mark){true,
                       seen.height,
                       seen.height + (found.depth - sweeping->brief->melt) / found.normal[2],
                       vec3_unit(point_on_axis(line->axis, -under->slope, -under->lean, 1)),
                       point_on_axis(axis, found.normal[0], found.normal[1], found.normal[2]),
                       0,
                       0};
}

static wall_mark mark_wall(const sweeper *sweeping, const slice *line, double along) {
    wall_mark mark = read_wall(sweeping, line, along);
    const skin *swept = &sweeping->skin;
    const double pitch = seam_pitch(sweeping->brief);
    if (!mark.on_design || line->axis == sweeping->order.axis)
        return mark;
    const size_t last = skin_band_at(swept, along + pitch / 2);
    for (size_t band = skin_band_at(swept, along - pitch / 2); band <= last; band++) {
        const double from = swept->ribs[band].line.across;
        const double width = swept->ribs[band + 1].line.across - from;
        const wall_mark thin = width < pitch ? read_wall(sweeping, line, from + width / 2) : (wall_mark){0};
        if (!thin.on_design)
            continue;
        mark.step =
            greater(mark.step, fabs(thin.height - thin.design_height - mark.height + mark.design_height));
        if (vec3_angle(thin.design_normal, mark.design_normal) <= sweeping->brief->corner_angle)
            mark.turn = greater(mark.turn, vec3_angle(thin.normal, mark.normal));
    }
    return mark;
}

static bool profile_wall(sweeper *sweeping, wall_name wall, wall_profile *profile) {
    const rectangle footprint = sweeping->order.footprint;
    slice *line = &sweeping->slice;
    if (!slice_wall(line, sweeping->design, footprint, sweeping->order.axis, wall))
        return false;
    const double pitch = seam_pitch(sweeping->brief);
    profile->first = (long)ceil(footprint.low[line->axis] / pitch);
    profile->count = (size_t)greater(0, ceil(footprint.high[line->axis] / pitch) - profile->first);
    profile->marks = malloc((profile->count + 1) * sizeof *profile->marks);
    for (size_t i = 0; profile->marks && i < profile->count; i++)
        profile->marks[i] = mark_wall(sweeping, line, (profile->first + (double)i) * pitch);
    return profile->marks;
}

/* The blade comes from clear of the block, and leaves as far, in the shape that it has at the wall. */
static bool list_contours(const sweeper *sweeping, cut_block *block) {
    const cut_brief *brief = sweeping->brief;
    const skin *swept = &sweeping->skin;
    const double run_up = greater(brief->clearance, brief->melt + 2 * brief->tolerance);
    const size_t steps = brief->max_step > 0 ? (size_t)ceil(run_up / brief->max_step) : 1;
    block->contour_count = swept->count + 2 * steps;
    block->contours = malloc(block->contour_count * sizeof *block->contours);
    for (size_t i = 0; block->contours && i < block->contour_count; i++) {
        const size_t rib = (size_t)clamp((double)i - steps, 0, swept->count - 1.0);
        block->contours[i] = swept->ribs[rib].line;
        block->contours[i].across += run_up * ((double)i - steps - rib) / steps;
    }
    return block->contours;
}

bool block_allows(const cut_brief *brief, const cut_block *block, double floor, double top) {
    const rectangle footprint = block->order.footprint;
    const int axis = block->order.axis;
    if (!fits_stock(brief, rectangle_side(footprint, AXIS_X), rectangle_side(footprint, AXIS_Y), top - floor))
        return false;
    const rectangle side_view = {{footprint.low[axis], floor}, {footprint.high[axis], top}};
    cut_brief clearing = *brief;
    clearing.limits = (elastica_limits){0};
    for (size_t i = 0; i + 1 < block->contour_count; i++)
        for (int quarter = 0; quarter < 4; quarter++) {
            const contour line = contours_mix(&block->contours[i], &block->contours[i + 1], quarter / 4.0);
            const bare_piece piece = contour_piece(&line);
            if (blade_fault(&clearing, block->held, &piece, side_view))
                return false;
        }
    return true;
}

/* Beside the design the blade may rise or sink past it. The block holds that too if it can. */
static void choose_heights(const sweeper *sweeping, cut_block *block) {
    const cut_brief *brief = sweeping->brief;
    block->floor = sweeping->side_view.low[1];
    block->top = sweeping->side_view.high[1];
    double floor = block->floor;
    double top = block->top;
    for (const skin_rib *rib = sweeping->skin.ribs; rib < sweeping->skin.ribs + sweeping->skin.count; rib++)
        for (int k = 0; k <= TRACE_STEPS; k++) {
            floor = lesser(floor, cimag(rib->trace.states[k].point) - brief->melt - brief->base / 2);
            top = greater(top, cimag(rib->trace.states[k].point) + brief->tolerance);
        }
    if (floor < block->floor && block_allows(brief, block, floor, block->top))
        block->floor = floor;
    if (top > block->top && block_allows(brief, block, block->floor, top))
        block->top = top;
}

static bool finish(sweeper *sweeping, cut_block *block) {
    block->held = sweeping->held;
    block->covered = sweeping->witnesses.covered;
    for (size_t i = 0; i + 1 < sweeping->skin.count; i++) {
        const skin_rib *rib = &sweeping->skin.ribs[i];
        block->deviation = greater(block->deviation, rib->passed ? rib->deviation : 0);
        block->tilt = greater(block->tilt, rib->passed ? rib->tilt : 0);
    }
    if (!list_contours(sweeping, block))
        return false;
    choose_heights(sweeping, block);
    bool profiled = true;
    for (wall_name wall = 0; wall < WALL_COUNT && profiled; wall++) {
        const int across = wall >= WALL_ENTRY ? 1 - sweeping->order.axis : sweeping->order.axis;
        profiled = !sweeping->seams[wall] || profile_wall(sweeping, wall, &block->walls[across][wall % 2]);
    }
    return profiled;
}

static sweeper sweeper_for(const cut_brief *brief, const relief *design, block_order order) {
    const rectangle footprint = order.footprint;
    sweeper sweeping = {
        .brief = brief,
        .design = design,
        .order = order,
        .entry = footprint.low[1 - order.axis],
        .exit = footprint.high[1 - order.axis],
        .side_view = {{footprint.low[order.axis], INFINITY}, {footprint.high[order.axis], -INFINITY}},
        .solver = contour_solver_new()};
    for (wall_name wall = 0; wall < WALL_COUNT; wall++) {
        const int axis = wall >= WALL_ENTRY ? 1 - order.axis : order.axis;
        sweeping.seams[wall] = wall % 2 ? footprint.high[axis] < design->bounds.high[axis]
                                        : footprint.low[axis] > design->bounds.low[axis];
    }
    return sweeping;
}

cut_block block_fit(const cut_brief *brief, const relief *design, block_order order) {
    cut_block block = {.order = order};
    sweeper sweeping = sweeper_for(brief, design, order);
    probe_set probes = {0};
    block.fault.place = (vec3){(order.footprint.low[0] + order.footprint.high[0]) / 2,
                               (order.footprint.low[1] + order.footprint.high[1]) / 2, 0, 0};
    if (!sweeping.solver || !take_probes(&sweeping, &probes))
        block.fault.cause = CAUSE_NO_MEMORY;
    else if (probes.seed == probes.count && probes.count > 2)
        block.fault.cause = probe_speck(&sweeping, &probes);
    if (!block.fault.cause && probes.seed < probes.count) {
        block.fault = sweep_probes(&sweeping, &probes);
        if (!block.fault.cause && !finish(&sweeping, &block))
            block.fault.cause = CAUSE_NO_MEMORY;
    }
    if (block.fault.cause)
        block_release(&block);
    for (size_t i = 0; i < probes.count; i++)
        slice_release(&probes.slices[i]);
    slice_release(&sweeping.slice);
    margin_release(&sweeping.margin);
    chain_solver_free(sweeping.solver);
    free(sweeping.witnesses.at);
    free(sweeping.skin.ribs);
    return block;
}
