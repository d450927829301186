#include "segment/segment.h"

#include "segment/halving.h"
#include "segment/plan.h"

#include <stdint.h>
#include <stdlib.h>

/* Doubles cannot place and measure pieces more finely than this, in lengths of the path. */
static const double FINEST_TOLERANCE = 1e-11;

/* A piece that did not converge is no answer at all, so it is halved before any that did. */
static void halve_to_count(path_cutter *cutter, run_plan *plan, const elastica_options *options) {
    while (cutter_going(cutter) && plan_pieces(plan) < options->pieces) {
        double deviation;
        piece_run *run = plan_worst(plan, &deviation);
        size_t index = pieces_worst(run->pieces.at, run->pieces.count);
        for (size_t k = 0; k < plan->count; k++)
            for (size_t i = 0; i < plan->runs[k].pieces.count; i++)
                if (!plan->runs[k].pieces.at[i].solver.converged) {
                    run = &plan->runs[k];
                    index = i;
                }
        halving_split(cutter, run, index, options->norm);
    }
}

static void cut_by_halving(path_cutter *cutter, run_plan *plan, const elastica_options *options) {
    plan_init(cutter, plan, options->ends, options->pieces ? options->pieces : SIZE_MAX);
    for (size_t i = 0; i < plan->count && cutter_going(cutter); i++) {
        halving_start(cutter, &plan->runs[i], options->norm);
        if (!options->pieces)
            halving_finish(cutter, &plan->runs[i], options->norm);
    }
    halve_to_count(cutter, plan, options);
}

static void cut_to_tolerance(path_cutter *cutter, run_plan *plan, const elastica_options *options) {
    plan_init(cutter, plan, options->ends, SIZE_MAX);
    plan_fit(cutter, plan, true);
}

/* A ring starts with the piece nearest to where the path does. */
static void gather(path_cutter *cutter, run_plan *plan, piece_list *pieces) {
    for (size_t i = 0; i < plan->count && !cutter->status; i++) {
        piece_run *run = &plan->runs[i];
        size_t first = 0;
        for (size_t k = 1; k < run->pieces.count && run->ring; k++)
            if (run->pieces.at[k].from >= 1 - 1e-9 && !first)
                first = k;
        if (run->ring)
            run_rotate(run, first);
        else if (cutter->path->closed || i + 1 < plan->count)
            run->pieces.at[run->pieces.count - 1].joint = HOLD_POINT;
        if (!pieces_splice(pieces, pieces->count, 0, run->pieces.at, run->pieces.count))
            cutter->status = ELASTICA_NO_MEMORY;
    }
    if (!cutter->status && pieces->count > cutter->max_pieces)
        cutter->status = ELASTICA_TOO_LARGE;
}

elastica_status segment_path(const source_path *source, const elastica_options *options, double tolerance,
                             deadline due, piece_list *pieces) {
    if (!options->pieces && source->corner_count > options->max_pieces)
        return ELASTICA_TOO_LARGE;
    descent_workspace work;
    workspace_init(&work);
    path_cutter cutter = {.path = source,
                          .tolerance = greater(tolerance * (1 - 1e-12), FINEST_TOLERANCE),
                          .limits = limits_for(options, source->frame.scale),
                          .continuity =
                              options->continuity == ELASTICA_JOINT_G2 ? HOLD_CURVATURE : HOLD_TANGENT,
                          .thorough = options->method == ELASTICA_METHOD_IPOPT,
                          .max_pieces = options->max_pieces,
                          .due = due,
                          .work = &work};
    if (!options->pieces && cutter.limits.of.max_length > 0 &&
        0.5 / cutter.limits.of.max_length > (double)cutter.max_pieces)
        return ELASTICA_TOO_LARGE;
    run_plan plan = {0};
    if (options->method == ELASTICA_METHOD_REFERENCE)
        cut_by_halving(&cutter, &plan, options);
    else if (options->pieces)
        plan_fit_count(&cutter, &plan, options->ends, options->pieces);
    else
        cut_to_tolerance(&cutter, &plan, options);
    cutter_going(&cutter);
    gather(&cutter, &plan, pieces);
    plan_release(&plan);
    return cutter.status;
}
