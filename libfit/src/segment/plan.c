#include "segment/plan.h"

#include "shares.h"

#include <stdlib.h>
#include <string.h>

/* Equal turns, as a polygon has, go by place. */
static int by_sharpness(const void *a, const void *b) {
    const path_corner *x = a, *y = b;
    const double sharper = nearbyint(1e6 * y->turn) - nearbyint(1e6 * x->turn);
    return sharper != 0 ? order_of(sharper, 0) : order_of(x->s, y->s);
}

static int by_place(const void *a, const void *b) {
    const path_corner *x = a, *y = b;
    return order_of(x->s, y->s);
}

static void lay_out(const path *source, plan *p, const path_corner *corners, size_t count,
                    elastica_ends ends) {
    static const hold holds[] = {HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT};
    for (size_t i = 0; i < p->count; i++) {
        run *r = &p->runs[i];
        const size_t next = source->closed ? i + 1 : i;
        const bool open_start = !source->closed && i == 0, open_end = !source->closed && next == count;
        r->ring = source->closed && !count;
        r->from = open_start || r->ring ? 0 : corners[next - 1].s;
        r->to = open_end || r->ring ? 1 : next < count ? corners[next].s : corners[0].s + 1;
        r->ends[0] = (boundary){open_start ? holds[ends] : HOLD_POINT, path_beside(source, r->from, 1)};
        r->ends[1] = (boundary){open_end ? holds[ends] : HOLD_POINT, path_beside(source, r->to, -1)};
    }
    /* Both sides of a corner are pinned to the very same point. */
    const size_t corner_count = source->closed ? p->count : p->count - 1;
    for (size_t i = 0; i < corner_count; i++)
        p->runs[i].ends[1].state.point = p->runs[(i + 1) % p->count].ends[0].state.point;
}

void plan_init(cutter *c, plan *p, elastica_ends ends, size_t most_runs) {
    const path *source = c->path;
    const size_t room = source->closed ? most_runs : most_runs - 1;
    const size_t kept = source->corner_count < room ? source->corner_count : room;
    path_corner *corners = calloc(source->corner_count + 1, sizeof *corners);
    p->count = source->closed && kept > 0 ? kept : kept + 1;
    p->runs = calloc(p->count, sizeof *p->runs);
    if (corners && p->runs) {
        for (size_t i = 0; i < source->corner_count; i++)
            corners[i] = source->corners[i];
        if (kept < source->corner_count) {
            qsort(corners, source->corner_count, sizeof *corners, by_sharpness);
            qsort(corners, kept, sizeof *corners, by_place);
        }
        lay_out(source, p, corners, kept, ends);
    } else {
        c->status = ELASTICA_NO_MEMORY;
        p->count = 0;
    }
    free(corners);
}

void plan_release(plan *p) {
    for (size_t i = 0; i < p->count; i++)
        pieces_release(&p->runs[i].pieces);
    free(p->runs);
    *p = (plan){0};
}

/* The runs of a plan as a round of shares. */
typedef struct {
    cutter *cutter;
    plan *plan;
    bool polish;
    bool met;      /* by all runs so far */
    size_t pieces; /* likewise */
} run_round;

/* A run's bytes are this, and then its pieces. */
typedef struct {
    elastica_status status;
    bool met;
    run run;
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
    cutter own = *round->cutter;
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
    cutter *c = round->cutter;
    fitted_run fitted;
    share_get(bytes, &fitted, sizeof fitted);
    run *taken = &round->plan->runs[index];
    *taken = fitted.run;
    taken->pieces = (piece_list){0};
    c->status = fitted.status;
    for (size_t i = 0; i < fitted.run.pieces.count && !c->status; i++) {
        const fitted_piece next = get_piece(bytes);
        run_splice(c, taken, i, 0, &next, 1);
    }
    round->met = round->met && fitted.met;
    round->pieces += taken->pieces.count;
    if (!c->status && round->pieces > c->max_pieces)
        c->status = ELASTICA_TOO_LARGE;
    return !c->status;
}

/* Without a guess, the first of two long runs would be timed alone. Pieces grow about as the fourth root of
 * 1 / tolerance, and the factor is a low one for outlines. Lines and arcs take no time to speak of. */
static double expected_ms(const cutter *c, const plan *p) {
    return c->primitive_count == p->count ? 0 : 0.5 / sqrt(sqrt(c->tolerance));
}

bool plan_fit(cutter *c, plan *p, bool polish) {
    path_primitive *primitives = NULL;
    if (!path_primitives(c->path, c->tolerance * c->path->frame.scale, &primitives, &c->primitive_count))
        c->status = ELASTICA_NO_MEMORY;
    c->primitives = primitives;
    run_round round = {c, p, polish, true, 0};
    const share_round shares = {.count = p->count,
                                .context = &round,
                                .work = work_run,
                                .take = take_run,
                                .expected_ms = expected_ms(c, p),
                                .portable = true,
                                .noun = "runs"};
    if (!c->status && !run_shares(&shares))
        c->status = ELASTICA_NO_MEMORY;
    free(primitives);
    c->primitives = NULL;
    c->primitive_count = 0;
    return round.met;
}

size_t plan_pieces(const plan *p) {
    size_t count = 0;
    for (size_t i = 0; i < p->count; i++)
        count += p->runs[i].pieces.count;
    return count;
}

run *plan_worst(const plan *p, double *deviation) {
    run *worst = p->runs;
    *deviation = 0;
    for (size_t i = 0; i < p->count; i++) {
        const piece_list *pieces = &p->runs[i].pieces;
        const double largest = pieces->at[pieces_worst(pieces->at, pieces->count)].deviation;
        if (largest > *deviation)
            *deviation = largest, worst = &p->runs[i];
    }
    return worst;
}
