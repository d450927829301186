/* A first answer that cannot fail: a short enough piece with its ends on the path is always close enough. */
#include "curve/deviation.h"
#include "segment/window.h"

#include <stdint.h>

/* Below this, arc lengths are too coarse to place a piece. */
static const double SHORTEST = 1e-13;

/* A piece that would end the run is worth a careful sketch, since no later stage tries it again. */
static bool try_piece(path_cutter *cutter, piece_window *window, bool is_last) {
    const bool loose = !window->ends[0].hold && !window->ends[1].hold;
    window->pieces[0] = (is_last ? careful_sketch : sketch)(
        cutter, window->from, window->to, loose ? ELASTICA_ENDS_FREE : ELASTICA_ENDS_POINTS);
    window->pieces[0].joint = HOLD_TANGENT;
    return window->pieces[0].deviation < 1.3 * cutter->tolerance &&
           window_solve(cutter, window, AIM_FIT, cutter->tolerance);
}

/* The next length to try. Deviation grows as its fifth power, which is trusted only within the bracket. */
static double next_length(double length, double ratio, double fits, double fails) {
    const double guess = length * clamp(pow(0.8 / (ratio + 1e-30), 0.2), 0.25, 2.5);
    if (fails == INFINITY)
        return greater(guess, 1.15 * fits);
    return clamp(guess, fits + 0.25 * (fails - fits), fits + (fits > 0 ? 0.75 : 0.85) * (fails - fits));
}

/* What stands in where nothing fits at any tolerance, so that there is a best attempt to show. */
static piece_window give_up(const path_cutter *cutter, piece_window window) {
    fitted_piece *piece = window.pieces;
    *piece = sketch(cutter, window.from, window.to, ELASTICA_ENDS_POINTS);
    piece->deviation = deviation_of(cutter->path, piece->from, piece->to, &piece->bare, 1).distance;
    piece->joint = HOLD_TANGENT;
    return window;
}

static piece_window longest_piece(path_cutter *cutter, const piece_run *run, piece_window window,
                                  double length) {
    const double from = window.from;
    const double to = window.to;
    const double rest = to - from;
    const double cap = cutter->limits.of.max_length;
    const double longest = cap > 0 ? rest / ceil(rest / cap - 1e-10) : rest;
    const end_boundary end = window.ends[1];
    piece_window best = window;
    double fits = 0;
    double fails = INFINITY;
    while (cutter_going(cutter)) {
        /* A sliver left at the end would be hard to fit, and to merge away. */
        length = lesser(length > 0.85 * rest && fails > rest ? rest : lesser(length, 0.95 * rest), longest);
        window.to = length == rest ? to : from + length;
        window.ends[1] = length == rest ? end : run_break(cutter, run, window.to);
        const bool fitted = try_piece(cutter, &window, length == rest);
        const double ratio = window.pieces[0].deviation / cutter->tolerance;
        if (fitted) {
            best = window;
            fits = length;
        } else
            fails = length;
        /* Merging stretches the pieces later, so near the longest will do. */
        if (fits >= lesser(longest, fails < INFINITY ? 0.94 * rest : rest) || fits > 0.8 * fails ||
            (fitted && ratio > 0.4))
            break;
        if (fails < SHORTEST + 1e-3 * cutter->tolerance)
            break;
        length = next_length(length, fitted ? ratio : greater(2 * ratio, 1.5), fits, fails);
    }
    return best;
}

/* Where no piece fits, as beside a stray sample, the rest of the run gets a tolerance that can be met. */
static piece_window next_piece(path_cutter *cutter, const piece_run *run, piece_window window,
                               double length) {
    while (cutter_going(cutter)) {
        const piece_window found = longest_piece(cutter, run, window, length);
        if (found.pieces[0].bare.length > 0)
            return found;
        if (cutter->tolerance > 1)
            break;
        cutter->tolerance *= 2;
    }
    return give_up(cutter, window);
}

static void seed_until(path_cutter *cutter, piece_run *run, double to, end_boundary end, size_t most_pieces) {
    const piece_list *pieces = &run->pieces;
    const double tolerance = cutter->tolerance;
    piece_window window = {.from = run_reached(run), .ends = {run_frontier(run)}, .count = 1};
    double length = to - window.from;
    while (window.from < to && pieces->count < most_pieces && cutter_going(cutter)) {
        window.to = to;
        window.ends[1] = end;
        const piece_window found = next_piece(cutter, run, window, length);
        run_splice(cutter, run, pieces->count, 0, found.pieces, 1);
        length = found.to - found.from;
        window.from = found.to;
        window.ends[0] = found.ends[1];
    }
    cutter->tolerance = tolerance;
}

void run_seed(path_cutter *cutter, piece_run *run, double to, end_boundary end) {
    seed_until(cutter, run, to, end, SIZE_MAX);
}

void run_seed_up_to(path_cutter *cutter, piece_run *run, size_t most) {
    seed_until(cutter, run, run->to, run->ends[1], most);
}
