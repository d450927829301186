#include "segment/run.h"

bool cutter_going(cutter *c) {
    if (!c->status && deadline_passed(c->due))
        c->status = ELASTICA_TIMEOUT;
    return !c->status;
}

/* First pieces are up to half again as many as the last, and twice that with G2 transitions between them. */
void run_splice(cutter *c, run *r, size_t first, size_t removed, const fitted_piece *pieces, size_t added) {
    if (!pieces_splice(&r->pieces, first, removed, pieces, added))
        c->status = ELASTICA_NO_MEMORY;
    else if (r->pieces.count / 3 > c->max_pieces)
        c->status = ELASTICA_TOO_LARGE;
}

double run_reached(const run *r) {
    return r->pieces.count ? r->pieces.at[r->pieces.count - 1].to : r->from;
}

boundary run_frontier(const run *r) {
    return r->pieces.count ? boundary_of(&r->pieces.at[r->pieces.count - 1], 0.5, HOLD_TANGENT) : r->ends[0];
}

static void reverse(fitted_piece *pieces, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const fitted_piece kept = pieces[i];
        pieces[i] = pieces[count - 1 - i], pieces[count - 1 - i] = kept;
    }
}

void run_rotate(run *r, size_t first) {
    fitted_piece *pieces = r->pieces.at;
    const size_t count = r->pieces.count;
    const double laps = floor(pieces[first].from + 1e-9);
    for (size_t i = 0; i < count; i++) {
        const double shift = (i < first ? 1 : 0) - laps;
        pieces[i].from += shift, pieces[i].to += shift;
    }
    reverse(pieces, first);
    reverse(pieces + first, count - first);
    reverse(pieces, count);
    for (size_t i = 1; i < count; i++)
        pieces[i].from = pieces[i - 1].to;
    r->from = pieces[0].from = greater(pieces[0].from, 0), r->to = pieces[count - 1].to = r->from + 1;
}

boundary run_break(const cutter *c, const run *r, double s) {
    const path_state before = path_beside(c->path, s, -1), after = path_beside(c->path, s, 1);
    double reach = lesser(c->tolerance / 2, 1e-3 * (r->to - r->from));
    if (!r->ring)
        reach = lesser(reach, lesser(s - r->from, r->to - s));
    path_state around[2];
    path_sample(c->path, (double[]){s - reach, s + reach}, 2, around);
    const vec chord = around[1].point - around[0].point, mean = before.tangent + after.tangent;
    const bool sound = vec_length(mean) > 0.1 && fabs(vec_turn(mean, chord)) < 0.05;
    const vec direction = sound ? mean : vec_square(chord) > 0 ? chord : vec_left(before.tangent);
    return (boundary){HOLD_TANGENT, {after.point, direction / vec_length(direction), 0}};
}
