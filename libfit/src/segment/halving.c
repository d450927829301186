#include "segment/halving.h"

#include "curve/deviation.h"
#include "paper/reference.h"
#include "segment/window.h"

#include <string.h>

/* Near an inflection Ipopt can wander for all its iterations beside a curve that is close enough, and halves
 * of it fare no better. The paper halves by distance alone, so such a piece is kept, with its ends closed. */
static fitted_piece close_ends(path_cutter *cutter, const fitted_piece *piece, const fit_target *target) {
    piece_window window = {
        .from = piece->from, .to = piece->to, .count = 1, .pieces = {*piece}, .exempt = {true}};
    for (int end = 0; end < 2; end++) {
        const path_state state = end ? target->end : target->start;
        window.ends[end] = (end_boundary){
            HOLD_TANGENT, {target->frame.origin + target->frame.scale * state.point, state.tangent, 0}};
    }
    if (!(vec_length(vec_of(piece->bare.shape.a, piece->bare.shape.b)) < MAX_FORCE))
        window.pieces[0].bare = sketch(cutter, piece->from, piece->to, ELASTICA_ENDS_TANGENTS).bare;
    return window_solve(cutter, &window, AIM_FIT, cutter->tolerance) ? window.pieces[0] : *piece;
}

static fitted_piece reference_piece(path_cutter *cutter, const piece_run *run, double from, double to,
                                    elastica_norm norm) {
    fitted_piece piece = {
        .from = from, .to = to, .joint = to < run->to || run->ring ? HOLD_TANGENT : HOLD_NOTHING};
    fit_target target;
    if (!target_init(&target, cutter->path, from, to)) {
        cutter->status = ELASTICA_NO_MEMORY;
        return piece;
    }
    if (from > run->from || run->ring)
        target.start.tangent = run_break(cutter, run, from).state.tangent;
    if (piece.joint)
        target.end.tangent = run_break(cutter, run, to).state.tangent;
    const reference_fit fit = reference_fit_to(&target, ELASTICA_ENDS_TANGENTS, norm, cutter->due);
    piece.bare = piece_out_of(target.frame, fit.bare);
    piece.solver = fit.ran_ipopt ? by_ipopt(fit.iterations, fit.converged) : by_closed_form();
    piece.solver.converged = fit.converged;
    piece.deviation = deviation_of(cutter->path, from, to, &piece.bare, 1).distance;
    if (!fit.converged && piece.deviation <= cutter->tolerance)
        piece = close_ends(cutter, &piece, &target);
    target_release(&target);
    return piece;
}

void halving_start(path_cutter *cutter, piece_run *run, elastica_norm norm) {
    const fitted_piece whole = reference_piece(cutter, run, run->from, run->to, norm);
    run_splice(cutter, run, 0, 0, &whole, 1);
}

void halving_split(path_cutter *cutter, piece_run *run, size_t index, elastica_norm norm) {
    const double from = run->pieces.at[index].from;
    const double to = run->pieces.at[index].to;
    const double middle = (from + to) / 2;
    const fitted_piece halves[] = {reference_piece(cutter, run, from, middle, norm),
                                   reference_piece(cutter, run, middle, to, norm)};
    run_splice(cutter, run, index, 1, halves, 2);
}

/* Halving cannot mend a piece that is already shorter than the tolerance, too short, or bent too tightly
 * where it follows the path closely. */
static bool worth_halving(const path_cutter *cutter, const fitted_piece *piece) {
    if (piece->to - piece->from < cutter->tolerance / 8)
        return false;
    if (!piece->solver.converged || piece->deviation > cutter->tolerance)
        return true;
    const char *field = limits_broken_by(&cutter->limits, &piece->bare);
    return field && piece->bare.length >= 2 * cutter->limits.of.min_length &&
           (piece->deviation > cutter->tolerance / 1000 || !strcmp(field, "limits/max_length") ||
            !strcmp(field, "blade/length"));
}

void halving_finish(path_cutter *cutter, piece_run *run, elastica_norm norm) {
    for (size_t i = 0; i < run->pieces.count && cutter_going(cutter);) {
        if (worth_halving(cutter, &run->pieces.at[i]))
            halving_split(cutter, run, i, norm);
        else
            i++;
    }
}
