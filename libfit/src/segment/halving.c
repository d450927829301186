#include "segment/halving.h"

#include "curve/deviation.h"
#include "paper/reference.h"
#include "segment/window.h"

#include <string.h>

/* Near an inflection Ipopt can wander for all its iterations beside a curve that is close enough, and halves
 * of it fare no better. The paper halves by distance alone, so such a piece is kept, with its ends closed. */
static fitted_piece close_ends(cutter *c, const fitted_piece *p, const target *g) {
    window w = {.from = p->from, .to = p->to, .count = 1, .pieces = {*p}, .exempt = {true}};
    for (int end = 0; end < 2; end++) {
        const path_state state = end ? g->end : g->start;
        w.ends[end] =
            (boundary){HOLD_TANGENT, {g->frame.origin + g->frame.scale * state.point, state.tangent, 0}};
    }
    if (!(vec_length(vec_of(p->bare.shape.a, p->bare.shape.b)) < MAX_FORCE))
        w.pieces[0].bare = sketch(c, p->from, p->to, ELASTICA_ENDS_TANGENTS).bare;
    return window_solve(c, &w, AIM_FIT, c->tolerance) ? w.pieces[0] : *p;
}

static fitted_piece reference_piece(cutter *c, const run *r, double from, double to, elastica_norm norm) {
    fitted_piece p = {.from = from, .to = to, .joint = to < r->to || r->ring ? HOLD_TANGENT : HOLD_NOTHING};
    target g;
    if (!target_init(&g, c->path, from, to)) {
        c->status = ELASTICA_NO_MEMORY;
        return p;
    }
    if (from > r->from || r->ring)
        g.start.tangent = run_break(c, r, from).state.tangent;
    if (p.joint)
        g.end.tangent = run_break(c, r, to).state.tangent;
    const reference_fit fit = reference_fit_to(&g, ELASTICA_ENDS_TANGENTS, norm, c->due);
    p.bare = piece_out_of(g.frame, fit.bare);
    p.solver = fit.ran_ipopt ? by_ipopt(fit.iterations, fit.converged) : by_closed_form();
    p.solver.converged = fit.converged;
    p.deviation = deviation_of(c->path, from, to, &p.bare, 1).distance;
    if (!fit.converged && p.deviation <= c->tolerance)
        p = close_ends(c, &p, &g);
    target_release(&g);
    return p;
}

void halving_start(cutter *c, run *r, elastica_norm norm) {
    const fitted_piece whole = reference_piece(c, r, r->from, r->to, norm);
    run_splice(c, r, 0, 0, &whole, 1);
}

void halving_split(cutter *c, run *r, size_t index, elastica_norm norm) {
    const double from = r->pieces.at[index].from, to = r->pieces.at[index].to, middle = (from + to) / 2;
    const fitted_piece halves[] = {reference_piece(c, r, from, middle, norm),
                                   reference_piece(c, r, middle, to, norm)};
    run_splice(c, r, index, 1, halves, 2);
}

/* Halving cannot mend a piece that is already shorter than the tolerance, too short, or bent too tightly
 * where it follows the path closely. */
static bool worth_halving(const cutter *c, const fitted_piece *p) {
    if (p->to - p->from < c->tolerance / 8)
        return false;
    if (!p->solver.converged || p->deviation > c->tolerance)
        return true;
    const char *field = limits_broken_by(&c->limits, &p->bare);
    return field && p->bare.length >= 2 * c->limits.of.min_length &&
           (p->deviation > c->tolerance / 1000 || !strcmp(field, "limits/max_length") ||
            !strcmp(field, "blade/length"));
}

void halving_finish(cutter *c, run *r, elastica_norm norm) {
    for (size_t i = 0; i < r->pieces.count && cutter_going(c);) {
        if (worth_halving(c, &r->pieces.at[i]))
            halving_split(c, r, i, norm);
        else
            i++;
    }
}
