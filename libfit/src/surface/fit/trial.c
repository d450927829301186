/* One number of strips on the probes of a course. */
#include "surface/fit/spacing.h"

#include <stdlib.h>

/* Bounds on work: spacings of the seams that are tried, and times that the level is lowered. */
enum { MOST_LAYOUTS = 10, MOST_POLISHES = 4 };

/* The section that bends the most for its length says the most about the forces. */
static size_t richest_station(const follower *f) {
    size_t richest = 0;
    double most = 0;
    for (size_t i = 0; i < f->sweep->count; i++) {
        const section *c = &f->sweep->stations[i]->section;
        double turning = 0;
        for (size_t j = 1; j < c->count; j++)
            turning += vec_length(c->nodes[j].tangent - c->nodes[j - 1].tangent);
        if (turning * c->length > most)
            most = turning * c->length, richest = i;
    }
    return richest;
}

/* Each round starts from the station that was worst in the last, which may find it a better branch. */
static void search_layouts(follower *f) {
    layout *l = &f->sweep->layout;
    spacing_start(f);
    size_t seed = richest_station(f);
    double best = INFINITY;
    for (int round = 0, idle = 0; round < MOST_LAYOUTS && idle < 3; round++) {
        follower_follow(f, seed);
        if (follower_excess(f) < 3)
            follower_smooth(f);
        const double excess = follower_excess(f), evened = spacing_assess(f);
        idle = excess < 0.97 * best ? 0 : idle + 1;
        if (excess < best || round == 0) {
            best = excess;
            follower_keep(f);
        }
        const bool settled = excess < 1 && (excess < 0.6 || excess < 1.25 * evened || round > 2);
        const size_t worst = follower_worst(f);
        if (settled || excess == INFINITY || lesser(best, evened) > 1.2 + 40.0 / (1 + 3 * round * round) ||
            (l->strips == 1 && worst == seed) || deadline_passed(f->brief->due))
            break;
        seed = worst;
        spacing_improve(f);
    }
    follower_restore(f);
}

static double peak_of(const follower *f) {
    double peak = 0;
    for (size_t i = 0; i < f->sweep->count; i++)
        peak = greater(peak, f->sweep->stations[i]->fit.peak);
    return peak;
}

/* What steadies the motion costs a share of the level, so an exact fit is reached by lowering that. */
static void polish(follower *f) {
    layout *l = &f->sweep->layout;
    if (l->strips > 1 && l->limits.blade_length > 0)
        return; /* calm blades are the better use for what is left of the tolerance */
    for (int round = 0; round < MOST_POLISHES && peak_of(f) < 0.25 * l->level && l->level > 1e-9; round++) {
        const double level = l->level, peak = peak_of(f);
        l->level = greater(peak, 1e-9);
        follower_smooth(f);
        if (follower_excess(f) <= 1 && peak_of(f) <= peak) {
            follower_keep(f);
        } else {
            l->level = level;
            follower_restore(f);
            return;
        }
    }
}

/* A strip whose force, or whose bend as well, moves no point by more than `idle` becomes arcs, or lines. */
static void simplify(follower *f) {
    layout *l = &f->sweep->layout;
    const double peak = peak_of(f), idle = lesser(0.02 * l->tolerance, 3 * peak + 1e-7);
    bool changed = false;
    for (int k = 0; k < l->strips; k++) {
        double by_force = 0, by_bend = 0;
        for (size_t i = 0; i < f->sweep->count; i++) {
            const seam *s = &f->sweep->stations[i]->seams[k];
            by_force = greater(by_force,
                               s->length * (fabs(s->shape.b) / 125 + fabs(s->shape.a * s->shape.m) / 1500));
            by_bend = greater(by_bend, s->length * fabs(s->shape.m) / 8);
        }
        l->plan[k].form = by_force > idle ? FORM_ANY : by_bend > idle ? FORM_ARC : FORM_LINE;
        changed |= l->plan[k].form != FORM_ANY;
    }
    if (changed)
        follower_smooth(f);
    if (follower_excess(f) > 1 || peak_of(f) > peak + 2 * idle)
        follower_restore(f);
}

elastica_status course_fit(const course *c, const brief *b, int strips, sweep *s, double *excess) {
    if (!sweep_init(s, &c->family, b, strips, c->crease_share * b->crease))
        return ELASTICA_NO_MEMORY;
    follower f = {.course = c, .brief = b, .solver = s->solver, .sweep = s, .seams = strips + 1};
    f.anchor = malloc((c->count + 1) * f.seams * sizeof *f.anchor);
    f.kept_plan = malloc(f.seams * sizeof *f.kept_plan);
    f.needs = malloc(2 * f.seams * sizeof *f.needs);
    bool ok = f.anchor && f.kept_plan && f.needs;
    for (size_t i = 0; i < c->count && ok; i++) {
        station *added = sweep_insert(s, i);
        if ((ok = added))
            added->section = c->probes[i], added->probe = true;
    }
    if (ok) {
        f.kept = f.anchor + f.seams, f.places = f.needs + f.seams;
        search_layouts(&f);
        if (follower_excess(&f) <= 1) {
            polish(&f);
            simplify(&f);
        }
        *excess = follower_excess(&f);
    }
    free(f.anchor);
    free(f.kept_plan);
    free(f.needs);
    return !ok ? ELASTICA_NO_MEMORY : deadline_passed(b->due) ? ELASTICA_TIMEOUT : ELASTICA_OK;
}
