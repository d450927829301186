/* One number of strips on the probes of a course. */
#include "surface/fit/spacing.h"

#include <stdlib.h>

/* Bounds on work: spacings of the seams that are tried, and times that the level is lowered. */
enum { MOST_LAYOUTS = 10, MOST_POLISHES = 4 };

/* One number of strips may take this share of a search's allowance, so that a few are tried. */
static const double ATTEMPT_SHARE = 0.3;

/* The section that bends the most for its length says the most about the forces. */
static size_t richest_station(const chain_follower *follower) {
    size_t richest = 0;
    double most = 0;
    for (size_t i = 0; i < follower->sweep->count; i++) {
        const plane_section *section = &follower->sweep->stations[i]->section;
        double turning = 0;
        for (size_t j = 1; j < section->count; j++)
            turning += vec_length(section->nodes[j].tangent - section->nodes[j - 1].tangent);
        if (turning * section->length > most) {
            most = turning * section->length;
            richest = i;
        }
    }
    return richest;
}

/* Each round starts from the station that was worst in the last, which may find it a better branch. */
static void search_layouts(chain_follower *follower) {
    chain_layout *layout = &follower->sweep->layout;
    spacing_start(follower);
    size_t seed = richest_station(follower);
    double best = INFINITY;
    for (int round = 0, idle = 0; round < MOST_LAYOUTS && idle < 3; round++) {
        follower_follow(follower, seed);
        if (follower_excess(follower) < 3)
            follower_smooth(follower);
        const double excess = follower_excess(follower);
        const double evened = spacing_assess(follower);
        idle = excess < 0.97 * best ? 0 : idle + 1;
        if (excess < best || round == 0) {
            best = excess;
            follower_keep(follower);
        }
        const bool settled = excess < 1 && (excess < 0.6 || excess < 1.25 * evened || round > 2);
        const size_t worst = follower_worst(follower);
        if (settled || excess == INFINITY || lesser(best, evened) > 1.2 + 40.0 / (1 + 3 * round * round) ||
            (layout->strips == 1 && worst == seed) || deadline_passed(follower->brief->due))
            break;
        seed = worst;
        spacing_improve(follower);
    }
    follower_restore(follower);
}

static double peak_of(const chain_follower *follower) {
    double peak = 0;
    for (size_t i = 0; i < follower->sweep->count; i++)
        peak = greater(peak, follower->sweep->stations[i]->fit.peak);
    return peak;
}

/* What steadies the motion costs a share of the level, so an exact fit is reached by lowering that. */
static void polish(chain_follower *follower) {
    chain_layout *layout = &follower->sweep->layout;
    if (layout->strips > 1 && layout->limits.blade_length > 0)
        return; /* calm blades are the better use for what is left of the tolerance */
    for (int round = 0;
         round < MOST_POLISHES && peak_of(follower) < 0.25 * layout->level && layout->level > 1e-9; round++) {
        const double level = layout->level;
        const double peak = peak_of(follower);
        layout->level = greater(peak, 1e-9);
        follower_smooth(follower);
        if (follower_excess(follower) <= 1 && peak_of(follower) <= peak) {
            follower_keep(follower);
        } else {
            layout->level = level;
            follower_restore(follower);
            return;
        }
    }
}

/* A strip whose force, or whose bend as well, moves no point by more than `idle` becomes arcs, or lines. */
static void simplify(chain_follower *follower) {
    chain_layout *layout = &follower->sweep->layout;
    const double peak = peak_of(follower);
    const double idle = lesser(0.02 * layout->tolerance, 3 * peak + 1e-7);
    bool changed = false;
    for (int k = 0; k < layout->strips; k++) {
        double by_force = 0;
        double by_bend = 0;
        for (size_t i = 0; i < follower->sweep->count; i++) {
            const chain_seam *seam = &follower->sweep->stations[i]->seams[k];
            by_force = greater(by_force, seam->length * (fabs(seam->shape.b) / 125 +
                                                         fabs(seam->shape.a * seam->shape.m) / 1500));
            by_bend = greater(by_bend, seam->length * fabs(seam->shape.m) / 8);
        }
        layout->plan[k].form = by_force > idle ? FORM_ANY : by_bend > idle ? FORM_ARC : FORM_LINE;
        changed |= layout->plan[k].form != FORM_ANY;
    }
    if (changed)
        follower_smooth(follower);
    if (follower_excess(follower) > 1 || peak_of(follower) > peak + 2 * idle)
        follower_restore(follower);
}

elastica_status course_fit(const sweep_course *course, const sweep_brief *brief, int strips,
                           strip_sweep *sweep, double *excess) {
    if (!sweep_init(sweep, &course->family, brief, strips, course->crease_share * brief->crease))
        return ELASTICA_NO_MEMORY;
    chain_follower follower = {
        .course = course, .brief = brief, .solver = sweep->solver, .sweep = sweep, .seams = strips + 1};
    follower.anchor = malloc((course->count + 1) * follower.seams * sizeof *follower.anchor);
    follower.kept_plan = malloc(follower.seams * sizeof *follower.kept_plan);
    follower.needs = malloc(2 * follower.seams * sizeof *follower.needs);
    bool ok = follower.anchor && follower.kept_plan && follower.needs;
    for (size_t i = 0; i < course->count && ok; i++) {
        station *added = sweep_insert(sweep, i);
        if ((ok = added)) {
            added->section = course->probes[i];
            added->probe = true;
        }
    }
    if (ok) {
        follower.kept = follower.anchor + follower.seams;
        follower.places = follower.needs + follower.seams;
        chain_solver_allow(sweep->solver, brief->allowance > 0 ? ATTEMPT_SHARE * brief->allowance : INFINITY);
        search_layouts(&follower);
        chain_solver_allow(sweep->solver, INFINITY);
        if (follower_excess(&follower) <= 1) {
            polish(&follower);
            simplify(&follower);
        }
        *excess = follower_excess(&follower);
    }
    free(follower.anchor);
    free(follower.kept_plan);
    free(follower.needs);
    return !ok ? ELASTICA_NO_MEMORY : deadline_passed(brief->due) ? ELASTICA_TIMEOUT : ELASTICA_OK;
}
