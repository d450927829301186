#include "segment/primitives.h"

#include "segment/hooks.h"
#include "segment/window.h"

/* Arc lengths that differ by less are the same place. */
static const double SAME = 1e-11;

bool primitive_after(const path_cutter *cutter, double s, path_primitive *found) {
    const bool closed = cutter->path->closed;
    for (int lap = closed ? (int)floor(s) - 1 : 0; cutter->primitive_count && lap <= (closed ? s + 1 : 0);
         lap++) {
        size_t low = 0;
        size_t high = cutter->primitive_count;
        while (low < high) {
            const size_t middle = (low + high) / 2;
            if (cutter->primitives[middle].to + lap > s + SAME)
                high = middle;
            else
                low = middle + 1;
        }
        if (low < cutter->primitive_count) {
            *found = cutter->primitives[low];
            found->from += lap;
            found->to += lap;
            return true;
        }
    }
    return false;
}

/* The line or arc through the ends of a stretch, with the curvature that its quarters show. */
static fitted_piece simple_piece(const path_cutter *cutter, double from, double to, bool straight) {
    enum { MARKS = 9 };
    double s[MARKS];
    double turn = 0;
    path_state at[MARKS];
    for (int i = 0; i < MARKS; i++)
        s[i] = from + (to - from) * i / (MARKS - 1);
    path_sample(cutter->path, s, MARKS, at);
    for (int i = 2; i < MARKS; i++)
        turn += vec_turn(at[i - 1].point - at[i - 2].point, at[i].point - at[i - 1].point);
    const bare_piece piece = {{turn * (MARKS - 1) / (MARKS - 2), 0, 0},
                              at[MARKS / 2].point,
                              carg(at[MARKS / 2 + 1].point - at[MARKS / 2 - 1].point),
                              to - from};
    return (fitted_piece){piece,           straight ? FORM_LINE : FORM_ARC, from, to, 0, cutter->continuity,
                          by_sqp(0, false)};
}

bool run_as_primitive(path_cutter *cutter, piece_run *run) {
    path_primitive found;
    const double slack = cutter->tolerance + SAME;
    const bool covered = primitive_after(cutter, (run->from + run->to) / 2, &found) &&
                         (run->ring ? found.to - found.from > 1 - slack
                                    : found.from < run->from + slack && found.to > run->to - slack);
    if (!covered)
        return false;
    piece_window window = {.from = run->from, .to = run->to, .ring = run->ring, .count = 1, .exempt = {true}};
    window.pieces[0] = simple_piece(cutter, run->from, run->to, found.straight);
    if (!run->ring) {
        window.ends[0] = run->ends[0];
        window.ends[1] = run->ends[1];
    }
    if (!window_solve(cutter, &window, AIM_FIT, cutter->tolerance))
        return false;
    window_commit(cutter, run, &window);
    return true;
}

/* Radians: a smaller kink is the rounding of a smooth joint's coordinates. */
static const double ROUNDED_KINK = 0.05;

/* A primitive's own direction is what lets it keep its form, however small it is beside the tolerance. */
static end_boundary break_beside(const path_cutter *cutter, const piece_run *run, double s,
                                 const path_primitive *line) {
    end_boundary boundary = run_break(cutter, run, s);
    const vec before = path_beside(cutter->path, s, -1).tangent;
    const vec after = path_beside(cutter->path, s, 1).tangent;
    if (vec_dot(before, after) > cos(ROUNDED_KINK))
        boundary.state.tangent = (before + after) / vec_length(before + after);
    const vec chord =
        path_beside(cutter->path, line->to, -1).point - path_beside(cutter->path, line->from, 1).point;
    if (line->straight && vec_square(chord) > 0)
        boundary.state.tangent = chord / vec_length(chord);
    return boundary;
}

static bool next_in_run(const path_cutter *cutter, const piece_run *run, double s, path_primitive *found) {
    return primitive_after(cutter, s, found) && (found->from + found->to) / 2 < run->to;
}

/* Primitives are joined this many at a time. */
enum { CHAIN = 4 };

/* The window of the primitives from `first` on that follow each other, and reach the run's end if they come
 * near it. Its start is left loose. */
static piece_window chain_from(const path_cutter *cutter, const piece_run *run, double from,
                               path_primitive first) {
    piece_window chain = {.from = from, .to = from};
    for (path_primitive next = first;;) {
        const path_primitive added = next;
        const bool more = next_in_run(cutter, run, added.to, &next);
        const bool last = !more && !(added.to < run->to - cutter->tolerance);
        const double to = last ? run->to : added.to;
        chain.pieces[chain.count++] = simple_piece(cutter, chain.to, to, added.straight);
        chain.to = to;
        if (last) {
            chain.ends[1] = run->ends[1];
            return chain;
        }
        if (!more || next.from > to + cutter->tolerance)
            return chain;
        if (chain.count == CHAIN) {
            chain.ends[1] = break_beside(cutter, run, to, next.straight && !added.straight ? &next : &added);
            return chain;
        }
    }
}

static bool join_chain(path_cutter *cutter, piece_window *chain) {
    if (window_solve(cutter, chain, AIM_FIT, cutter->tolerance))
        return true;
    window_free_forms(chain);
    return window_solve(cutter, chain, AIM_FIT, cutter->tolerance);
}

primitive_census run_census(const path_cutter *cutter, const piece_run *run) {
    primitive_census census = {0};
    path_primitive found = {.to = run->from};
    while (next_in_run(cutter, run, found.to, &found)) {
        census.count++;
        const double length = found.to - found.from;
        const double jump = path_beside(cutter->path, found.to, 1).curvature -
                            path_beside(cutter->path, found.to, -1).curvature;
        if (fabs(jump) * length * length > cutter->tolerance || found.to > run->to - cutter->tolerance)
            census.distinct++;
        census.share += (lesser(found.to, run->to) - greater(found.from, run->from)) / (run->to - run->from);
    }
    return census;
}

void run_seed_at_primitives(path_cutter *cutter, piece_run *run) {
    path_primitive next;
    if (run->ring && primitive_after(cutter, 0, &next)) {
        run->from = next.from;
        run->to = next.from + 1;
        run->ends[0] = run->ends[1] = break_beside(cutter, run, next.from, &next);
    }
    for (double reached = run->from;
         reached < run->to && cutter_going(cutter) && next_in_run(cutter, run, reached, &next);) {
        const bool gap = next.from > run_reached(run) + cutter->tolerance || reached > run_reached(run);
        piece_window chain = chain_from(cutter, run, gap ? greater(next.from, reached) : reached, next);
        if (!gap)
            chain.ends[0] = run_frontier(run);
        reached = chain.to;
        if (!join_chain(cutter, &chain))
            continue; /* it becomes part of the next gap */
        if (gap)
            run_seed(cutter, run, chain.from, boundary_of(&chain.pieces[0], AT_START, HOLD_TANGENT));
        chain.first = run->pieces.count;
        chain.pieces[chain.count - 1].joint = HOLD_TANGENT;
        window_commit(cutter, run, &chain);
    }
    run_seed(cutter, run, run->to, run->ends[1]);
}

static void trim(fitted_piece *piece, double from, double to) {
    const double length = piece->to - piece->from;
    piece->bare =
        piece_stretch(&piece->bare, (from - piece->from) / length - 0.5, (to - piece->from) / length - 0.5);
    piece->from = from;
    piece->to = to;
}

/* A piece can lose half of its stretch, or be carried on for twice as far. */
static bool can_give(const fitted_piece *piece, double length) {
    return length < 0.5 * (piece->to - piece->from) && length > -2 * (piece->to - piece->from);
}

/* Gives a piece the primitive's stretch, or as much of it as its neighbours can spare. */
static void adopt(const path_cutter *cutter, piece_window *window, int i, const path_primitive *primitive) {
    fitted_piece *piece = &window->pieces[i];
    double from = piece->from;
    double to = piece->to;
    if (i > 0 && can_give(piece - 1, piece->from - primitive->from))
        trim(piece - 1, piece[-1].from, from = primitive->from);
    if (i + 1 < window->count && can_give(piece + 1, primitive->to - piece->to))
        trim(piece + 1, to = primitive->to, piece[1].to);
    const hold joint = piece->joint;
    *piece = simple_piece(cutter, from, to, primitive->straight);
    piece->joint = joint;
}

static bool has_hook(const path_cutter *cutter, const piece_window *window) {
    for (int i = 0; i < window->count; i++)
        if (is_hooked(cutter, window->pieces[i].from, window->pieces[i].to))
            return true;
    return false;
}

void run_simplify(path_cutter *cutter, piece_run *run) {
    for (size_t passed = 0, index = 0; passed < run->pieces.count && cutter_going(cutter);
         passed++, index = (index + 1) % run->pieces.count) {
        const fitted_piece *piece = &run->pieces.at[index];
        path_primitive found;
        if (piece->form != FORM_ANY || !primitive_after(cutter, (piece->from + piece->to) / 2, &found) ||
            lesser(found.to, piece->to) - greater(found.from, piece->from) < 0.7 * (piece->to - piece->from))
            continue;
        const double middle = (piece->from + piece->to) / 2;
        piece_window window = loose_window_around(run, &index, 3);
        const double laps = nearbyint((run->pieces.at[index].from + run->pieces.at[index].to) / 2 - middle);
        found.from += laps;
        found.to += laps;
        adopt(cutter, &window, (int)(index - window.first), &found);
        if (has_hook(cutter, &window))
            continue;
        window_attach(&window, run);
        if (window_solve(cutter, &window, AIM_FIT, cutter->tolerance))
            window_commit(cutter, run, &window);
    }
}
