#include "surface/fit/follow.h"

#include <string.h>

/* Times that the probes are followed again from a fresh start. */
enum { MOST_BRANCHES = 3 };

/* A chain that breaks a limit counts as at least this far off. */
static const double UNLAWFUL = 1.5;

double station_excess(const station *at, const brief *b) {
    return greater(at->fit.peak / (SECTION_SHARE * b->tolerance), at->fit.lawful ? 0 : UNLAWFUL);
}

size_t follower_worst(const follower *f) {
    size_t worst = 0;
    for (size_t i = 1; i < f->sweep->count; i++)
        if (station_excess(f->sweep->stations[i], f->brief) >
            station_excess(f->sweep->stations[worst], f->brief))
            worst = i;
    return worst;
}

double follower_excess(const follower *f) {
    return station_excess(f->sweep->stations[follower_worst(f)], f->brief);
}

static double stiffness_at(double distance) {
    return clamp(sqrt(1 / (EVEN_BANDS * distance)), 1, 4);
}

static void solve(follower *f, station *at, tether t) {
    at->fit = chain_solve(f->solver, &f->sweep->layout, &at->section, t, at->seams);
    if (at->fit.peak == INFINITY)
        at->fit = chain_seed(f->solver, &f->sweep->layout, &at->section, at->seams);
}

/* Where a chain has followed its branch to a dead end, a fresh start is far better, and takes its place. */
static bool starts_afresh(follower *f, station *at, const station *before) {
    if (!(station_excess(at, f->brief) > greater(1.2, 1.5 * station_excess(before, f->brief))))
        return false;
    const chain_fit fresh = chain_seed(f->solver, &f->sweep->layout, &at->section, f->anchor);
    if (!(fresh.peak < 0.5 * at->fit.peak && fresh.lawful))
        return false;
    at->fit = fresh;
    memcpy(at->seams, f->anchor, f->seams * sizeof(seam));
    return true;
}

/* Outwards from one station, each chain from the one before. Returns the first station that had to start
 * afresh, or else the seed. */
static size_t follow_from(follower *f, size_t seed) {
    station **stations = f->sweep->stations;
    size_t broken = seed;
    for (int onward = -1; onward <= 1; onward += 2)
        for (size_t i = seed + onward; i < f->sweep->count && !deadline_passed(f->brief->due); i += onward) {
            const station *before = stations[i - onward];
            memcpy(stations[i]->seams, before->seams, f->seams * sizeof(seam));
            solve(f, stations[i],
                  (tether){before->seams, stiffness_at(fabs(before->section.w - stations[i]->section.w))});
            if (starts_afresh(f, stations[i], before) && broken == seed)
                broken = i;
        }
    return broken;
}

/* A branch that was found at a dead end may reach all the way. If none does, the break stays, and is bridged
 * or refused when sections are added across it. */
void follower_follow(follower *f, size_t seed) {
    station *first = f->sweep->stations[seed];
    first->fit = chain_seed(f->solver, &f->sweep->layout, &first->section, first->seams);
    for (int tries = 0; tries < MOST_BRANCHES; tries++) {
        const size_t broken = follow_from(f, seed);
        if (broken == seed)
            return;
        seed = broken;
    }
}

void follower_smooth(follower *f) {
    station **stations = f->sweep->stations;
    for (size_t i = 0, last = f->sweep->count - 1; i <= last && !deadline_passed(f->brief->due); i++) {
        const station *a = stations[i ? i - 1 : 1], *b = stations[i < last ? i + 1 : last - 1];
        const double back = fabs(stations[i]->section.w - a->section.w),
                     on = fabs(b->section.w - stations[i]->section.w);
        seams_mix(a->seams, b->seams, back / (back + on), f->sweep->layout.strips, f->anchor);
        solve(f, stations[i], (tether){f->anchor, stiffness_at(lesser(back, on)) * (a == b ? 0.5 : 1)});
    }
}

void follower_keep(follower *f) {
    memcpy(f->kept_plan, f->sweep->layout.plan, f->seams * sizeof *f->kept_plan);
    for (size_t i = 0; i < f->sweep->count; i++) {
        memcpy(f->kept + i * f->seams, f->sweep->stations[i]->seams, f->seams * sizeof(seam));
        f->kept_fits[i] = f->sweep->stations[i]->fit;
    }
}

void follower_restore(follower *f) {
    memcpy(f->sweep->layout.plan, f->kept_plan, f->seams * sizeof *f->kept_plan);
    for (size_t i = 0; i < f->sweep->count; i++) {
        memcpy(f->sweep->stations[i]->seams, f->kept + i * f->seams, f->seams * sizeof(seam));
        f->sweep->stations[i]->fit = f->kept_fits[i];
    }
}
