#include "surface/fit/follow.h"

#include <string.h>

/* Times that the probes are followed again from a fresh start. */
enum { MOST_BRANCHES = 3 };

/* A chain that breaks a limit counts as at least this far off. */
static const double UNLAWFUL = 1.5;

double station_excess(const station *at, const sweep_brief *brief) {
    return greater(at->fit.peak / (SECTION_SHARE * brief->tolerance), at->fit.lawful ? 0 : UNLAWFUL);
}

size_t follower_worst(const chain_follower *follower) {
    size_t worst = 0;
    for (size_t i = 1; i < follower->sweep->count; i++)
        if (station_excess(follower->sweep->stations[i], follower->brief) >
            station_excess(follower->sweep->stations[worst], follower->brief))
            worst = i;
    return worst;
}

double follower_excess(const chain_follower *follower) {
    return station_excess(follower->sweep->stations[follower_worst(follower)], follower->brief);
}

static double stiffness_at(double distance) {
    return clamp(sqrt(1 / (EVEN_BANDS * distance)), 1, 4);
}

static void solve(chain_follower *follower, station *at, chain_tether tether) {
    at->fit = chain_solve(follower->solver, &follower->sweep->layout, &at->section, tether, at->seams);
    if (at->fit.peak == INFINITY)
        at->fit = chain_seed(follower->solver, &follower->sweep->layout, &at->section, at->seams);
}

/* Where a chain has followed its branch to a dead end, a fresh start is far better, and takes its place. */
static bool starts_afresh(chain_follower *follower, station *at, const station *before) {
    if (!(station_excess(at, follower->brief) > greater(1.2, 1.5 * station_excess(before, follower->brief))))
        return false;
    const chain_fit fresh =
        chain_seed(follower->solver, &follower->sweep->layout, &at->section, follower->anchor);
    if (!(fresh.peak < 0.5 * at->fit.peak && fresh.lawful))
        return false;
    at->fit = fresh;
    memcpy(at->seams, follower->anchor, follower->seams * sizeof(chain_seam));
    return true;
}

/* Outwards from one station, each chain from the one before. Returns the first station that had to start
 * afresh, or else the seed. */
static size_t follow_from(chain_follower *follower, size_t seed) {
    station **stations = follower->sweep->stations;
    size_t broken = seed;
    for (int onward = -1; onward <= 1; onward += 2)
        for (size_t i = seed + onward; i < follower->sweep->count && !deadline_passed(follower->brief->due);
             i += onward) {
            const station *before = stations[i - onward];
            memcpy(stations[i]->seams, before->seams, follower->seams * sizeof(chain_seam));
            solve(follower, stations[i],
                  (chain_tether){before->seams,
                                 stiffness_at(fabs(before->section.w - stations[i]->section.w))});
            if (starts_afresh(follower, stations[i], before) && broken == seed)
                broken = i;
        }
    return broken;
}

/* A branch that was found at a dead end may reach all the way. If none does, the break stays, and is bridged
 * or refused when sections are added across it. */
void follower_follow(chain_follower *follower, size_t seed) {
    station *first = follower->sweep->stations[seed];
    first->fit = chain_seed(follower->solver, &follower->sweep->layout, &first->section, first->seams);
    for (int tries = 0; tries < MOST_BRANCHES; tries++) {
        const size_t broken = follow_from(follower, seed);
        if (broken == seed)
            return;
        seed = broken;
    }
}

void follower_smooth(chain_follower *follower) {
    station **stations = follower->sweep->stations;
    for (size_t i = 0, last = follower->sweep->count - 1; i <= last && !deadline_passed(follower->brief->due);
         i++) {
        const station *a = stations[i ? i - 1 : 1];
        const station *b = stations[i < last ? i + 1 : last - 1];
        const double back = fabs(stations[i]->section.w - a->section.w);
        const double on = fabs(b->section.w - stations[i]->section.w);
        seams_mix(a->seams, b->seams, back / (back + on), follower->sweep->layout.strips, follower->anchor);
        solve(follower, stations[i],
              (chain_tether){follower->anchor, stiffness_at(lesser(back, on)) * (a == b ? 0.5 : 1)});
    }
}

void follower_keep(chain_follower *follower) {
    memcpy(follower->kept_plan, follower->sweep->layout.plan, follower->seams * sizeof *follower->kept_plan);
    for (size_t i = 0; i < follower->sweep->count; i++) {
        memcpy(follower->kept + i * follower->seams, follower->sweep->stations[i]->seams,
               follower->seams * sizeof(chain_seam));
        follower->kept_fits[i] = follower->sweep->stations[i]->fit;
    }
}

void follower_restore(chain_follower *follower) {
    memcpy(follower->sweep->layout.plan, follower->kept_plan, follower->seams * sizeof *follower->kept_plan);
    for (size_t i = 0; i < follower->sweep->count; i++) {
        memcpy(follower->sweep->stations[i]->seams, follower->kept + i * follower->seams,
               follower->seams * sizeof(chain_seam));
        follower->sweep->stations[i]->fit = follower->kept_fits[i];
    }
}
