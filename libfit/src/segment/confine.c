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
enum { MENDS_PER_PIECE = 8 };

/* The t of a piece's first inflection away from its ends, or else its middle. */
static double place_to_split(const path_cutter *cutter, const bare_piece *piece) {
    enum { LOOKS = 64 };
    if (!cutter->limits.of.no_inflection)
        return 0;
    double low = -0.5 + 1e-4;
    const bool left = piece_at(piece, low).curvature > 0;
    for (int i = 1; i <= LOOKS; i++) {
        double high = -0.5 + lesser((double)i / LOOKS, 1 - 1e-4);
        if ((piece_at(piece, high).curvature > 0) != left) {
            for (int bit = 0; bit < 50; bit++)
                *((piece_at(piece, (low + high) / 2).curvature > 0) == left ? &low : &high) =
                    (low + high) / 2;
            return low;
        }
        low = high;
    }
    return 0;
}

static void exempt_others(const path_cutter *cutter, piece_window *window, int kept) {
    for (int i = 0; i < window->count; i++)
        window->exempt[i] = i != kept && limits_broken_by(&cutter->limits, &window->pieces[i].bare);
}

static void split(const path_cutter *cutter, piece_window *window, int index) {
    window_split(window, index, place_to_split(cutter, &window->pieces[index].bare));
    window->pieces[index].joint = cutter->continuity;
}

typedef enum { AS_IT_IS, AS_AN_ARC, ONE_FEWER, TWO_FEWER, RESKETCHED, HALVED, ONE_MORE, REMEDIES } remedy;

static bool apply(const path_cutter *cutter, piece_window *window, int index, remedy how) {
    const int change = how == ONE_FEWER ? -1 : how == TWO_FEWER ? -2 : how == ONE_MORE ? 1 : 0;
    if (how == AS_AN_ARC)
        window->pieces[index].bare.shape.a = window->pieces[index].bare.shape.b = 0;
    if (how == HALVED) {
        window->exempt[index] = false;
        split(cutter, window, index);
    }
    if (how == AS_IT_IS || how == AS_AN_ARC || how == HALVED)
        return true;
    if (window->count + change < 1 || (change < 0 && !(cutter->limits.of.min_length > 0)))
        return false;
    return window_resketch(cutter, window, window->count + change, INFINITY);
}

/* Tries each remedy on the window around a piece. The fewest pieces come first. */
static bool mend(path_cutter *cutter, piece_run *run, size_t *index) {
    piece_window old = window_around(run, index, WIDTH);
    const int place = (int)(*index - old.first);
    exempt_others(cutter, &old, place);
    for (remedy how = 0; how < REMEDIES; how++) {
        piece_window window = old;
        if (apply(cutter, &window, place, how) &&
            window_solve(cutter, &window, how == AS_IT_IS || how == HALVED ? AIM_TRY : AIM_FIT,
                         cutter->tolerance)) {
            window_commit(cutter, run, &window);
            *index = old.first;
            return true;
        }
    }
    return false;
}

/* Shorter pieces have more freedom, and without a blade are in the end stable and free of inflections. */
static bool halve(path_cutter *cutter, piece_run *run, size_t *index) {
    piece_window window = window_around(run, index, WIDTH);
    const int place = (int)(*index - window.first);
    if (window.pieces[place].bare.length < 2 * cutter->limits.of.min_length)
        return false;
    split(cutter, &window, place);
    memset(window.exempt, true, sizeof window.exempt);
    if (!window_solve(cutter, &window, AIM_JOIN, cutter->tolerance) &&
        !window_solve(cutter, &window, AIM_TRY, cutter->tolerance))
        return false;
    window_commit(cutter, run, &window);
    *index = window.first;
    return true;
}

static size_t next_broken(const path_cutter *cutter, const piece_run *run, size_t from) {
    while (from < run->pieces.count && !limits_broken_by(&cutter->limits, &run->pieces.at[from].bare))
        from++;
    return from;
}

bool run_is_confined(const path_cutter *cutter, const piece_run *run) {
    return next_broken(cutter, run, 0) == run->pieces.count;
}

bool run_confine(path_cutter *cutter, piece_run *run) {
    int halvings = 0;
    const double cuts =
        cutter->limits.of.max_length > 0 ? (run->to - run->from) / cutter->limits.of.max_length : 0;
    size_t spare = MENDS_PER_PIECE * (run->pieces.count + (size_t)cuts + 2);
    for (size_t i = 0; (i = next_broken(cutter, run, run->ring ? 0 : i)) < run->pieces.count;) {
        if (!cutter_going(cutter) || spare-- == 0)
            return false;
        if (mend(cutter, run, &i))
            halvings = halvings > 0 ? halvings - 1 : 0;
        else if ((halvings += 2) > 2 * MOST_HALVINGS || !halve(cutter, run, &i))
            return false;
    }
    return true;
}
