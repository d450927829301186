#include "segment/segment.h"

#include "segment/halving.h"
#include "segment/plan.h"

#include <stdint.h>
#include <stdlib.h>

/* Doubles cannot place and measure pieces more finely than this, in lengths of the path. */
static const double FINEST_TOLERANCE = 1e-11;

/* A piece that did not converge is no answer at all, so it is halved before any that did. */
static void halve_to_count(cutter *c, plan *p, const elastica_options *options) {
    while (cutter_going(c) && plan_pieces(p) < options->pieces) {
        double deviation;
        run *r = plan_worst(p, &deviation);
        size_t index = pieces_worst(r->pieces.at, r->pieces.count);
        for (size_t k = 0; k < p->count; k++)
            for (size_t i = 0; i < p->runs[k].pieces.count; i++)
                if (!p->runs[k].pieces.at[i].solver.converged)
                    r = &p->runs[k], index = i;
        halving_split(c, r, index, options->norm);
    }
}

static void cut_by_halving(cutter *c, plan *p, const elastica_options *options) {
    plan_init(c, p, options->ends, options->pieces ? options->pieces : SIZE_MAX);
    for (size_t i = 0; i < p->count && cutter_going(c); i++) {
        halving_start(c, &p->runs[i], options->norm);
        if (!options->pieces)
            halving_finish(c, &p->runs[i], options->norm);
    }
    halve_to_count(c, p, options);
}

static void cut_to_tolerance(cutter *c, plan *p, const elastica_options *options) {
    plan_init(c, p, options->ends, SIZE_MAX);
    plan_fit(c, p, true);
}

/* A ring starts with the piece nearest to where the path does. */
static void gather(cutter *c, plan *p, piece_list *pieces) {
    for (size_t i = 0; i < p->count && !c->status; i++) {
        run *r = &p->runs[i];
        size_t first = 0;
        for (size_t k = 1; k < r->pieces.count && r->ring; k++)
            if (r->pieces.at[k].from >= 1 - 1e-9 && !first)
                first = k;
        if (r->ring)
            run_rotate(r, first);
        else if (c->path->closed || i + 1 < p->count)
            r->pieces.at[r->pieces.count - 1].joint = HOLD_POINT;
        if (!pieces_splice(pieces, pieces->count, 0, r->pieces.at, r->pieces.count))
            c->status = ELASTICA_NO_MEMORY;
    }
    if (!c->status && pieces->count > c->max_pieces)
        c->status = ELASTICA_TOO_LARGE;
}

elastica_status segment_path(const path *source, const elastica_options *options, double tolerance,
                             deadline due, piece_list *pieces) {
    if (!options->pieces && source->corner_count > options->max_pieces)
        return ELASTICA_TOO_LARGE;
    workspace work;
    workspace_init(&work);
    cutter c = {.path = source,
                .tolerance = greater(tolerance * (1 - 1e-12), FINEST_TOLERANCE),
                .limits = limits_for(options, source->frame.scale),
                .continuity = options->continuity == ELASTICA_JOINT_G2 ? HOLD_CURVATURE : HOLD_TANGENT,
                .thorough = options->method == ELASTICA_METHOD_IPOPT,
                .max_pieces = options->max_pieces,
                .due = due,
                .work = &work};
    if (!options->pieces && c.limits.of.max_length > 0 && 0.5 / c.limits.of.max_length > (double)c.max_pieces)
        return ELASTICA_TOO_LARGE;
    plan p = {0};
    if (options->method == ELASTICA_METHOD_REFERENCE)
        cut_by_halving(&c, &p, options);
    else if (options->pieces)
        plan_fit_count(&c, &p, options->ends, options->pieces);
    else
        cut_to_tolerance(&c, &p, options);
    cutter_going(&c);
    gather(&c, &p, pieces);
    plan_release(&p);
    return c.status;
}
