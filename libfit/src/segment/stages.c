/* The order of the stages. Each is simplest without the later ones' demands, and an answer that already
 * obeys the limits is the same with or without them. */
#include "curve/deviation.h"
#include "segment/primitives.h"
#include "segment/window.h"

static void end_seed(run *r) {
    if (r->pieces.count && !r->ring)
        r->pieces.at[r->pieces.count - 1].joint = HOLD_NOTHING;
}

static void reduce(cutter *c, run *r, hold continuity, bool as_designed) {
    end_seed(r);
    run_merge(c, r, as_designed);
    if (!run_is_smooth(r, continuity)) {
        c->continuity = continuity;
        run_smooth(c, r);
        run_merge(c, r, false);
        if (c->thorough)
            run_merge_widely(c, r);
    }
}

/* Takes the rival's pieces if they are fewer, or as many and at the path's lines and arcs. */
static void compete(cutter *c, run *r, run *rival, hold continuity, bool at_primitives) {
    reduce(c, rival, continuity, at_primitives);
    const size_t most = at_primitives ? r->pieces.count : r->pieces.count - 1;
    if (run_is_smooth(rival, continuity) && (rival->pieces.count <= most || !run_is_smooth(r, continuity))) {
        const run kept = *r;
        *r = *rival;
        *rival = kept;
    }
}

/* On sheets of icons and letters, a seed at the primitives ends with as few pieces as the plain one, and
 * sooner, where they cover this share of a run. They are the designer's where this share of them is distinct.
 */
static const double LEAST_COVERED = 0.3, LEAST_DISTINCT = 0.4;

/* On those sheets the far seed never saved a piece in a run of fewer than this. */
enum { LEAST_FOR_FAR_SEED = 5 };

/* The plain seed cannot fail. It competes with one that reaches further, and with one at the primitives if
 * they are so few that they are likely to be lines and arcs which were drawn as chords. */
static void fit_from_plain_seed(cutter *c, run *r, hold continuity, primitive_census census) {
    run far = *r;
    run simple = *r;
    run_seed(c, r, r->to, r->ends[1]);
    reduce(c, r, continuity, false);
    const size_t count = r->pieces.count;
    c->continuity = continuity;
    const bool worth_reaching =
        c->limits.of.max_length > 0 ? count > 2 : c->thorough && count >= LEAST_FOR_FAR_SEED;
    if (worth_reaching && run_seed_far(c, &far, r->ring ? count : count - 1))
        compete(c, r, &far, continuity, false);
    c->continuity = HOLD_TANGENT;
    if (count > 1 && census.count <= count + count / 2 && census.share > LEAST_COVERED) {
        run_seed_at_primitives(c, &simple);
        compete(c, r, &simple, continuity, true);
    }
    pieces_release(&far.pieces);
    pieces_release(&simple.pieces);
}

/* Along a smooth curve the primitives are short arcs. Fusing them one by one pushes each piece as far as it
 * goes, which is worth its time to a thorough cutter. They know nothing of a greatest length. */
static void fit_freely(cutter *c, run *r) {
    const hold continuity = c->continuity;
    if (r->ring)
        r->ends[0] = r->ends[1] = run_break(c, r, r->from);
    const primitive_census census = run_census(c, r);
    const bool designed = (double)census.distinct >= LEAST_DISTINCT * (double)census.count;
    const bool within_length = !(c->limits.of.max_length > 0) || r->to - r->from <= c->limits.of.max_length;
    c->continuity = HOLD_TANGENT;
    if (census.share > LEAST_COVERED && (designed || c->thorough) && within_length) {
        c->glancing = designed;
        run_seed_at_primitives(c, r);
        reduce(c, r, continuity, designed);
        c->glancing = false;
    } else {
        fit_from_plain_seed(c, r, continuity, census);
    }
    c->continuity = continuity;
}

/* A line or arc that is too long is the same in equal stretches. */
static void cut_to_length(cutter *c, run *r) {
    const fitted_piece whole = r->pieces.at[0];
    const double cap = c->limits.of.max_length, needed = cap > 0 ? ceil(whole.bare.length / cap - 1e-10) : 1;
    if (needed > (double)c->max_pieces)
        c->status = ELASTICA_TOO_LARGE;
    for (size_t i = 0; needed > 1 && (double)i < needed && cutter_going(c); i++) {
        const double from = (double)i / needed, to = (double)(i + 1) / needed;
        fitted_piece p = whole;
        p.bare = piece_stretch(&whole.bare, from - 0.5, to - 0.5);
        p.from = whole.from + from * (whole.to - whole.from);
        p.to = to == 1 ? whole.to : whole.from + to * (whole.to - whole.from);
        p.joint = to == 1 ? whole.joint : c->continuity;
        p.deviation = lesser(whole.deviation, deviation_of(c->path, p.from, p.to, &p.bare, 1).distance);
        run_splice(c, r, i, i == 0, &p, 1);
    }
}

/* Pieces on the very edge of the tolerance can be stuck. Those of a finer seed, unmerged, have room to move.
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
        tried.pieces = (piece_list){0};
        if (k == 0)
            run_splice(c, &tried, 0, 0, r->pieces.at, r->pieces.count);
        else
            seed_with_room(c, &tried, shares[k]);
        for (size_t i = 0; i < tried.pieces.count; i++)
            tried.pieces.at[i].form = FORM_ANY;
        met = !c->status && run_is_smooth(&tried, c->continuity) && run_confine(c, &tried) && !c->status;
        if (met) {
            const run kept = *r;
            *r = tried, tried = kept;
            run_merge(c, r, false);
        }
        pieces_release(&tried.pieces);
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
