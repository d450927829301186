/* A first answer that cannot fail: a short enough piece with its ends on the path is always close enough. */
#include "curve/deviation.h"
#include "segment/window.h"

/* Below this, arc lengths are too coarse to place a piece. */
static const double SHORTEST = 1e-13;

static bool try_piece(cutter *c, window *w) {
    const bool loose = !w->ends[0].hold && !w->ends[1].hold;
    w->pieces[0] = sketch(c, w->from, w->to, loose ? ELASTICA_ENDS_FREE : ELASTICA_ENDS_POINTS);
    w->pieces[0].joint = HOLD_TANGENT;
    return w->pieces[0].deviation < 1.3 * c->tolerance && window_solve(c, w, AIM_FIT, c->tolerance);
}

/* The next length to try. Deviation grows as its fifth power, which is trusted only within the bracket. */
static double next_length(double length, double ratio, double fits, double fails) {
    const double guess = length * clamp(pow(0.8 / (ratio + 1e-30), 0.2), 0.25, 2.5);
    if (fails == INFINITY)
        return greater(guess, 1.15 * fits);
    return clamp(guess, fits + 0.25 * (fails - fits), fits + (fits > 0 ? 0.75 : 0.85) * (fails - fits));
}

/* What stands in where nothing fits at any tolerance, so that there is a best attempt to show. */
static window give_up(const cutter *c, window w) {
    fitted_piece *p = w.pieces;
    *p = sketch(c, w.from, w.to, ELASTICA_ENDS_POINTS);
    p->deviation = deviation_of(c->path, p->from, p->to, &p->bare, 1).distance;
    p->joint = HOLD_TANGENT;
    return w;
}

static window longest_piece(cutter *c, const run *r, window w, double length) {
    const double from = w.from, to = w.to, rest = to - from, cap = c->limits.of.max_length;
    const double longest = cap > 0 ? rest / ceil(rest / cap - 1e-10) : rest;
    const boundary end = w.ends[1];
    window best = w;
    double fits = 0, fails = INFINITY;
    while (cutter_going(c)) {
        /* A sliver left at the end would be hard to fit, and to merge away. */
        length = lesser(length > 0.85 * rest && fails > rest ? rest : lesser(length, 0.95 * rest), longest);
        w.to = length == rest ? to : from + length;
        w.ends[1] = length == rest ? end : run_break(c, r, w.to);
        const bool fitted = try_piece(c, &w);
        const double ratio = w.pieces[0].deviation / c->tolerance;
        if (fitted)
            best = w, fits = length;
        else
            fails = length;
        /* Merging stretches the pieces later, so near the longest will do. */
        if (fits >= lesser(longest, fails < INFINITY ? 0.94 * rest : rest) || fits > 0.8 * fails ||
            (fitted && ratio > 0.4))
            break;
        if (fails < SHORTEST + 1e-3 * c->tolerance)
            break;
        length = next_length(length, fitted ? ratio : greater(2 * ratio, 1.5), fits, fails);
    }
    return best;
}

/* Where no piece fits, as beside a stray sample, the rest of the run gets a tolerance that can be met. */
static window next_piece(cutter *c, const run *r, window w, double length) {
    while (cutter_going(c)) {
        const window found = longest_piece(c, r, w, length);
        if (found.pieces[0].bare.length > 0)
            return found;
        if (c->tolerance > 1)
            break;
        c->tolerance *= 2;
    }
    return give_up(c, w);
}

void run_seed(cutter *c, run *r, double to, boundary end) {
    const piece_list *pieces = &r->pieces;
    const double tolerance = c->tolerance;
    window w = {.from = run_reached(r), .ends = {run_frontier(r)}, .count = 1};
    for (double length = to - w.from; w.from < to && cutter_going(c);) {
        w.to = to, w.ends[1] = end;
        const window found = next_piece(c, r, w, length);
        run_splice(c, r, pieces->count, 0, found.pieces, 1);
        length = found.to - found.from;
        w.from = found.to, w.ends[0] = found.ends[1];
    }
    c->tolerance = tolerance;
}
