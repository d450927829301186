#include "segment/plan.h"

#include "shares.h"

#include <stdlib.h>
#include <string.h>

/* Equal turns, as a polygon has, go by place. */
static int by_sharpness(const void *a, const void *b) {
    const path_corner *corner = a;
    const path_corner *y = b;
    const double sharper = nearbyint(1e6 * y->turn) - nearbyint(1e6 * corner->turn);
    return sharper != 0 ? order_of(sharper, 0) : order_of(corner->s, y->s);
}

static int by_place(const void *a, const void *b) {
    const path_corner *corner = a;
    const path_corner *y = b;
    return order_of(corner->s, y->s);
}

static void lay_out(const source_path *source, run_plan *plan, const path_corner *corners, size_t count,
                    elastica_ends ends) {
    static const hold holds[] = {HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT};
    for (size_t i = 0; i < plan->count; i++) {
        piece_run *run = &plan->runs[i];
        const size_t next = source->closed ? i + 1 : i;
        const bool open_start = !source->closed && i == 0;
        const bool open_end = !source->closed && next == count;
        run->ring = source->closed && !count;
        run->from = open_start || run->ring ? 0 : corners[next - 1].s;
        run->to = open_end || run->ring ? 1 : next < count ? corners[next].s : corners[0].s + 1;
        run->ends[0] =
            (end_boundary){open_start ? holds[ends] : HOLD_POINT, path_beside(source, run->from, 1)};
        run->ends[1] = (end_boundary){open_end ? holds[ends] : HOLD_POINT, path_beside(source, run->to, -1)};
    }
    /* Both sides of a corner are pinned to the very same point. */
    const size_t corner_count = source->closed ? plan->count : plan->count - 1;
    for (size_t i = 0; i < corner_count; i++)
        plan->runs[i].ends[1].state.point = plan->runs[(i + 1) % plan->count].ends[0].state.point;
}

void plan_init(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t most_runs) {
    const source_path *source = cutter->path;
    const size_t room = source->closed ? most_runs : most_runs - 1;
    const size_t kept = source->corner_count < room ? source->corner_count : room;
    path_corner *corners = calloc(source->corner_count + 1, sizeof *corners);
    plan->count = source->closed && kept > 0 ? kept : kept + 1;
    plan->runs = calloc(plan->count, sizeof *plan->runs);
    if (corners && plan->runs) {
        for (size_t i = 0; i < source->corner_count; i++)
            corners[i] = source->corners[i];
        if (kept < source->corner_count) {
            qsort(corners, source->corner_count, sizeof *corners, by_sharpness);
            qsort(corners, kept, sizeof *corners, by_place);
        }
        lay_out(source, plan, corners, kept, ends);
    } else {
        cutter->status = ELASTICA_NO_MEMORY;
        plan->count = 0;
    }
    free(corners);
}

void plan_release(run_plan *plan) {
    for (size_t i = 0; i < plan->count; i++)
        pieces_release(&plan->runs[i].pieces);
    free(plan->runs);
    *plan = (run_plan){0};
}

/* The runs of a plan as a round of shares. */
typedef struct {
    path_cutter *cutter;
    run_plan *plan;
    bool polish;
    bool met;      /* by all runs so far */
    size_t pieces; /* likewise */
} run_round;

/* A run's bytes are this, and then its pieces. */
typedef struct {
    elastica_status status;
    bool met;
    piece_run run;
} fitted_run;

/* A piece's one pointer is its solver's name, which travels as its first letter. */
static void put_piece(share_bytes *bytes, fitted_piece sent) {
    share_put(bytes, sent.solver.name, 1);
    sent.solver.name = NULL;
    share_put(bytes, &sent, sizeof sent);
}

static fitted_piece get_piece(share_bytes *bytes) {
    char initial;
    fitted_piece received;
    share_get(bytes, &initial, 1);
    share_get(bytes, &received, sizeof received);
    const solver_note solvers[] = {by_sqp(0, true), by_ipopt(0, true), by_closed_form()};
    for (size_t i = 0; i < sizeof solvers / sizeof *solvers; i++)
        if (solvers[i].name[0] == initial)
            received.solver.name = solvers[i].name;
    return received;
}

/* It works on copies, so that it owes nothing to the runs before it. */
static void work_run(const void *context, size_t index, share_bytes *bytes) {
    const run_round *round = context;
    path_cutter own = *round->cutter;
    own.status = ELASTICA_OK;
    fitted_run fitted = {.run = round->plan->runs[index]};
    fitted.run.pieces = (piece_list){0};
    fitted.met = cutter_going(&own) && run_fit(&own, &fitted.run);
    if (round->polish && cutter_going(&own))
        run_polish(&own, &fitted.run);
    fitted.status = own.status;
    piece_list pieces = fitted.run.pieces;
    fitted.run.pieces = (piece_list){.count = pieces.count};
    share_put(bytes, &fitted, sizeof fitted);
    for (size_t i = 0; i < pieces.count; i++)
        put_piece(bytes, pieces.at[i]);
    pieces_release(&pieces);
}

static bool take_run(void *context, size_t index, share_bytes *bytes) {
    run_round *round = context;
    path_cutter *cutter = round->cutter;
    fitted_run fitted;
    share_get(bytes, &fitted, sizeof fitted);
    piece_run *taken = &round->plan->runs[index];
    *taken = fitted.run;
    taken->pieces = (piece_list){0};
    cutter->status = fitted.status;
    for (size_t i = 0; i < fitted.run.pieces.count && !cutter->status; i++) {
        const fitted_piece next = get_piece(bytes);
        run_splice(cutter, taken, i, 0, &next, 1);
    }
    round->met = round->met && fitted.met;
    round->pieces += taken->pieces.count;
    if (!cutter->status && round->pieces > cutter->max_pieces)
        cutter->status = ELASTICA_TOO_LARGE;
    return !cutter->status;
}

/* Without a guess, the first of two long runs would be timed alone. Pieces grow about as the fourth root of
 * 1 / tolerance, and the factor is a low one for outlines. Lines and arcs take no time to speak of. */
static double expected_ms(const path_cutter *cutter, const run_plan *plan) {
    return cutter->primitive_count == plan->count ? 0 : 0.5 / sqrt(sqrt(cutter->tolerance));
}

bool plan_fit(path_cutter *cutter, run_plan *plan, bool polish) {
    path_primitive *primitives = NULL;
    if (!path_primitives(cutter->path, cutter->tolerance * cutter->path->frame.scale, &primitives,
                         &cutter->primitive_count))
        cutter->status = ELASTICA_NO_MEMORY;
    cutter->primitives = primitives;
    run_round round = {cutter, plan, polish, true, 0};
    const share_round shares = {.count = plan->count,
                                .context = &round,
                                .work = work_run,
                                .take = take_run,
                                .expected_ms = expected_ms(cutter, plan),
                                .portable = true,
                                .noun = "runs"};
    if (!cutter->status && !run_shares(&shares))
        cutter->status = ELASTICA_NO_MEMORY;
    free(primitives);
    cutter->primitives = NULL;
    cutter->primitive_count = 0;
    return round.met;
}

size_t plan_pieces(const run_plan *plan) {
    size_t count = 0;
    for (size_t i = 0; i < plan->count; i++)
        count += plan->runs[i].pieces.count;
    return count;
}

piece_run *plan_worst(const run_plan *plan, double *deviation) {
    piece_run *worst = plan->runs;
    *deviation = 0;
    for (size_t i = 0; i < plan->count; i++) {
        const piece_list *pieces = &plan->runs[i].pieces;
        const double largest = pieces->at[pieces_worst(pieces->at, pieces->count)].deviation;
        if (largest > *deviation) {
            *deviation = largest;
            worst = &plan->runs[i];
        }
    }
    return worst;
}
