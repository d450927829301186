#include "cut/layout/seams.h"

/* For what lies between two marks: a share of the tolerance, and of the crease. */
static const double UNSEEN_GAP = 0.02;
static const double UNSEEN_CREASE = 0.02;

seam_fit seam_between(const cut_brief *brief, const cut_block *low, const cut_block *high, int axis) {
    seam_fit fit = {0};
    const double wall = low->order.footprint.high[axis];
    if (wall != high->order.footprint.low[axis])
        return fit;
    const wall_profile *first = &low->walls[axis][1];
    const wall_profile *second = &high->walls[axis][0];
    const long end = (long)lesser(first->first + (long)first->count, second->first + (long)second->count);
    for (long mark = (long)greater(first->first, second->first); mark < end; mark++) {
        const wall_mark *a = &first->marks[mark - first->first];
        const wall_mark *b = &second->marks[mark - second->first];
        if (!a->on_design || !b->on_design)
            continue;
        const vec3 place = point_on_axis(axis, wall, mark * seam_pitch(brief), a->design_height);

        /* Edges that climb differently part further before the next mark. Both climbing, they are nearer to
         * each other than their heights are. */
        const double climbs[2] = {a->normal[1 - axis] / a->normal[2], b->normal[1 - axis] / b->normal[2]};
        const double parting = fabs(climbs[0] - climbs[1]) * seam_pitch(brief) / 2 + a->step + b->step;
        const double gap =
            (fabs(a->height - b->height) + parting) / hypot(1, lesser(fabs(climbs[0]), fabs(climbs[1])));
        extreme_offer(&fit.gap, gap + UNSEEN_GAP * brief->aim, place);
        if (vec3_angle(a->design_normal, b->design_normal) <= brief->corner_angle)
            extreme_offer(&fit.crease,
                          (vec3_angle(a->normal, b->normal) + a->turn + b->turn) * (1 + UNSEEN_CREASE),
                          place);
    }
    return fit;
}
