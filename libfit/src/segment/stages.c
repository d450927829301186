/* The order of the stages. Each is simplest without the later ones' demands, and an answer that already
 * obeys the limits is the same with or without them. */
#include "curve/deviation.h"
#include "segment/primitives.h"
#include "segment/window.h"

static void end_seed(run *r) {
    if (r->parts.count && !r->ring)
        r->parts.at[r->parts.count - 1].joint = HOLD_NOTHING;
}

static void reduce(cutter *c, run *r, hold continuity, bool at_primitives) {
    end_seed(r);
    run_merge(c, r, at_primitives);
    if (!run_is_smooth(r, continuity)) {
        c->continuity = continuity;
        run_smooth(c, r);
        run_merge(c, r, false);
    }
}

/* Takes the rival's parts if they are fewer, or as many and at the path's lines and arcs. */
static void compete(cutter *c, run *r, run *rival, hold continuity, bool at_primitives) {
    reduce(c, rival, continuity, at_primitives);
    if (run_is_smooth(rival, continuity) &&
        (rival->parts.count < r->parts.count + at_primitives || !run_is_smooth(r, continuity))) {
        const run kept = *r;
        *r = *rival, *rival = kept;
    }
}

/* The plain seed cannot fail. It competes with one that reaches further, and with one that follows the
 * path's lines and arcs. */
static void fit_freely(cutter *c, run *r) {
    const hold continuity = c->continuity;
    if (r->ring)
        r->ends[0] = r->ends[1] = run_break(c, r, r->from);
    run far = *r, simple = *r;
    c->continuity = HOLD_TANGENT;
    run_seed(c, r, r->to, r->ends[1]);
    reduce(c, r, continuity, false);
    c->continuity = continuity;
    if ((c->thorough || c->limits.of.max_length > 0) && r->parts.count > 2 &&
        run_seed_far(c, &far, r->parts.count - !r->ring))
        compete(c, r, &far, continuity, false);
    c->continuity = HOLD_TANGENT;
    if (r->parts.count > 1 && run_seed_at_primitives(c, &simple, 2 * r->parts.count))
        compete(c, r, &simple, continuity, true);
    c->continuity = continuity;
    parts_release(&far.parts);
    parts_release(&simple.parts);
}

/* A line or arc that is too long is the same in equal stretches. */
static void cut_to_length(cutter *c, run *r) {
    const part whole = r->parts.at[0];
    const double cap = c->limits.of.max_length, needed = cap > 0 ? ceil(whole.rod.length / cap - 1e-10) : 1;
    if (needed > (double)c->max_parts)
        c->status = ELASTICA_TOO_LARGE;
    for (size_t i = 0; needed > 1 && (double)i < needed && cutter_going(c); i++) {
        const double from = (double)i / needed, to = (double)(i + 1) / needed;
        part p = whole;
        p.rod = rod_stretch(&whole.rod, from - 0.5, to - 0.5);
        p.from = whole.from + from * (whole.to - whole.from);
        p.to = to == 1 ? whole.to : whole.from + to * (whole.to - whole.from);
        p.joint = to == 1 ? whole.joint : c->continuity;
        p.deviation = lesser(whole.deviation, deviation_of(c->path, p.from, p.to, &p.rod, 1).distance);
        run_splice(c, r, i, i == 0, &p, 1);
    }
}

/* Parts on the very edge of the tolerance can be stuck. Those of a finer seed, unmerged, have room to move.
 */
static void seed_with_room(cutter *c, run *r, double share) {
    const cutter strict = *c;
    c->tolerance *= share, c->continuity = HOLD_TANGENT;
    c->limits = (limits){.of.max_length = strict.limits.of.max_length};
    if (r->ring)
        r->ends[0] = r->ends[1] = run_break(c, r, r->from);
    run_seed(c, r, r->to, r->ends[1]);
    end_seed(r);
    c->tolerance = strict.tolerance, c->continuity = strict.continuity;
    if (!c->status && !run_is_smooth(r, c->continuity))
        run_smooth(c, r);
    c->limits = strict.limits;
}

/* Where the promises are out of reach, the run stays as it was: that is the clearer best attempt. */
static bool mend(cutter *c, run *r) {
    static const double shares[] = {1, 0.4, 0.1};
    bool met = false;
    for (size_t k = 0; k < sizeof shares / sizeof *shares && !met && cutter_going(c); k++) {
        run tried = *r;
        tried.parts = (part_list){0};
        if (k == 0)
            run_splice(c, &tried, 0, 0, r->parts.at, r->parts.count);
        else
            seed_with_room(c, &tried, shares[k]);
        for (size_t i = 0; i < tried.parts.count; i++)
            tried.parts.at[i].form = FORM_ANY;
        met = !c->status && run_is_smooth(&tried, c->continuity) && run_confine(c, &tried) && !c->status;
        if (met) {
            const run kept = *r;
            *r = tried, tried = kept;
            run_merge(c, r, false);
        }
        parts_release(&tried.parts);
    }
    return met;
}

bool run_fit(cutter *c, run *r) {
    const limits wanted = c->limits;
    c->limits = (limits){.of.max_length = wanted.of.max_length};
    if (run_as_primitive(c, r) && !c->status) {
        end_seed(r);
        cut_to_length(c, r);
    } else {
        fit_freely(c, r);
    }
    c->limits = wanted;
    if (c->status || !((run_is_smooth(r, c->continuity) && run_is_confined(c, r)) || mend(c, r)))
        return false;
    run_simplify(c, r);
    return true;
}
