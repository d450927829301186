/* A given number of pieces: find the least tolerance that needs no more, then spend what is left over. */
#include "segment/plan.h"
#include "segment/window.h"

/* Tolerances that are tried in search of a number of pieces, and passes that then even them out. */
enum { MOST_TRIALS = 14, POLISH_ROUNDS = 2 };

/* The finest tolerance that is searched, and one that any curve near a path of length 1 is within. */
static const double FINEST = 1e-10, COARSEST = 1;

/* A plan at the cutter's tolerance. Returns its pieces as a multiple of `count`, and more than 1 where it
 * breaks a promise or was dropped for having far too many. */
static double try_plan(cutter *c, plan *p, elastica_ends ends, size_t count, size_t most_runs) {
    const size_t max_pieces = c->max_pieces;
    c->max_pieces = count + count / 2 + 4;
    plan_init(c, p, ends, most_runs);
    const bool met = plan_fit(c, p, false);
    c->max_pieces = max_pieces;
    if (c->status == ELASTICA_TOO_LARGE) {
        c->status = ELASTICA_OK;
        return 2;
    }
    return met && !c->status ? (double)plan_pieces(p) / (double)count : 1.5;
}

/* Finds the closest plan of at most `count` pieces. False where there is none. */
static bool search_tolerance(cutter *c, plan *best, elastica_ends ends, size_t count, size_t most_runs) {
    double too_fine = 0, enough = INFINITY;
    c->tolerance = 3e-3 / (double)count;
    for (int trial = 0; trial < MOST_TRIALS && cutter_going(c); trial++) {
        plan tried;
        const double ratio = try_plan(c, &tried, ends, count, most_runs);
        double reached = INFINITY;
        if (ratio <= 1)
            plan_worst(&tried, &reached);
        else
            too_fine = c->tolerance;
        if (reached < enough) {
            const plan kept = *best;
            *best = tried, tried = kept, enough = reached;
        }
        plan_release(&tried);
        if (enough <= FINEST || too_fine >= COARSEST || enough < 1.3 * too_fine)
            break;
        const double guess =
            ratio <= 1 ? reached * clamp(pow(ratio, 5), 1e-3, 0.5) : too_fine * clamp(pow(ratio, 4), 2, 10);
        c->tolerance =
            clamp(too_fine > 0 && enough < INFINITY ? sqrt(too_fine * enough) : guess, FINEST, COARSEST);
    }
    return enough < INFINITY;
}

/* Where the corners take all the pieces, and a run between them needs two, fewer corners are kept. */
static bool search_corners(cutter *c, plan *p, elastica_ends ends, size_t count) {
    const size_t most_dropped = count <= c->path->corner_count + 1 ? 2 : 0;
    for (size_t dropped = 0; dropped <= most_dropped && dropped < count; dropped++)
        if (search_tolerance(c, p, ends, count, count - dropped))
            return true;
    return false;
}

/* A fit that ignores the limits shows which of them is in the way, and where. */
static void settle_for_best_attempt(cutter *c, plan *p, elastica_ends ends, size_t count) {
    const bool limited = limits_any(&c->limits);
    c->limits = (limits){0};
    if (limited && search_corners(c, p, ends, count))
        return;
    c->tolerance = COARSEST;
    plan_init(c, p, ends, count);
    plan_fit(c, p, false);
}

/* Exact pieces tie, and then the longest is halved. */
static bool halve_worst(cutter *c, plan *p) {
    run *chosen = NULL;
    size_t index = 0;
    double need = 0;
    for (size_t k = 0; k < p->count; k++)
        for (size_t i = 0; i < p->runs[k].pieces.count; i++) {
            const fitted_piece *q = &p->runs[k].pieces.at[i];
            const double own = q->deviation + 10 * FINEST * q->bare.length;
            if (own > need && q->bare.length >= 2 * c->limits.of.min_length * (1 - 1e-10))
                need = own, chosen = &p->runs[k], index = i;
        }
    if (!chosen)
        return false;
    window halved = window_around(chosen, &index, 5);
    const int place = (int)(index - halved.first);
    window_split(&halved, place, 0);
    halved.pieces[place].joint = c->continuity;
    window eased = halved;
    const double worst = window_deviation(&halved);
    if (worst > FINEST)
        eased.pieces[place].form = eased.pieces[place + 1].form = FORM_ANY;
    if (window_solve(c, &eased, AIM_CLOSE, 1.03 * worst + FINEST))
        halved = eased;
    else
        window_remeasure(c, &halved);
    window_commit(c, chosen, &halved);
    return true;
}

void plan_fit_count(cutter *c, plan *p, elastica_ends ends, size_t count) {
    if (!search_corners(c, p, ends, count))
        settle_for_best_attempt(c, p, ends, count);
    c->tolerance = INFINITY;
    while (cutter_going(c) && plan_pieces(p) < count && halve_worst(c, p))
        continue;
    for (int round = 0; round < POLISH_ROUNDS; round++)
        for (size_t i = 0; i < p->count && cutter_going(c); i++)
            run_polish(c, &p->runs[i]);
}
