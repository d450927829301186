/* Brings pieces within the limits, one at a time, while those that obey them go on doing so. */
#include "segment/window.h"

#include <stdint.h>
#include <string.h>

/* Pieces that are moved together: one, and two neighbours on each side. */
enum { WIDTH = 5 };

/* How often the pieces at one place may be halved before the limits count as out of reach. */
enum { MOST_HALVINGS = 6 };

/* Remedies that keep succeeding can still go round in circles. A piece with a few inflections needs one each.
 */
enum { MENDS_PER_PART = 8 };

/* The t of a piece's first inflection away from its ends, or else its middle. */
static double place_to_split(const cutter *c, const bare_piece *r) {
    enum { LOOKS = 64 };
    if (!c->limits.of.no_inflection)
        return 0;
    double low = -0.5 + 1e-4;
    const bool left = piece_at(r, low).curvature > 0;
    for (int i = 1; i <= LOOKS; i++) {
        double high = -0.5 + lesser((double)i / LOOKS, 1 - 1e-4);
        if ((piece_at(r, high).curvature > 0) != left) {
            for (int bit = 0; bit < 50; bit++)
                *((piece_at(r, (low + high) / 2).curvature > 0) == left ? &low : &high) = (low + high) / 2;
            return low;
        }
        low = high;
    }
    return 0;
}

static void exempt_others(const cutter *c, window *w, int kept) {
    for (int i = 0; i < w->count; i++)
        w->exempt[i] = i != kept && limits_broken_by(&c->limits, &w->pieces[i].bare);
}

static void split(const cutter *c, window *w, int index) {
    window_split(w, index, place_to_split(c, &w->pieces[index].bare));
    w->pieces[index].joint = c->continuity;
}

typedef enum { AS_IT_IS, AS_AN_ARC, ONE_FEWER, TWO_FEWER, REDRAFTED, HALVED, ONE_MORE, REMEDIES } remedy;

static bool apply(const cutter *c, window *w, int index, remedy how) {
    const int change = how == ONE_FEWER ? -1 : how == TWO_FEWER ? -2 : how == ONE_MORE;
    if (how == AS_AN_ARC)
        w->pieces[index].bare.shape.a = w->pieces[index].bare.shape.b = 0;
    if (how == HALVED) {
        w->exempt[index] = false;
        split(c, w, index);
    }
    if (how == AS_IT_IS || how == AS_AN_ARC || how == HALVED)
        return true;
    if (w->count + change < 1 || (change < 0 && !(c->limits.of.min_length > 0)))
        return false;
    return window_redraft(c, w, w->count + change, INFINITY);
}

/* Tries each remedy on the window around a piece. The fewest pieces come first. */
static bool mend(cutter *c, run *r, size_t *index) {
    window old = window_around(r, index, WIDTH);
    const int place = (int)(*index - old.first);
    exempt_others(c, &old, place);
    for (remedy how = 0; how < REMEDIES; how++) {
        window w = old;
        if (apply(c, &w, place, how) &&
            window_solve(c, &w, how == AS_IT_IS || how == HALVED ? AIM_TRY : AIM_FIT, c->tolerance)) {
            window_commit(c, r, &w);
            *index = old.first;
            return true;
        }
    }
    return false;
}

/* Shorter pieces have more freedom, and without a blade are in the end stable and free of inflections. */
static bool halve(cutter *c, run *r, size_t *index) {
    window w = window_around(r, index, WIDTH);
    const int place = (int)(*index - w.first);
    if (w.pieces[place].bare.length < 2 * c->limits.of.min_length)
        return false;
    split(c, &w, place);
    memset(w.exempt, true, sizeof w.exempt);
    if (!window_solve(c, &w, AIM_JOIN, c->tolerance) && !window_solve(c, &w, AIM_TRY, c->tolerance))
        return false;
    window_commit(c, r, &w);
    *index = w.first;
    return true;
}

static size_t next_broken(const cutter *c, const run *r, size_t from) {
    while (from < r->pieces.count && !limits_broken_by(&c->limits, &r->pieces.at[from].bare))
        from++;
    return from;
}

bool run_is_confined(const cutter *c, const run *r) {
    return next_broken(c, r, 0) == r->pieces.count;
}

bool run_confine(cutter *c, run *r) {
    int halvings = 0;
    const double cuts = c->limits.of.max_length > 0 ? (r->to - r->from) / c->limits.of.max_length : 0;
    size_t spare = MENDS_PER_PART * (r->pieces.count + (size_t)cuts + 2);
    for (size_t i = 0; (i = next_broken(c, r, r->ring ? 0 : i)) < r->pieces.count;) {
        if (!cutter_going(c) || spare-- == 0)
            return false;
        if (mend(c, r, &i))
            halvings = halvings > 0 ? halvings - 1 : 0;
        else if ((halvings += 2) > 2 * MOST_HALVINGS || !halve(c, r, &i))
            return false;
    }
    return true;
}
