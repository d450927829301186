/* The order of the stages. Each is simplest without the later ones' demands, and an answer that already
 * obeys the limits is the same with or without them. */
#include "curve/deviation.h"
#include "segment/primitives.h"
#include "segment/window.h"

#include <stdint.h>

static void end_seed(piece_run *run) {
    if (run->pieces.count && !run->ring)
        run->pieces.at[run->pieces.count - 1].joint = HOLD_NOTHING;
}

/* In a run of up to the first, an ordinary window has seen all pieces. Up to the second, windows of other
 * widths are few, and saved a piece in one generated wave out of seventy. */
enum { MOST_IN_ONE_WINDOW = 4, MOST_IN_SHORT_RUN = 6 };

/* G2 joints move far from where they were, so their sketches are never glances. */
static void reduce(path_cutter *cutter, piece_run *run, hold continuity, bool as_designed) {
    end_seed(run);
    const bool seed_tried_one = !as_designed && !run->ring && run->pieces.count == 2;
    if (!seed_tried_one)
        run_merge(cutter, run, as_designed ? MERGE_AS_DESIGNED : MERGE_ANYWHERE);
    const bool was_smooth = run_is_smooth(run, continuity);
    if (!was_smooth) {
        cutter->continuity = continuity;
        cutter->glancing = false;
        run_smooth(cutter, run);
        run_merge(cutter, run, MERGE_ANYWHERE);
    }
    const bool searches_on = cutter->thorough && !as_designed && run->pieces.count > 3;
    if (!was_smooth || (searches_on && run->pieces.count <= MOST_IN_SHORT_RUN))
        run_merge(cutter, run, MERGE_OTHER_WIDTHS);
    if (was_smooth ? searches_on && run->pieces.count > MOST_IN_ONE_WINDOW : cutter->thorough)
        run_merge(cutter, run, MERGE_WIDEST);
    cutter->glancing = false;
}

/* Takes the rival's pieces if they are fewer, or as many and at the path's lines and arcs. */
static void compete(path_cutter *cutter, piece_run *run, piece_run *rival, hold continuity,
                    bool at_primitives) {
    reduce(cutter, rival, continuity, at_primitives);
    const size_t most = at_primitives ? run->pieces.count : run->pieces.count - 1;
    if (run_is_smooth(rival, continuity) &&
        (rival->pieces.count <= most || !run_is_smooth(run, continuity))) {
        const piece_run kept = *run;
        *run = *rival;
        *rival = kept;
    }
}

/* On sheets of icons and letters, a seed at the primitives ends with as few pieces as the plain one, and
 * sooner, where they cover this share of a run. They are the designer's where this share of them is distinct.
 */
static const double LEAST_COVERED = 0.3;
static const double LEAST_DISTINCT = 0.4;

/* On those sheets and on generated waves, the far seed hardly ever saved a piece in a run of fewer than the
 * first. Where the plain seed has more than the second, the far one alone is about as good as both together.
 */
enum { LEAST_FOR_FAR_SEED = 4, MOST_FOR_PLAIN_SEED = 12 };

/* Seeds a long run with the far seed, and a short one with the plain seed. Returns whether it was long. */
static bool seed_by_length(path_cutter *cutter, piece_run *run) {
    run_seed_up_to(cutter, run, MOST_FOR_PLAIN_SEED);
    if (run_reached(run) == run->to)
        return false;
    run->pieces.count = 0;
    cutter->glancing = true;
    run_seed_far(cutter, run, SIZE_MAX);
    return true;
}

/* For a run that is not made of lines and arcs. The far seed competes with the plain one where it cannot take
 * its place, as where G2 joints or a greatest length hem it in. So does a seed at the primitives, if they are
 * so few that they are likely to be lines and arcs which were drawn as chords. */
static void fit_as_freeform(path_cutter *cutter, piece_run *run, hold continuity, primitive_census census) {
    piece_run far = *run;
    piece_run simple = *run;
    const bool capped = cutter->limits.of.max_length > 0;
    const bool far_alone =
        cutter->thorough && !capped && continuity == HOLD_TANGENT && seed_by_length(cutter, run);
    cutter->glancing = !cutter->thorough;
    run_seed(cutter, run, run->to, run->ends[1]); /* whatever is left */
    cutter->glancing = far_alone;
    reduce(cutter, run, continuity, false);
    const size_t count = run->pieces.count;
    cutter->continuity = continuity;
    const bool worth_reaching =
        capped ? count > 2 : cutter->thorough && !far_alone && count >= LEAST_FOR_FAR_SEED;
    if (worth_reaching && run_seed_far(cutter, &far, run->ring ? count : count - 1))
        compete(cutter, run, &far, continuity, false);
    cutter->continuity = HOLD_TANGENT;
    if (count > 1 && census.count <= count + count / 2 && census.share > LEAST_COVERED) {
        run_seed_at_primitives(cutter, &simple);
        compete(cutter, run, &simple, continuity, true);
    }
    pieces_release(&far.pieces);
    pieces_release(&simple.pieces);
}

/* Primitives know nothing of a greatest length. */
static void fit_freely(path_cutter *cutter, piece_run *run) {
    const hold continuity = cutter->continuity;
    if (run->ring)
        run->ends[0] = run->ends[1] = run_break(cutter, run, run->from);
    const primitive_census census = run_census(cutter, run);
    const bool designed =
        census.share > LEAST_COVERED && (double)census.distinct >= LEAST_DISTINCT * (double)census.count;
    const bool within_length =
        !(cutter->limits.of.max_length > 0) || run->to - run->from <= cutter->limits.of.max_length;
    cutter->continuity = HOLD_TANGENT;
    if (designed && within_length) {
        cutter->glancing = !cutter->thorough;
        run_seed_at_primitives(cutter, run);
        reduce(cutter, run, continuity, true);
    } else {
        fit_as_freeform(cutter, run, continuity, census);
    }
    cutter->continuity = continuity;
}

/* A line or arc that is too long is the same in equal stretches. */
static void cut_to_length(path_cutter *cutter, piece_run *run) {
    const fitted_piece whole = run->pieces.at[0];
    const double cap = cutter->limits.of.max_length;
    const double needed = cap > 0 ? ceil(whole.bare.length / cap - 1e-10) : 1;
    if (needed > (double)cutter->max_pieces)
        cutter->status = ELASTICA_TOO_LARGE;
    for (size_t i = 0; needed > 1 && (double)i < needed && cutter_going(cutter); i++) {
        const double from = (double)i / needed;
        const double to = (double)(i + 1) / needed;
        fitted_piece piece = whole;
        piece.bare = piece_stretch(&whole.bare, from - 0.5, to - 0.5);
        piece.from = whole.from + from * (whole.to - whole.from);
        piece.to = to == 1 ? whole.to : whole.from + to * (whole.to - whole.from);
        piece.joint = to == 1 ? whole.joint : cutter->continuity;
        piece.deviation = lesser(whole.deviation,
                                 deviation_of(cutter->path, piece.from, piece.to, &piece.bare, 1).distance);
        run_splice(cutter, run, i, i == 0, &piece, 1);
    }
}

/* Pieces on the very edge of the tolerance can be stuck. Those of a finer seed, unmerged, have room to move.
 */
static void seed_with_room(path_cutter *cutter, piece_run *run, double share) {
    const path_cutter strict = *cutter;
    cutter->tolerance *= share;
    cutter->continuity = HOLD_TANGENT;
    cutter->limits = (local_limits){.of.max_length = strict.limits.of.max_length};
    if (run->ring)
        run->ends[0] = run->ends[1] = run_break(cutter, run, run->from);
    run_seed(cutter, run, run->to, run->ends[1]);
    end_seed(run);
    cutter->tolerance = strict.tolerance;
    cutter->continuity = strict.continuity;
    if (!cutter->status && !run_is_smooth(run, cutter->continuity))
        run_smooth(cutter, run);
    cutter->limits = strict.limits;
}

/* Where the promises are out of reach, the run stays as it was: that is the clearer best attempt. */
static bool mend(path_cutter *cutter, piece_run *run) {
    static const double shares[] = {1, 0.4, 0.1};
    bool met = false;
    for (size_t k = 0; k < sizeof shares / sizeof *shares && !met && cutter_going(cutter); k++) {
        piece_run tried = *run;
        tried.pieces = (piece_list){0};
        if (k == 0)
            run_splice(cutter, &tried, 0, 0, run->pieces.at, run->pieces.count);
        else
            seed_with_room(cutter, &tried, shares[k]);
        for (size_t i = 0; i < tried.pieces.count; i++)
            tried.pieces.at[i].form = FORM_ANY;
        met = !cutter->status && run_is_smooth(&tried, cutter->continuity) && run_confine(cutter, &tried) &&
              !cutter->status;
        if (met) {
            const piece_run kept = *run;
            *run = tried;
            tried = kept;
            run_merge(cutter, run, MERGE_ANYWHERE);
            if (cutter->thorough)
                run_merge(cutter, run, MERGE_WIDEST);
        }
        pieces_release(&tried.pieces);
    }
    return met;
}

bool run_fit(path_cutter *cutter, piece_run *run) {
    const local_limits wanted = cutter->limits;
    cutter->limits = (local_limits){.of.max_length = wanted.of.max_length};
    if (run_as_primitive(cutter, run) && !cutter->status) {
        end_seed(run);
        cut_to_length(cutter, run);
    } else {
        fit_freely(cutter, run);
    }
    cutter->limits = wanted;
    if (cutter->status ||
        !((run_is_smooth(run, cutter->continuity) && run_is_confined(cutter, run)) || mend(cutter, run)))
        return false;
    run_simplify(cutter, run);
    return true;
}
