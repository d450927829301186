#include "cut/block/skin.h"

#include "surface/design/patch.h"

#include <string.h>

/* As for a strip: a band is checked at its quarters, at both clamps and at the ends and middle of the piece.
 */
enum { TRAVEL_STEPS = 4, WATCHED = 5 };

cut_cause skin_insert(skin *swept, size_t index, const contour *line) {
    skin_rib added = {.line = *line};
    if (!trace_contour(line, &added.trace))
        return CAUSE_STEEP;
    if (!make_room((void *)&swept->ribs, swept->count, &swept->capacity, sizeof added))
        return CAUSE_NO_MEMORY;
    memmove(swept->ribs + index + 1, swept->ribs + index, (swept->count - index) * sizeof added);
    swept->ribs[index] = added;
    swept->count++;
    for (size_t i = index > 2 ? index - 2 : 0; i <= index + 1 && i < swept->count; i++)
        swept->ribs[i].passed = false;
    return CAUSE_NONE;
}

size_t skin_band_at(const skin *swept, double across) {
    return interval_of(&swept->ribs->line.across, sizeof *swept->ribs, swept->count, across);
}

/* The point of a trace at a step, by its chord. */
static vec chord_point(const trace *traced, double step) {
    const int i = (int)clamp(step, 0, TRACE_STEPS - 1);
    return MIX(traced->states[i].point, traced->states[i + 1].point, step - i);
}

/* Seen along the blade, the band is a line that runs by its width and rises by the blade's motion. The
 * outermost bands run on. */
static sounding sound_band(const skin *swept, size_t band, const witness *point, int *near) {
    const skin_rib *from = &swept->ribs[band];
    const skin_rib *to = from + 1;
    const double width = to->line.across - from->line.across;
    const double share = clamp((point->across - from->line.across) / width, 0, 1);
    const foot on = foot_between(&from->trace, &to->trace, share, vec_of(point->along, point->height), near);
    const double rise =
        vec_cross(on.tangent, chord_point(&to->trace, on.step) - chord_point(&from->trace, on.step));
    const vec run = vec_of(width, rise);
    const vec arm = vec_of(point->across - from->line.across, on.distance + share * rise);
    const double nearest = clamp(vec_dot(arm, run) / vec_square(run), band == 0 ? -INFINITY : 0,
                                 band + 2 == swept->count ? INFINITY : 1);
    const double length = vec_length(run);
    const vec up = vec_left(on.tangent) * (width / length);
    return (sounding){copysign(vec_length(arm - nearest * run), -on.distance),
                      {creal(up), -rise / length, cimag(up), 0}};
}

sounding skin_sound(const skin *swept, size_t band, const witness *point, int *near) {
    sounding found = sound_band(swept, band, point, near);
    double distance = fabs(found.depth);
    for (size_t i = band; i > 0 && point->across - swept->ribs[i].line.across < distance; i--)
        distance = lesser(distance, fabs(sound_band(swept, i - 1, point, near).depth));
    for (size_t i = band + 1; i + 1 < swept->count && swept->ribs[i].line.across - point->across < distance;
         i++)
        distance = lesser(distance, fabs(sound_band(swept, i, point, near).depth));
    found.depth = copysign(distance, found.depth);
    return found;
}

static double bow_of(const skin_rib *from, const skin_rib *to) {
    const contour middle = contours_mix(&from->line, &to->line, 0.5);
    trace traced;
    if (!trace_contour(&middle, &traced))
        return INFINITY;
    double bow = 0;
    for (int i = 1; i < TRACE_STEPS; i++) {
        const vec straight = (from->trace.states[i].point + to->trace.states[i].point) / 2;
        bow = greater(bow, fabs(vec_cross(traced.states[i].tangent, straight - traced.states[i].point)));
    }
    return 1.1 * bow; /* it may peak off the middle */
}

static double middle_curvature(mounting held, const contour *line) {
    const bare_piece piece = contour_piece(line);
    return mounted_blade(held, &piece).shape.m;
}

/* A blade is least stable as an even S, when an inflection passes its middle. That moment is short, so it is
 * looked for, by false position. */
static cut_cause fault_as_an_s(const cut_brief *brief, mounting held, rectangle block, contour from,
                               contour to) {
    double before = middle_curvature(held, &from);
    double after = middle_curvature(held, &to);
    if (!(before * after < 0))
        return CAUSE_NONE;
    contour between = from;
    for (int round = 0; round < 4 && before * after < 0; round++) {
        between = contours_mix(&from, &to, before / (before - after));
        const double curvature = middle_curvature(held, &between);
        if (curvature * before > 0) {
            from = between;
            before = curvature;
        } else {
            to = between;
            after = curvature;
        }
    }
    const bare_piece piece = contour_piece(&between);
    return blade_fault(brief, held, &piece, block);
}

/* Path lengths are summed, so that a clamp which swings out and back is seen. */
band_travel travel_between(const cut_brief *brief, mounting held, rectangle block, const skin_rib *from,
                           const skin_rib *to) {
    band_travel travel = {.bow = bow_of(from, to)};
    const double stride = (to->line.across - from->line.across) / TRAVEL_STEPS;
    cut_brief on_the_way = *brief;
    if (from->line.shape.m * to->line.shape.m <= 0)
        on_the_way.limits.no_inflection = false; /* it passes through straight */
    piece_state before[WATCHED];
    double turns[WATCHED] = {0};
    double steps[WATCHED] = {0};
    for (int i = 0; i <= TRAVEL_STEPS && !travel.cause; i++) {
        const contour line = contours_mix(&from->line, &to->line, (double)i / TRAVEL_STEPS);
        const bare_piece piece = contour_piece(&line);
        travel.cause = blade_fault(i % TRAVEL_STEPS ? &on_the_way : brief, held, &piece, block);
        double ends[2];
        mounting_reach(held, piece.length, ends);
        piece_state states[WATCHED];
        piece_sample(&piece, (double[]){ends[0], -0.5, 0, 0.5, ends[1]}, WATCHED, states);
        for (int k = 0; k < WATCHED && i > 0; k++) {
            turns[k] += fabs(vec_turn(before[k].tangent, states[k].tangent));
            steps[k] += hypot(stride, vec_length(states[k].point - before[k].point));
            travel.turn = greater(travel.turn, turns[k]);
            travel.step = greater(travel.step, steps[k]);
        }
        memcpy(before, states, sizeof before);
    }
    if (!travel.cause)
        travel.cause = fault_as_an_s(&on_the_way, held, block, from->line, to->line);
    return travel;
}
