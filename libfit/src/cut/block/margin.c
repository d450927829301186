#include "cut/block/margin.h"

/* A margin is no steeper than this, which is 72°. A steeper edge would lead the blade far astray. */
static const double STEEPEST = 3;

bool margin_init(design_margin *margin, const relief *design, rectangle footprint, int axis, double run) {
    margin->run = run;
    for (int i = 0; i < MARGIN_LINES; i++) {
        const double along = MIX(footprint.low[axis] + design->hair, footprint.high[axis] - design->hair,
                                 i / (MARGIN_LINES - 1.0));
        if (!slice_take(&margin->lines[i], design, 1 - axis, along, footprint.low[1 - axis],
                        footprint.high[1 - axis]))
            return false;
    }
    return true;
}

void margin_release(design_margin *margin) {
    for (int i = 0; i < MARGIN_LINES; i++)
        slice_release(&margin->lines[i]);
}

/* Straight on from one end of a chord, with the slope of the stretch that leads up to it. */
static margin_point carried_on(const design_margin *margin, const slice *line, const chord *edge,
                               double across) {
    const double end = clamp(across, edge->from, edge->to);
    const double inside = end + copysign(margin->run, end - across);
    const chord *behind = slice_at(line, inside, 0);
    const double height = chord_height(edge, end);
    const double slope = behind ? (height - chord_height(behind, inside)) / (end - inside) : edge->slope;
    const double lean = clamp(slope, -STEEPEST, STEEPEST);
    return (margin_point){vec_of(line->across, height + lean * (across - end)), lean, fabs(across - end)};
}

size_t margin_points(const design_margin *margin, double across, margin_point points[MARGIN_LINES]) {
    size_t count = 0;
    for (const slice *line = margin->lines; line < margin->lines + MARGIN_LINES; line++) {
        if (!line->count || slice_at(line, across, 0))
            continue;
        const size_t next = slice_first_past(line, across);
        const margin_point before =
            carried_on(margin, line, &line->chords[next > 0 ? next - 1 : next], across);
        const margin_point after =
            carried_on(margin, line, &line->chords[next < line->count ? next : next - 1], across);

        /* Over a hole, each edge's line gives way smoothly to the other's. */
        const double way = before.distance / (before.distance + after.distance);
        const double share = way * way * (3 - 2 * way);
        points[count++] =
            (margin_point){MIX(before.point, after.point, share), MIX(before.lean, after.lean, share),
                           lesser(before.distance, after.distance)};
    }
    return count;
}
