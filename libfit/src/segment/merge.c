/* Joints that leave the path and slide along it make parts about a third longer. A window of k parts is
 * replaced by k − 1 wherever that fits. */
#include "segment/window.h"

#include <string.h>

/* The fifth roots of the sketches' deviations add up to the number of parts that the window needs, if its
 * joints were free of each other. Beyond this share of the parts at hand, it is not worth a solve. */
static const double MOST_LOAD = 1.05;

/* Neighbours can make up for a merged pair that deviates by this many tolerances. */
static const double MOST_PAIR_EXCESS = 3;

static bool plausible(const cutter *c, const window *w) {
    double load = 0;
    for (int i = 0; i < w->count; i++)
        load += pow(w->drafts[i].deviation / c->tolerance, 0.2);
    return load <= MOST_LOAD * w->count;
}

static bool merge_evenly(cutter *c, window *w) {
    window_redraft(c, w, w->count - 1);
    return plausible(c, w) && window_solve(c, w, AIM_FIT, c->tolerance);
}

/* Keeps the other joints, which may sit where the path's curvature jumps. */
static bool merge_pair(cutter *c, window *w, int first) {
    part *pair = w->drafts + first;
    const hold joint = pair[1].joint;
    *pair = sketch(c, pair[0].from, pair[1].to, ELASTICA_ENDS_FREE);
    pair->joint = joint;
    memmove(pair + 1, pair + 2, (size_t)(--w->count - first - 1) * sizeof *pair);
    return pair->deviation < MOST_PAIR_EXCESS * c->tolerance && window_solve(c, w, AIM_FIT, c->tolerance);
}

static bool too_long(const cutter *c, const window *w) {
    const double cap = c->limits.of.max_length;
    return cap > 0 && w->to - w->from > (w->count - 1) * (cap + 4 * c->tolerance);
}

/* `first` counts the parts passed, which on a ring goes on across its rotations. */
static void sweep(cutter *c, run *r, size_t width, bool pairs) {
    size_t index = 0;
    bool tried = false; /* this very window */
    size_t last_first = 0;
    for (size_t passed = 0; r->parts.count > 1 && passed + !r->ring < r->parts.count && cutter_going(c);) {
        window w = window_around(r, &index, width);
        const bool repeat = !pairs && tried && !r->ring && w.first == last_first;
        const int pair = (int)(index - w.first);
        const bool merged = !repeat && !too_long(c, &w) &&
                            (pairs ? pair + 1 < w.count && merge_pair(c, &w, pair) : merge_evenly(c, &w));
        tried = !merged, last_first = w.first;
        if (merged) {
            window_commit(c, r, &w);
            passed -= passed > 0 && r->ring;
            index = index < r->parts.count ? index : r->parts.count - 1;
        } else {
            passed++;
            index = (index + 1) % r->parts.count;
        }
    }
}

void run_merge(cutter *c, run *r, bool keep_joints) {
    if (r->parts.count == 2 && !r->ring && !c->thorough)
        return; /* one part is what the seed tried first */
    sweep(c, r, 4, true);
    if (c->thorough || !keep_joints)
        sweep(c, r, 5, false);
    if (!c->thorough)
        return;
    sweep(c, r, 6, true);
    sweep(c, r, 3, false);
    sweep(c, r, MAX_LINKS, false);
}
