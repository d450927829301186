/* A seed that looks ahead: the last few pieces stay free while the end is pushed as far as they can reach.
 * Merging needs a whole piece's slack within one window, and this carries every scrap of it forward. */
#include "segment/window.h"

/* The last pieces, which are moved together to reach further. */
enum { WIDTH = 3 };

/* Shares of the last piece's length: a push while that piece uses under ROOMY of the tolerance, any other
 * push, and the first try at the next piece. On generated smooth curves, finer pushes take a fifth more time
 * and save one piece in a thousand. */
static const double BOLD_PUSH = 0.4;
static const double LEAST_PUSH = 0.12;
static const double NEXT_LENGTH = 0.9;
static const double ROOMY = 0.5;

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

static double last_length(const piece_run *run) {
    const fitted_piece *last = &run->pieces.at[run->pieces.count - 1];
    return last->to - last->from;
}

static void push_to_limit(path_cutter *cutter, piece_run *run) {
    bool bold = true;
    while (run_reached(run) < run->to) {
        bold = bold && run->pieces.at[run->pieces.count - 1].deviation < ROOMY * cutter->tolerance;
        if (push(cutter, run, (bold ? BOLD_PUSH : LEAST_PUSH) * last_length(run)))
            continue;
        if (!bold)
            return;
        bold = false;
    }
}

bool run_seed_far(path_cutter *cutter, piece_run *run, size_t most) {
    const bool ring = run->ring;
    run_seed_up_to(cutter, run, 1);
    run->ring = false;
    if (cutter_going(cutter) && run_reached(run) < run->to) {
        run->pieces.at[0].joint = cutter->continuity;
        push_to_limit(cutter, run);
    }
    while (cutter_going(cutter) && run_reached(run) < run->to && run->pieces.count < most &&
           add_piece(cutter, run, NEXT_LENGTH * last_length(run)))
        push_to_limit(cutter, run);
    run->ring = ring;
    if (ring && run->pieces.count) /* its seam holds a point and a direction only */
        run->pieces.at[run->pieces.count - 1].joint = HOLD_TANGENT;
    return run_reached(run) == run->to;
}
