#include "surface/fit/course.h"

#include <stdlib.h>
#include <string.h>

enum { EVEN_BANDS = 16, MOST_LAYOUTS = 10, MOST_BRANCHES = 3, MOST_POLISHES = 4 };

/* A strip's distance from its section falls as this power of its width. */
static const double ORDER = 5;

/* ---- Probes ---- */

bool course_add_probe(course *c, const brief *b, double w) {
    size_t index = 0;
    while (index < c->count && c->probes[index].w < w - 1e-9)
        index++;
    if (c->count == MAX_PROBES || (index < c->count && c->probes[index].w < w + 1e-9))
        return false;
    section added;
    if (!section_init(&added, &c->family, w, b->corner_angle)) {
        section_release(&added);
        return false;
    }
    memmove(c->probes + index + 1, c->probes + index, (c->count++ - index) * sizeof added);
    c->probes[index] = added;
    return true;
}

/* The seams turn where a section passes a corner of the patch, so there is a probe at each. */
bool course_init(course *c, const brief *b) {
    family *f = &c->family;
    family_find_creases(f, b->corner_angle);
    c->crease_share = 0.6;
    double corners[4];
    for (int k = 0; k < 4; k++) {
        corners[k] = family_edge_height(f, k / 2, k % 2);
        if (corners[k] > f->from + 1e-6 && corners[k] < f->to - 1e-6)
            course_add_probe(c, b, corners[k]);
        else
            corners[k] = -1;
    }
    for (int i = 0; i <= EVEN_BANDS; i++) {
        const double w = i == EVEN_BANDS ? f->to : MIX(f->from, f->to, (double)i / EVEN_BANDS);
        bool taken = false;
        for (int k = 0; k < 4 && i % EVEN_BANDS; k++)
            taken |= fabs(corners[k] - w) < 0.3 / EVEN_BANDS;
        if (!taken && !course_add_probe(c, b, w))
            return false;
    }
    return true;
}

void course_release(course *c) {
    for (size_t i = 0; i < c->count; i++)
        section_release(&c->probes[i]);
    c->count = 0;
}

/* The longest or, with `sign` −1, the shortest that a bay is. */
static double bay_length(const course *c, int bay, double sign) {
    double most = -INFINITY;
    for (size_t i = 0; i < c->count; i++)
        most = greater(most, sign * (c->probes[i].bounds[bay + 1] - c->probes[i].bounds[bay]));
    return sign * most;
}

/* A chain can be shorter or longer than its section by about this share. */
static const double LENGTH_SLACK = 0.003;

int course_least_strips(const course *c, const brief *b) {
    const double longest = b->limits.of.max_length > 0 ? b->limits.of.max_length : INFINITY;
    double count = 0;
    for (int bay = 0; bay < c->probes->bay_count; bay++)
        count += greater(1, ceil(bay_length(c, bay, 1) * (1 - LENGTH_SLACK) / longest));
    return (int)lesser(count, 1e6);
}

int course_most_strips(const course *c, const brief *b) {
    double count = 0;
    for (int bay = 0; bay < c->probes->bay_count; bay++)
        count += floor(bay_length(c, bay, -1) * (1 + LENGTH_SLACK) / (b->limits.of.min_length + 1e-30));
    return (int)lesser(count, 1e6);
}

/* ---- Following the family ---- */

/* A chain that breaks a limit counts as at least this far off. */
static const double UNLAWFUL = 1.5;

double station_excess(const station *at, const brief *b) {
    return greater(at->fit.peak / (SECTION_SHARE * b->tolerance), at->fit.lawful ? 0 : UNLAWFUL);
}

typedef struct {
    const course *course;
    const brief *brief;
    chain_solver *solver;
    sweep *sweep;
    size_t seams;
    seam *anchor, *kept; /* one chain, and one for each station */
    seam_plan *kept_plan;
    chain_fit kept_fits[MAX_PROBES];
    double *needs; /* how wide each strip is, as a share of what it may be */
    double *places;
} follower;

static size_t worst_station(const follower *f) {
    size_t worst = 0;
    for (size_t i = 1; i < f->sweep->count; i++)
        if (station_excess(f->sweep->stations[i], f->brief) >
            station_excess(f->sweep->stations[worst], f->brief))
            worst = i;
    return worst;
}

static double excess_of(const follower *f) {
    return station_excess(f->sweep->stations[worst_station(f)], f->brief);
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
static void follow(follower *f, size_t seed) {
    station *first = f->sweep->stations[seed];
    first->fit = chain_seed(f->solver, &f->sweep->layout, &first->section, first->seams);
    for (int tries = 0; tries < MOST_BRANCHES; tries++) {
        const size_t broken = follow_from(f, seed);
        if (broken == seed)
            return;
        seed = broken;
    }
}

/* Each chain again, now tied to both its neighbours. */
static void smooth(follower *f) {
    station **stations = f->sweep->stations;
    for (size_t i = 0, last = f->sweep->count - 1; i <= last && !deadline_passed(f->brief->due); i++) {
        const station *a = stations[i ? i - 1 : 1], *b = stations[i < last ? i + 1 : last - 1];
        const double back = fabs(stations[i]->section.w - a->section.w),
                     on = fabs(b->section.w - stations[i]->section.w);
        seams_mix(a->seams, b->seams, back / (back + on), f->sweep->layout.strips, f->anchor);
        solve(f, stations[i], (tether){f->anchor, stiffness_at(lesser(back, on)) * (a == b ? 0.5 : 1)});
    }
}

static void keep(follower *f) {
    memcpy(f->kept_plan, f->sweep->layout.plan, f->seams * sizeof *f->kept_plan);
    for (size_t i = 0; i < f->sweep->count; i++) {
        memcpy(f->kept + i * f->seams, f->sweep->stations[i]->seams, f->seams * sizeof(seam));
        f->kept_fits[i] = f->sweep->stations[i]->fit;
    }
}

static void restore(follower *f) {
    memcpy(f->sweep->layout.plan, f->kept_plan, f->seams * sizeof *f->kept_plan);
    for (size_t i = 0; i < f->sweep->count; i++) {
        memcpy(f->sweep->stations[i]->seams, f->kept + i * f->seams, f->seams * sizeof(seam));
        f->sweep->stations[i]->fit = f->kept_fits[i];
    }
}

/* ---- Laying out the seams ---- */

/* Returns their mean. */
static double find_needs(follower *f) {
    const layout *l = &f->sweep->layout;
    double sum = 0;
    for (int k = 0; k < l->strips; k++) {
        double peak = 0, length = 0;
        for (size_t i = 0; i < f->sweep->count; i++) {
            peak = greater(peak, f->sweep->stations[i]->seams[k].peak);
            length = greater(length, f->sweep->stations[i]->seams[k].length);
        }
        f->needs[k] = greater(pow(peak / (SECTION_SHARE * l->tolerance), 1 / ORDER), 0.2);
        if (l->limits.of.max_length > 0)
            f->needs[k] = greater(f->needs[k], length / l->limits.of.max_length);
        sum += f->needs[k];
    }
    return sum / l->strips;
}

/* Shares the strips out so that each gets the same need. `count` old stretches have the needs and the places.
 */
static void lay_out(follower *f, int count) {
    layout *l = &f->sweep->layout;
    const int bays = f->course->probes->bay_count;
    double sums[MAX_CREASES + 1] = {0};
    int shares[MAX_CREASES + 1] = {0};
    for (int k = 0; k < count; k++)
        sums[(int)f->places[k]] += f->needs[k];
    for (int k = 0; k < l->strips; k++) {
        int neediest = k < bays ? k : 0;
        for (int bay = 1; bay < bays && k >= bays; bay++)
            neediest = sums[bay] * shares[neediest] > sums[neediest] * shares[bay] ? bay : neediest;
        shares[neediest]++;
    }
    seam_plan *plan = l->plan;
    for (int bay = 0, old = 0; bay < bays; bay++) {
        while (f->places[old] < bay)
            old++;
        double passed = 0;
        for (int j = 0; j < shares[bay]; j++) {
            const double wanted = sums[bay] * j / shares[bay];
            for (; passed + f->needs[old] < wanted; old++)
                passed += f->needs[old];
            *plan++ = (seam_plan){
                .place = MIX(f->places[old], f->places[old + 1], (wanted - passed) / f->needs[old])};
        }
    }
    plan->place = bays;
    for (plan = l->plan; plan < l->plan + l->strips; plan++)
        plan->longest = (plan[1].place - plan->place) * bay_length(f->course, (int)plan->place, 1);
}

static void lay_out_evenly(follower *f) {
    const int bays = f->course->probes->bay_count;
    for (int bay = 0; bay <= bays; bay++) {
        f->places[bay] = bay;
        f->needs[bay] = bay < bays ? bay_length(f->course, bay, 1) + 1e-30 : 0;
    }
    lay_out(f, bays);
}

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
    lay_out_evenly(f);
    size_t seed = richest_station(f);
    double best = INFINITY;
    for (int round = 0, idle = 0; round < MOST_LAYOUTS && idle < 3; round++) {
        follow(f, seed);
        if (excess_of(f) < 3)
            smooth(f);
        const double excess = excess_of(f), evened = pow(find_needs(f), ORDER);
        idle = excess < 0.97 * best ? 0 : idle + 1;
        if (excess < best || round == 0) {
            best = excess;
            keep(f);
        }
        const bool settled = excess < 1 && (excess < 0.6 || excess < 1.25 * evened || round > 2);
        const size_t worst = worst_station(f);
        if (settled || excess == INFINITY || lesser(best, evened) > 1.2 + 40.0 / (1 + 3 * round * round) ||
            (l->strips == 1 && worst == seed) || deadline_passed(f->brief->due))
            break;
        seed = worst;
        for (int k = 0; k <= l->strips; k++)
            f->places[k] = l->plan[k].place;
        lay_out(f, l->strips);
    }
    restore(f);
}

/* ---- Fits that are far within the tolerance ---- */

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
        smooth(f);
        if (excess_of(f) <= 1 && peak_of(f) <= peak) {
            keep(f);
        } else {
            l->level = level;
            restore(f);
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
        smooth(f);
    if (excess_of(f) > 1 || peak_of(f) > peak + 2 * idle)
        restore(f);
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
        if (excess_of(&f) <= 1) {
            polish(&f);
            simplify(&f);
        }
        *excess = excess_of(&f);
    }
    free(f.anchor);
    free(f.kept_plan);
    free(f.needs);
    return !ok ? ELASTICA_NO_MEMORY : deadline_passed(b->due) ? ELASTICA_TIMEOUT : ELASTICA_OK;
}
