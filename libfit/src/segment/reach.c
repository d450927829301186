/* A seed that looks ahead: the last few pieces stay free while the end is pushed as far as they can reach.
 * Merging needs a whole piece's slack within one window, and this carries every scrap of it forward. */
#include "segment/window.h"

/* The last pieces, which are moved together to reach further. */
enum { WIDTH = 3 };

/* Pushes, as shares of a piece's length: the first, and the least that is worth a solve. */
static const double FIRST_PUSH = 0.25;
static const double LEAST_PUSH = 0.06;

static piece_window last_pieces(const piece_run *run, size_t most) {
    const size_t count = run->pieces.count < most ? run->pieces.count : most;
    if (count)
        return window_of(run, run->pieces.count - count, count);
    return (piece_window){.from = run->from, .to = run->from, .ends = {run->ends[0]}};
}

/* Solves the window with its end at `to`, which is loose short of the run's own end. */
static bool reach(path_cutter *cutter, piece_run *run, piece_window *window, double to) {
    window->to = to;
    window->ends[1] = to < run->to ? (end_boundary){0} : run->ends[1];
    if (!window_solve(cutter, window, AIM_FIT, cutter->tolerance))
        return false;
    window_commit(cutter, run, window);
    return true;
}

static bool add_piece(path_cutter *cutter, piece_run *run, double length) {
    for (int attempt = 0; attempt < 8; attempt++) {
        piece_window window = last_pieces(run, WIDTH - 1);
        const double to = lesser(window.to + length, run->to);
        length = (to - window.to) / 2;
        window.pieces[window.count++] = sketch(cutter, window.to, to, ELASTICA_ENDS_FREE);
        if (window.pieces[window.count - 1].deviation < 2 * cutter->tolerance &&
            reach(cutter, run, &window, to))
            return true;
    }
    return false;
}

static bool push(path_cutter *cutter, piece_run *run, double distance) {
    piece_window window = last_pieces(run, WIDTH);
    const double to = lesser(window.to + distance, run->to);
    const double cap = cutter->limits.of.max_length;
    if (cap > 0 && to - window.from > window.count * (cap + 2 * cutter->tolerance))
        return false;
    fitted_piece *last = &window.pieces[window.count - 1];
    *last = sketch(cutter, last->from, to, ELASTICA_ENDS_FREE);
    return reach(cutter, run, &window, to);
}

bool run_seed_far(path_cutter *cutter, piece_run *run, size_t most) {
    const bool ring = run->ring;
    run->ring = false;
    double length = (run->to - run->from) / (double)most;
    while (run_reached(run) < run->to && run->pieces.count < most && add_piece(cutter, run, 0.7 * length)) {
        for (double share = FIRST_PUSH; share > LEAST_PUSH && run_reached(run) < run->to;) {
            const fitted_piece *last = &run->pieces.at[run->pieces.count - 1];
            length = last->to - last->from;
            if (!push(cutter, run, share * length))
                share /= 2;
        }
    }
    run->ring = ring;
    if (ring && run->pieces.count) /* its seam holds a point and a direction only */
        run->pieces.at[run->pieces.count - 1].joint = HOLD_TANGENT;
    return run_reached(run) == run->to;
}
