#include "segment/primitives.h"

#include "segment/window.h"

/* Arc lengths that differ by less are the same place. */
static const double SAME = 1e-11;

bool primitive_after(const cutter *c, double s, path_primitive *found) {
    const bool closed = c->path->closed;
    for (int lap = closed ? (int)floor(s) - 1 : 0; c->primitive_count && lap <= (closed ? s + 1 : 0); lap++) {
        size_t low = 0, high = c->primitive_count;
        while (low < high) {
            const size_t middle = (low + high) / 2;
            if (c->primitives[middle].to + lap > s + SAME)
                high = middle;
            else
                low = middle + 1;
        }
        if (low < c->primitive_count) {
            *found = c->primitives[low];
            found->from += lap, found->to += lap;
            return true;
        }
    }
    return false;
}

/* The line or arc through the ends of a stretch, with the curvature that its quarters show. */
static fitted_piece simple_piece(const cutter *c, double from, double to, bool straight) {
    enum { MARKS = 9 };
    double s[MARKS], turn = 0;
    path_state at[MARKS];
    for (int i = 0; i < MARKS; i++)
        s[i] = from + (to - from) * i / (MARKS - 1);
    path_sample(c->path, s, MARKS, at);
    for (int i = 2; i < MARKS; i++)
        turn += vec_turn(at[i - 1].point - at[i - 2].point, at[i].point - at[i - 1].point);
    const bare_piece r = {{turn * (MARKS - 1) / (MARKS - 2), 0, 0},
                          at[MARKS / 2].point,
                          carg(at[MARKS / 2 + 1].point - at[MARKS / 2 - 1].point),
                          to - from};
    return (fitted_piece){r, straight ? FORM_LINE : FORM_ARC, from, to, 0, c->continuity, by_sqp(0, false)};
}

bool run_as_primitive(cutter *c, run *r) {
    path_primitive found;
    const double slack = c->tolerance + SAME;
    const bool covered = primitive_after(c, (r->from + r->to) / 2, &found) &&
                         (r->ring ? found.to - found.from > 1 - slack
                                  : found.from < r->from + slack && found.to > r->to - slack);
    if (!covered)
        return false;
    window w = {.from = r->from, .to = r->to, .ring = r->ring, .count = 1, .exempt = {true}};
    w.pieces[0] = simple_piece(c, r->from, r->to, found.straight);
    if (!r->ring)
        w.ends[0] = r->ends[0], w.ends[1] = r->ends[1];
    if (!window_solve(c, &w, AIM_FIT, c->tolerance))
        return false;
    window_commit(c, r, &w);
    return true;
}

/* Radians: a smaller kink is the rounding of a smooth joint's coordinates. */
static const double ROUNDED_KINK = 0.05;

/* A primitive's own direction is what lets it keep its form, however small it is beside the tolerance. */
static boundary break_beside(const cutter *c, const run *r, double s, const path_primitive *line) {
    boundary b = run_break(c, r, s);
    const vec before = path_beside(c->path, s, -1).tangent;
    const vec after = path_beside(c->path, s, 1).tangent;
    if (vec_dot(before, after) > cos(ROUNDED_KINK))
        b.state.tangent = (before + after) / vec_length(before + after);
    const vec chord = path_beside(c->path, line->to, -1).point - path_beside(c->path, line->from, 1).point;
    if (line->straight && vec_square(chord) > 0)
        b.state.tangent = chord / vec_length(chord);
    return b;
}

static bool next_in_run(const cutter *c, const run *r, double s, path_primitive *found) {
    return primitive_after(c, s, found) && (found->from + found->to) / 2 < r->to;
}

/* Primitives are joined this many at a time. */
enum { CHAIN = 4 };

/* The window of the primitives from `first` on that follow each other, and reach the run's end if they come
 * near it. Its start is left loose. */
static window chain_from(const cutter *c, const run *r, double from, path_primitive first) {
    window chain = {.from = from, .to = from};
    for (path_primitive next = first;;) {
        const path_primitive added = next;
        const bool more = next_in_run(c, r, added.to, &next);
        const bool last = !more && !(added.to < r->to - c->tolerance);
        const double to = last ? r->to : added.to;
        chain.pieces[chain.count++] = simple_piece(c, chain.to, to, added.straight);
        chain.to = to;
        if (last) {
            chain.ends[1] = r->ends[1];
            return chain;
        }
        if (!more || next.from > to + c->tolerance)
            return chain;
        if (chain.count == CHAIN) {
            chain.ends[1] = break_beside(c, r, to, next.straight && !added.straight ? &next : &added);
            return chain;
        }
    }
}

static bool join_chain(cutter *c, window *chain) {
    if (window_solve(c, chain, AIM_FIT, c->tolerance))
        return true;
    window_free_forms(chain);
    return window_solve(c, chain, AIM_FIT, c->tolerance);
}

primitive_census run_census(const cutter *c, const run *r) {
    primitive_census census = {0};
    path_primitive found = {.to = r->from};
    while (next_in_run(c, r, found.to, &found)) {
        census.count++;
        const double length = found.to - found.from;
        const double jump =
            path_beside(c->path, found.to, 1).curvature - path_beside(c->path, found.to, -1).curvature;
        if (fabs(jump) * length * length > c->tolerance || found.to > r->to - c->tolerance)
            census.distinct++;
        census.share += (lesser(found.to, r->to) - greater(found.from, r->from)) / (r->to - r->from);
    }
    return census;
}

void run_seed_at_primitives(cutter *c, run *r) {
    path_primitive next;
    if (r->ring && primitive_after(c, 0, &next)) {
        r->from = next.from;
        r->to = next.from + 1;
        r->ends[0] = r->ends[1] = break_beside(c, r, next.from, &next);
    }
    for (double reached = r->from; reached < r->to && cutter_going(c) && next_in_run(c, r, reached, &next);) {
        const bool gap = next.from > run_reached(r) + c->tolerance || reached > run_reached(r);
        window chain = chain_from(c, r, gap ? greater(next.from, reached) : reached, next);
        if (!gap)
            chain.ends[0] = run_frontier(r);
        reached = chain.to;
        if (!join_chain(c, &chain))
            continue; /* it becomes part of the next gap */
        if (gap)
            run_seed(c, r, chain.from, boundary_of(&chain.pieces[0], -0.5, HOLD_TANGENT));
        chain.first = r->pieces.count;
        chain.pieces[chain.count - 1].joint = HOLD_TANGENT;
        window_commit(c, r, &chain);
    }
    run_seed(c, r, r->to, r->ends[1]);
}

static void trim(fitted_piece *p, double from, double to) {
    const double length = p->to - p->from;
    p->bare = piece_stretch(&p->bare, (from - p->from) / length - 0.5, (to - p->from) / length - 0.5);
    p->from = from, p->to = to;
}

/* A piece can lose half of its stretch, or be carried on for twice as far. */
static bool can_give(const fitted_piece *p, double length) {
    return length < 0.5 * (p->to - p->from) && length > -2 * (p->to - p->from);
}

/* Gives a piece the primitive's stretch, or as much of it as its neighbours can spare. */
static void adopt(const cutter *c, window *w, int i, const path_primitive *primitive) {
    fitted_piece *p = &w->pieces[i];
    double from = p->from, to = p->to;
    if (i > 0 && can_give(p - 1, p->from - primitive->from))
        trim(p - 1, p[-1].from, from = primitive->from);
    if (i + 1 < w->count && can_give(p + 1, primitive->to - p->to))
        trim(p + 1, to = primitive->to, p[1].to);
    const hold joint = p->joint;
    *p = simple_piece(c, from, to, primitive->straight);
    p->joint = joint;
}

void run_simplify(cutter *c, run *r) {
    for (size_t passed = 0, index = 0; passed < r->pieces.count && cutter_going(c);
         passed++, index = (index + 1) % r->pieces.count) {
        const fitted_piece *p = &r->pieces.at[index];
        path_primitive found;
        if (p->form != FORM_ANY || !primitive_after(c, (p->from + p->to) / 2, &found) ||
            lesser(found.to, p->to) - greater(found.from, p->from) < 0.7 * (p->to - p->from))
            continue;
        const double middle = (p->from + p->to) / 2;
        window w = window_around(r, &index, 3);
        const double laps = nearbyint((r->pieces.at[index].from + r->pieces.at[index].to) / 2 - middle);
        found.from += laps, found.to += laps;
        adopt(c, &w, (int)(index - w.first), &found);
        if (window_solve(c, &w, AIM_FIT, c->tolerance))
            window_commit(c, r, &w);
    }
}
