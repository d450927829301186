/* Subdivides a skin band by band: one that breaks a promise gets a contour where it is worst. */
#include "cut/block/sweeper.h"

/* Shares of the tolerance. The first is for what lies between witnesses. The others are the most that a band
 * may bow, and the width under which it is not split. */
static const double UNSEEN = 0.02;
static const double MOST_BOW = 0.04;
static const double THINNEST = 0.05;

/* A block that needs more contours is following noise. */
enum { MOST_CONTOURS = 1500 };

bool sweeper_slice(const sweeper *sweeping, double across, slice *line) {
    const double hair = sweeping->design->hair;
    const double reach = sweeping->brief->crease > 0 ? 2 * tangent_reach(sweeping->brief) : 0;
    return slice_take(line, sweeping->design, sweeping->order.axis,
                      clamp(across, sweeping->entry + hair, sweeping->exit - hair),
                      sweeping->side_view.low[0] - reach, sweeping->side_view.high[0] + reach);
}

static double wall_share(const sweeper *sweeping, wall_name wall) {
    if (wall >= WALL_ENTRY)
        return pow(SEAM_SHARE, sweeping->order.strict[wall - WALL_ENTRY]);
    return sweeping->seams[wall] ? SEAM_SHARE : 1;
}

contour_task sweeper_task(const sweeper *sweeping, const slice *line, double across) {
    contour_task task = {.brief = sweeping->brief,
                         .solver = sweeping->solver,
                         .slice = line,
                         .block = sweeping->side_view,
                         .seams = {sweeping->seams[WALL_START], sweeping->seams[WALL_END]},
                         .wall_share = across <= sweeping->entry  ? wall_share(sweeping, WALL_ENTRY)
                                       : across >= sweeping->exit ? wall_share(sweeping, WALL_EXIT)
                                                                  : 0,
                         .held = sweeping->held};
    task.margin_count = margin_points(&sweeping->margin, line->across, task.margin);
    return task;
}

/* ---- Judging a band ---- */

static size_t first_witness(const witness_list *list, double across) {
    size_t low = 0;
    size_t high = list->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (list->at[middle].across < across)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* In a wall the cut ends, so there the distance is taken within the wall. At the outline it is taken upright.
 */
static double deviation_at(const sweeper *sweeping, const witness *point, sounding found) {
    const double deviation = fabs(found.depth - sweeping->brief->melt);
    if (point->on_outline)
        return deviation / greater(found.normal[2], OUTLINE_RUN);
    if (point->wall == WALL_NONE)
        return deviation;
    const double outwards = found.normal[point->wall >= WALL_ENTRY ? 1 : 0];
    return deviation / sqrt(greater(1 - outwards * outwards, 1e-4));
}

/* The fault's place is that of the worst witness. */
static cut_fault measure_band(sweeper *sweeping, size_t band, double bow) {
    const cut_brief *brief = sweeping->brief;
    const witness_list *list = &sweeping->witnesses;
    skin_rib *rib = &sweeping->skin.ribs[band];
    const size_t end = first_witness(list, rib[1].line.across);
    const double unseen = UNSEEN * brief->aim + bow;
    const double per_width = TRACE_STEPS / rectangle_side(sweeping->side_view, 0);
    cut_fault fault = {0};
    double worst = 0;
    double lean = 0;
    vec3 leaning = {0};
    rib->deviation = 0;
    for (size_t i = first_witness(list, rib->line.across); i < end; i++) {
        const witness *point = &list->at[i];
        int near = (int)clamp((point->along - sweeping->side_view.low[0]) * per_width, 0, TRACE_STEPS - 1);
        const sounding found = skin_sound(&sweeping->skin, band, point, &near);
        const double deviation = deviation_at(sweeping, point, found) + unseen;
        const double share = point->wall == WALL_NONE ? 1 : wall_share(sweeping, point->wall);
        const vec3 place = point_on_axis(sweeping->order.axis, point->along, point->across, point->height);
        rib->deviation = greater(rib->deviation, deviation);
        if (!(deviation <= worst * share)) {
            worst = deviation / share;
            fault.place = place;
        }
        if (fabs(found.normal[1]) > lean) {
            lean = fabs(found.normal[1]);
            leaning = place;
        }
    }
    rib->tilt = asin(lesser(lean, 1));
    if (!(worst <= brief->aim))
        fault.cause = CAUSE_TOLERANCE;
    else if (rib->tilt > brief->max_tilt)
        fault = (cut_fault){CAUSE_TILT, leaning};
    return fault;
}

static double slope_of_motion(const skin_rib *from, int state) {
    const vec moved = from[1].trace.states[state].point - from->trace.states[state].point;
    return atan2(vec_cross(from->trace.states[state].tangent, moved),
                 from[1].line.across - from->line.across);
}

/* A band is flat along the motion, so a seam creases by half of what the bands beside it turn. Where the
 * design itself folds, a thin band is let be. */
static bool turns_at_seam(const sweeper *sweeping, size_t band) {
    const skin *swept = &sweeping->skin;
    const skin_rib *rib = &swept->ribs[band];
    const cut_brief *brief = sweeping->brief;
    if (!(brief->crease > 0) || rib[1].line.across - rib->line.across < 2 * seam_pitch(brief))
        return false;
    const bool at_seam = (rib->line.across == sweeping->entry && sweeping->seams[WALL_ENTRY]) ||
                         (rib[1].line.across == sweeping->exit && sweeping->seams[WALL_EXIT]);
    for (int state = 0; state <= TRACE_STEPS; state += TRACE_STEPS / 8) {
        const bool watched = at_seam || (state == 0 && sweeping->seams[WALL_START]) ||
                             (state == TRACE_STEPS && sweeping->seams[WALL_END]);
        for (int side = -1; side <= 1 && watched; side += 2) {
            if (side < 0 ? band == 0 : band + 2 == swept->count)
                continue;
            const skin_rib *other = rib + side;
            const double width = rib[1].line.across - rib->line.across;
            const double own_share = width / (width + other[1].line.across - other->line.across);
            const double turn = fabs(slope_of_motion(rib, state) - slope_of_motion(other, state));
            if (turn * own_share > 0.2 * brief->crease)
                return true;
        }
    }
    return false;
}

static cut_fault judge(sweeper *sweeping, size_t band) {
    const cut_brief *brief = sweeping->brief;
    const skin_rib *rib = &sweeping->skin.ribs[band];
    const band_travel travel = travel_between(brief, sweeping->held, sweeping->side_view, rib, rib + 1);
    const vec middle = (rib->trace.bare.middle + rib[1].trace.bare.middle) / 2;
    const vec3 place = point_on_axis(sweeping->order.axis, creal(middle),
                                     (rib->line.across + rib[1].line.across) / 2, cimag(middle));
    if (travel.cause)
        return (cut_fault){travel.cause, place};
    if (!(travel.turn <= 0.99 * MAX_TURN && travel.bow <= MOST_BOW * brief->aim) ||
        (brief->max_step > 0 && travel.step > 0.99 * brief->max_step))
        return (cut_fault){CAUSE_MOTION, place};
    if (turns_at_seam(sweeping, band))
        return (cut_fault){CAUSE_CREASE, place};
    return measure_band(sweeping, band, travel.bow);
}

/* ---- Adding contours ---- */

/* As near to its neighbours' mix as it can stay, so that a change of shape is spread over the band. */
static cut_fault split(sweeper *sweeping, size_t band, cut_fault mended) {
    const double wanted = mended.place[1 - sweeping->order.axis];
    const skin_rib *rib = &sweeping->skin.ribs[band];
    const double width = rib[1].line.across - rib->line.across;
    const contour mixed =
        contours_mix(&rib->line, &rib[1].line, clamp((wanted - rib->line.across) / width, 0.25, 0.75));
    if (!sweeper_slice(sweeping, mixed.across, &sweeping->slice))
        return (cut_fault){.cause = CAUSE_NO_MEMORY};
    const contour_task task = sweeper_task(sweeping, &sweeping->slice, mixed.across);
    const bool ends_pinned = sweeping->brief->crease > 0; /* to the design, which a mix is not */
    if (mended.cause == CAUSE_MOTION && !ends_pinned && contour_passes(&task, &mixed))
        return (cut_fault){skin_insert(&sweeping->skin, band + 1, &mixed), mended.place};
    double stiffness = lesser(0.4 * sweeping->brief->span / width, 1e3);
    contour_fit fit = contour_refit(&task, &mixed, stiffness);
    while (stiffness > 0.5 && (fit.fault.cause || (stiffness > 4 && fit.excess > 0.85))) {
        stiffness /= 4;
        const contour_fit looser = contour_refit(&task, &mixed, stiffness);
        if (!fit.fault.cause && (looser.fault.cause || looser.excess > 0.93 * fit.excess))
            break;
        fit = looser;
    }
    fit.line.across = mixed.across;
    if (!fit.fault.cause)
        fit.fault.cause = skin_insert(&sweeping->skin, band + 1, &fit.line);
    return fit.fault;
}

/* The blade melts a wall's edge from up to half the kerf outside, so its motion carries on past that. If it
 * cannot, it keeps its shape. */
static contour melting_contour(const sweeper *sweeping, const contour *wall, const contour *inner) {
    const double distance = 1.2 * sweeping->brief->melt;
    contour line = contours_mix(wall, inner, -distance / fabs(inner->across - wall->across));
    for (int attempt = 0; attempt < 2; attempt++) {
        trace traced;
        if (trace_contour(&line, &traced) &&
            !blade_fault(sweeping->brief, sweeping->held, &traced.bare, sweeping->side_view))
            return line;
        line.shape = wall->shape;
    }
    return (contour){line.across, wall->start, wall->end, wall->shape};
}

static cut_cause place_melting_contour(sweeper *sweeping, bool at_exit) {
    skin *swept = &sweeping->skin;
    const size_t outer = at_exit ? swept->count - 1 : 0;
    const skin_rib *wall = &swept->ribs[at_exit ? outer - 1 : 1];
    const contour line = melting_contour(sweeping, &wall->line, &wall[at_exit ? -1 : 1].line);
    swept->ribs[outer].line = line;
    return trace_contour(&line, &swept->ribs[outer].trace) ? CAUSE_NONE : CAUSE_STEEP;
}

static bool is_splittable(const sweeper *sweeping, const skin_rib *rib) {
    const cut_brief *brief = sweeping->brief;
    const double thinnest =
        THINNEST * (brief->max_step > 0 ? lesser(brief->aim, brief->max_step) : brief->aim);
    return rib[1].line.across - rib->line.across > thinnest &&
           (brief->max_step > 0 || sweeping->skin.count < MOST_CONTOURS);
}

cut_fault sweeper_subdivide(sweeper *sweeping) {
    skin *swept = &sweeping->skin;
    const size_t outside = sweeping->brief->melt > 0 ? 1 : 0; /* ribs at each end */
    cut_fault fault = {0};
    for (int end = 0; end < 2 && outside && !fault.cause; end++) {
        const contour wall = swept->ribs[end ? swept->count - 1 : 0].line;
        fault.cause = skin_insert(swept, end ? swept->count : 0, &wall);
    }
    bool changed = true;
    for (size_t band = outside; band + 1 + outside < swept->count && !fault.cause;) {
        for (int end = 0; end < 2 && outside && changed && !fault.cause; end++)
            fault.cause = place_melting_contour(sweeping, end == 1);
        changed = false;
        if (fault.cause || swept->ribs[band].passed) {
            band++;
            continue;
        }
        if (deadline_passed(sweeping->brief->due))
            return (cut_fault){.cause = CAUSE_TIMEOUT};
        if (swept->count > sweeping->brief->max_sections)
            return (cut_fault){.cause = CAUSE_TOO_LARGE};
        fault = judge(sweeping, band);
        swept->ribs[band].passed = !fault.cause;
        if (!fault.cause || fault.cause == CAUSE_TILT || !is_splittable(sweeping, &swept->ribs[band]))
            continue;
        fault = split(sweeping, band, fault);
        changed = true;
        band = band > outside ? band - 1 : band;
    }
    return fault;
}
