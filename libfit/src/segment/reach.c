/* A seed that looks ahead: the last few pieces stay free while the end is pushed as far as they can reach.
 * Merging needs a whole piece's slack within one window, and this carries every scrap of it forward. */
#include "segment/window.h"

/* The last pieces, which are moved together to reach further. */
enum { WIDTH = 3 };

/* Pushes, as shares of a piece's length: the first, and the least that is worth a solve. */
static const double FIRST_PUSH = 0.25, LEAST_PUSH = 0.06;

static window last_pieces(const run *r, size_t most) {
    const size_t count = r->pieces.count < most ? r->pieces.count : most;
    if (count)
        return window_of(r, r->pieces.count - count, count);
    return (window){.from = r->from, .to = r->from, .ends = {r->ends[0]}};
}

/* Solves the window with its end at `to`, which is loose short of the run's own end. */
static bool reach(cutter *c, run *r, window *w, double to) {
    w->to = to;
    w->ends[1] = to < r->to ? (boundary){0} : r->ends[1];
    if (!window_solve(c, w, AIM_FIT, c->tolerance))
        return false;
    window_commit(c, r, w);
    return true;
}

static bool add_piece(cutter *c, run *r, double length) {
    for (int attempt = 0; attempt < 8; attempt++) {
        window w = last_pieces(r, WIDTH - 1);
        const double to = lesser(w.to + length, r->to);
        length = (to - w.to) / 2;
        w.pieces[w.count++] = sketch(c, w.to, to, ELASTICA_ENDS_FREE);
        if (w.pieces[w.count - 1].deviation < 2 * c->tolerance && reach(c, r, &w, to))
            return true;
    }
    return false;
}

static bool push(cutter *c, run *r, double distance) {
    window w = last_pieces(r, WIDTH);
    const double to = lesser(w.to + distance, r->to), cap = c->limits.of.max_length;
    if (cap > 0 && to - w.from > w.count * (cap + 2 * c->tolerance))
        return false;
    fitted_piece *last = &w.pieces[w.count - 1];
    *last = sketch(c, last->from, to, ELASTICA_ENDS_FREE);
    return reach(c, r, &w, to);
}

bool run_seed_far(cutter *c, run *r, size_t most) {
    const bool ring = r->ring;
    r->ring = false;
    double length = (r->to - r->from) / (double)most;
    while (run_reached(r) < r->to && r->pieces.count < most && add_piece(c, r, 0.7 * length)) {
        for (double share = FIRST_PUSH; share > LEAST_PUSH && run_reached(r) < r->to;) {
            const fitted_piece *last = &r->pieces.at[r->pieces.count - 1];
            length = last->to - last->from;
            if (!push(c, r, share * length))
                share /= 2;
        }
    }
    r->ring = ring;
    if (ring && r->pieces.count) /* its seam holds a point and a direction only */
        r->pieces.at[r->pieces.count - 1].joint = HOLD_TANGENT;
    return run_reached(r) == r->to;
}
