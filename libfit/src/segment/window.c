#include "segment/window.h"

#include "curve/deviation.h"
#include "search/search.h"

#include <string.h>

window window_of(const run *r, size_t first, size_t count) {
    const fitted_piece *pieces = r->pieces.at;
    const size_t total = r->pieces.count, last = first + count - 1;
    window w = {.first = first,
                .replaced = count,
                .from = pieces[first].from,
                .to = pieces[last].to,
                .ring = r->ring && count == total,
                .count = (int)count};
    memcpy(w.pieces, pieces + first, count * sizeof *pieces);
    if (w.ring)
        return w;
    const fitted_piece *before = &pieces[(first + total - 1) % total], *after = &pieces[(last + 1) % total];
    w.ends[0] = first == 0 && !r->ring ? r->ends[0] : boundary_of(before, 0.5, before->joint);
    w.ends[1] = last + 1 == total && !r->ring ? r->ends[1] : boundary_of(after, -0.5, pieces[last].joint);
    return w;
}

window window_around(run *r, size_t *index, size_t count) {
    const size_t total = r->pieces.count;
    count = count < total ? count : total;
    const size_t before = (count - 1) / 2;
    if (r->ring && (*index < before || *index - before + count > total)) {
        run_rotate(r, (*index + total - before) % total);
        *index = before;
    }
    const size_t first = *index < before ? 0 : *index - before;
    return window_of(r, first + count > total ? total - count : first, count);
}

/* A smooth error's peak is about this many times its root mean square. */
static const double PEAK_OVER_RMS = 1.6;

fitted_piece sketch(const cutter *c, double from, double to, elastica_ends ends) {
    const frame f = {0, to - from};
    const coarse_curve o = coarse_curve_of(c->path, from, to, f);
    const shape hint = coarse_curve_regression(&o);
    candidate found[STARTS];
    if (!search_shapes(&o, ends, &hint, 1, c->glancing ? SEARCH_AT_A_GLANCE : SEARCH_BRIEFLY, found))
        found[0] = (candidate){{{0, 0, 0}, o.stop[0][0], carg(o.stop[1][0] - o.stop[0][0]), 1}, 1};
    /* Below 1e-4 the search's own error shows, and it can say only that the fit is close. */
    const double rms = greater(0, sqrt(found[0].misfit) - 1e-4);
    return (fitted_piece){piece_out_of(f, found[0].bare),
                          FORM_ANY,
                          from,
                          to,
                          PEAK_OVER_RMS * rms * f.scale,
                          c->continuity,
                          by_sqp(0, false)};
}

/* Deviation grows as the fifth power of a piece's length, so its fifth root is the piece's share of the work.
 * An exact piece still counts for something: the work then lies at its ends. */
bool window_redraft(const cutter *c, window *w, int count, double bound) {
    const window old = *w;
    double loads[MAX_CHAIN_PIECES] = {0}, total = 0;
    for (int i = 0; i < old.count; i++)
        total += loads[i] = clamp(pow(old.pieces[i].deviation / c->tolerance, 0.2), 0.4, 1);
    double from = w->from, passed = 0;
    for (int k = 0, i = 0; k < count; k++) {
        const double wanted = total * (k + 1) / count;
        while (i + 1 < old.count && passed + loads[i] < wanted)
            passed += loads[i++];
        const fitted_piece *p = &old.pieces[i];
        const double to = k + 1 == count ? w->to : p->from + (wanted - passed) / loads[i] * (p->to - p->from);
        w->pieces[k] = sketch(c, from, to, ELASTICA_ENDS_FREE);
        if (w->pieces[k].deviation > bound)
            return false;
        w->exempt[k] = false;
        from = to;
    }
    w->count = count;
    w->pieces[count - 1].joint = old.pieces[old.count - 1].joint;
    return true;
}

void window_free_forms(window *w) {
    for (int i = 0; i < w->count; i++)
        w->pieces[i].form = FORM_ANY;
}

void window_split(window *w, int index, double t) {
    fitted_piece *p = &w->pieces[index];
    memmove(p + 1, p, (size_t)(w->count - index) * sizeof *p);
    memmove(w->exempt + index + 1, w->exempt + index, (size_t)(w->count - index) * sizeof *w->exempt);
    w->count++;
    p[1].bare = piece_stretch(&p->bare, t, 0.5);
    p->bare = piece_stretch(&p->bare, -0.5, t);
    p->to = p[1].from = p->from + (t + 0.5) * (p->to - p->from);
    p->joint = HOLD_TANGENT;
}

void window_remeasure(const cutter *c, window *w) {
    for (fitted_piece *p = w->pieces; p < w->pieces + w->count; p++)
        p->deviation = deviation_of(c->path, p->from, p->to, &p->bare, 1).distance;
}

double window_deviation(const window *w) {
    return w->pieces[pieces_worst(w->pieces, (size_t)w->count)].deviation;
}

void window_commit(cutter *c, run *r, const window *w) {
    run_splice(c, r, w->first, w->replaced, w->pieces, (size_t)w->count);
    if (w->ring && !c->status)
        run_rotate(r, 0);
}
