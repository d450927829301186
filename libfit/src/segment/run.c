#include "segment/run.h"

bool cutter_going(path_cutter *cutter) {
    if (!cutter->status && deadline_passed(cutter->due))
        cutter->status = ELASTICA_TIMEOUT;
    return !cutter->status;
}

/* First pieces are up to half again as many as the last, and twice that with G2 transitions between them. */
void run_splice(path_cutter *cutter, piece_run *run, size_t first, size_t removed, const fitted_piece *pieces,
                size_t added) {
    if (!pieces_splice(&run->pieces, first, removed, pieces, added))
        cutter->status = ELASTICA_NO_MEMORY;
    else if (run->pieces.count / 3 > cutter->max_pieces)
        cutter->status = ELASTICA_TOO_LARGE;
}

double run_reached(const piece_run *run) {
    return run->pieces.count ? run->pieces.at[run->pieces.count - 1].to : run->from;
}

end_boundary run_frontier(const piece_run *run) {
    return run->pieces.count ? boundary_of(&run->pieces.at[run->pieces.count - 1], AT_END, HOLD_TANGENT)
                             : run->ends[0];
}

static void reverse(fitted_piece *pieces, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const fitted_piece kept = pieces[i];
        pieces[i] = pieces[count - 1 - i];
        pieces[count - 1 - i] = kept;
    }
}

void run_rotate(piece_run *run, size_t first) {
    fitted_piece *pieces = run->pieces.at;
    const size_t count = run->pieces.count;
    const double laps = floor(pieces[first].from + 1e-9);
    for (size_t i = 0; i < count; i++) {
        const double shift = (i < first ? 1 : 0) - laps;
        pieces[i].from += shift;
        pieces[i].to += shift;
    }
    reverse(pieces, first);
    reverse(pieces + first, count - first);
    reverse(pieces, count);
    for (size_t i = 1; i < count; i++)
        pieces[i].from = pieces[i - 1].to;
    run->from = pieces[0].from = greater(pieces[0].from, 0);
    run->to = pieces[count - 1].to = run->from + 1;
}

end_boundary run_break(const path_cutter *cutter, const piece_run *run, double s) {
    const path_state before = path_beside(cutter->path, s, -1);
    const path_state after = path_beside(cutter->path, s, 1);
    double reach = lesser(cutter->tolerance / 2, 1e-3 * (run->to - run->from));
    if (!run->ring)
        reach = lesser(reach, lesser(s - run->from, run->to - s));
    path_state around[2];
    path_sample(cutter->path, (double[]){s - reach, s + reach}, 2, around);
    const vec chord = around[1].point - around[0].point;
    const vec mean = before.tangent + after.tangent;
    const bool sound = vec_length(mean) > 0.1 && fabs(vec_turn(mean, chord)) < 0.05;
    const vec direction = sound ? mean : vec_square(chord) > 0 ? chord : vec_left(before.tangent);
    return (end_boundary){HOLD_TANGENT, {after.point, direction / vec_length(direction), 0}};
}
