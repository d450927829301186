#include "segment/window.h"

#include "curve/deviation.h"
#include "search/search.h"
#include "segment/hooks.h"

#include <string.h>

static piece_window loose_window_of(const piece_run *run, size_t first, size_t count) {
    const fitted_piece *pieces = run->pieces.at + first;
    piece_window window = {.first = first,
                           .replaced = count,
                           .from = pieces[0].from,
                           .to = pieces[count - 1].to,
                           .ring = run->ring && count == run->pieces.count,
                           .count = (int)count};
    memcpy(window.pieces, pieces, count * sizeof *pieces);
    return window;
}

void window_attach(piece_window *window, const piece_run *run) {
    if (window->ring)
        return;
    const fitted_piece *pieces = run->pieces.at;
    const size_t total = run->pieces.count;
    const size_t first = window->first;
    const size_t last = first + window->replaced - 1;
    const fitted_piece *before = &pieces[(first + total - 1) % total];
    const fitted_piece *after = &pieces[(last + 1) % total];
    window->ends[0] = first == 0 && !run->ring ? run->ends[0] : boundary_of(before, AT_END, before->joint);
    window->ends[1] =
        last + 1 == total && !run->ring ? run->ends[1] : boundary_of(after, AT_START, pieces[last].joint);
}

piece_window window_of(const piece_run *run, size_t first, size_t count) {
    piece_window window = loose_window_of(run, first, count);
    window_attach(&window, run);
    return window;
}

piece_window loose_window_around(piece_run *run, size_t *index, size_t count) {
    const size_t total = run->pieces.count;
    count = count < total ? count : total;
    const size_t before = (count - 1) / 2;
    if (run->ring && (*index < before || *index - before + count > total)) {
        run_rotate(run, (*index + total - before) % total);
        *index = before;
    }
    const size_t first = *index < before ? 0 : *index - before;
    return loose_window_of(run, first + count > total ? total - count : first, count);
}

piece_window window_around(piece_run *run, size_t *index, size_t count) {
    piece_window window = loose_window_around(run, index, count);
    window_attach(&window, run);
    return window;
}

/* A smooth error's peak is about this many times its root mean square. */
static const double PEAK_OVER_RMS = 1.6;

static fitted_piece sketch_with(const path_cutter *cutter, double from, double to, elastica_ends ends,
                                search_effort effort) {
    const local_frame frame = {0, to - from};
    const coarse_curve coarse = coarse_curve_of(cutter->path, from, to, frame);
    const piece_shape hint = coarse_curve_regression(&coarse);
    candidate found[STARTS];
    if (!search_shapes(&coarse, ends, &hint, 1, effort, found))
        found[0] =
            (candidate){{{0, 0, 0}, coarse.stop[0][0], carg(coarse.stop[1][0] - coarse.stop[0][0]), 1}, 1};
    /* Below 1e-4 the search's own error shows, and it can say only that the fit is close. */
    const double rms = greater(0, sqrt(found[0].misfit) - 1e-4);
    return (fitted_piece){piece_out_of(frame, found[0].bare),
                          FORM_ANY,
                          from,
                          to,
                          PEAK_OVER_RMS * rms * frame.scale,
                          cutter->continuity,
                          by_sqp(0, false)};
}

fitted_piece sketch(const path_cutter *cutter, double from, double to, elastica_ends ends) {
    return sketch_with(cutter, from, to, ends, cutter->glancing ? SEARCH_AT_A_GLANCE : SEARCH_BRIEFLY);
}

fitted_piece careful_sketch(const path_cutter *cutter, double from, double to, elastica_ends ends) {
    return sketch_with(cutter, from, to, ends, SEARCH_BRIEFLY);
}

/* Deviation grows as the fifth power of a piece's length, so its fifth root is the piece's share of the work.
 * An exact piece still counts for something: the work then lies at its ends. */
bool window_resketch(const path_cutter *cutter, piece_window *window, int count, double bound) {
    const piece_window old = *window;
    double loads[MAX_CHAIN_PIECES] = {0};
    double total = 0;
    for (int i = 0; i < old.count; i++)
        total += loads[i] = clamp(pow(old.pieces[i].deviation / cutter->tolerance, 0.2), 0.4, 1);
    double from = window->from;
    double passed = 0;
    for (int k = 0, i = 0; k < count; k++) {
        const double wanted = total * (k + 1) / count;
        while (i + 1 < old.count && passed + loads[i] < wanted)
            passed += loads[i++];
        const fitted_piece *piece = &old.pieces[i];
        const double to = k + 1 == count
                              ? window->to
                              : piece->from + (wanted - passed) / loads[i] * (piece->to - piece->from);
        if (bound < INFINITY && is_hooked(cutter, from, to))
            return false;
        window->pieces[k] = sketch(cutter, from, to, ELASTICA_ENDS_FREE);
        if (window->pieces[k].deviation > bound)
            return false;
        window->exempt[k] = false;
        from = to;
    }
    window->count = count;
    window->pieces[count - 1].joint = old.pieces[old.count - 1].joint;
    return true;
}

void window_free_forms(piece_window *window) {
    for (int i = 0; i < window->count; i++)
        window->pieces[i].form = FORM_ANY;
}

void window_split(piece_window *window, int index, double t) {
    fitted_piece *piece = &window->pieces[index];
    memmove(piece + 1, piece, (size_t)(window->count - index) * sizeof *piece);
    memmove(window->exempt + index + 1, window->exempt + index,
            (size_t)(window->count - index) * sizeof *window->exempt);
    window->count++;
    piece[1].bare = piece_stretch(&piece->bare, t, 0.5);
    piece->bare = piece_stretch(&piece->bare, -0.5, t);
    piece->to = piece[1].from = piece->from + (t + 0.5) * (piece->to - piece->from);
    piece->joint = HOLD_TANGENT;
}

void window_remeasure(const path_cutter *cutter, piece_window *window) {
    for (fitted_piece *piece = window->pieces; piece < window->pieces + window->count; piece++)
        piece->deviation = deviation_of(cutter->path, piece->from, piece->to, &piece->bare, 1).distance;
}

double window_deviation(const piece_window *window) {
    return window->pieces[pieces_worst(window->pieces, (size_t)window->count)].deviation;
}

void window_commit(path_cutter *cutter, piece_run *run, const piece_window *window) {
    run_splice(cutter, run, window->first, window->replaced, window->pieces, (size_t)window->count);
    if (window->ring && !cutter->status)
        run_rotate(run, 0);
}
