/* A given number of pieces: find the least tolerance that needs no more, then spend what is left over. */
#include "segment/plan.h"
#include "segment/window.h"

/* Tolerances that are tried in search of a number of pieces, and passes that then even them out. */
enum { MOST_TRIALS = 14, POLISH_ROUNDS = 2 };

/* The finest tolerance that is searched, and one that any curve near a path of length 1 is within. */
static const double FINEST = 1e-10;
static const double COARSEST = 1;

/* A plan at the cutter's tolerance. Returns its pieces as a multiple of `count`, and more than 1 where it
 * breaks a promise or was dropped for having far too many. */
static double try_plan(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t count,
                       size_t most_runs) {
    const size_t max_pieces = cutter->max_pieces;
    cutter->max_pieces = count + count / 2 + 4;
    plan_init(cutter, plan, ends, most_runs);
    const bool met = plan_fit(cutter, plan, false);
    cutter->max_pieces = max_pieces;
    if (cutter->status == ELASTICA_TOO_LARGE) {
        cutter->status = ELASTICA_OK;
        return 2;
    }
    return met && !cutter->status ? (double)plan_pieces(plan) / (double)count : 1.5;
}

/* Finds the closest plan of at most `count` pieces. False where there is none. */
static bool search_tolerance(path_cutter *cutter, run_plan *best, elastica_ends ends, size_t count,
                             size_t most_runs) {
    double too_fine = 0;
    double enough = INFINITY;
    cutter->tolerance = 3e-3 / (double)count;
    for (int trial = 0; trial < MOST_TRIALS && cutter_going(cutter); trial++) {
        run_plan tried;
        const double ratio = try_plan(cutter, &tried, ends, count, most_runs);
        double reached = INFINITY;
        if (ratio <= 1)
            plan_worst(&tried, &reached);
        else
            too_fine = cutter->tolerance;
        if (reached < enough) {
            const run_plan kept = *best;
            *best = tried;
            tried = kept;
            enough = reached;
        }
        plan_release(&tried);
        if (enough <= FINEST || too_fine >= COARSEST || enough < 1.3 * too_fine)
            break;
        const double guess =
            ratio <= 1 ? reached * clamp(pow(ratio, 5), 1e-3, 0.5) : too_fine * clamp(pow(ratio, 4), 2, 10);
        cutter->tolerance =
            clamp(too_fine > 0 && enough < INFINITY ? sqrt(too_fine * enough) : guess, FINEST, COARSEST);
    }
    return enough < INFINITY;
}

/* Where the corners take all the pieces, and a run between them needs two, fewer corners are kept. */
static bool search_corners(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t count) {
    const size_t most_dropped = count <= cutter->path->corner_count + 1 ? 2 : 0;
    for (size_t dropped = 0; dropped <= most_dropped && dropped < count; dropped++)
        if (search_tolerance(cutter, plan, ends, count, count - dropped))
            return true;
    return false;
}

/* A fit that ignores the limits shows which of them is in the way, and where. */
static void settle_for_best_attempt(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t count) {
    const bool limited = limits_any(&cutter->limits);
    cutter->limits = (local_limits){0};
    if (limited && search_corners(cutter, plan, ends, count))
        return;
    cutter->tolerance = COARSEST;
    plan_init(cutter, plan, ends, count);
    plan_fit(cutter, plan, false);
}

/* Exact pieces tie, and then the longest is halved. */
static bool halve_worst(path_cutter *cutter, run_plan *plan) {
    piece_run *chosen = NULL;
    size_t index = 0;
    double need = 0;
    for (size_t k = 0; k < plan->count; k++)
        for (size_t i = 0; i < plan->runs[k].pieces.count; i++) {
            const fitted_piece *piece = &plan->runs[k].pieces.at[i];
            const double own = piece->deviation + 10 * FINEST * piece->bare.length;
            if (own > need && piece->bare.length >= 2 * cutter->limits.of.min_length * (1 - 1e-10)) {
                need = own;
                chosen = &plan->runs[k];
                index = i;
            }
        }
    if (!chosen)
        return false;
    piece_window halved = window_around(chosen, &index, 5);
    const int place = (int)(index - halved.first);
    window_split(&halved, place, 0);
    halved.pieces[place].joint = cutter->continuity;
    piece_window eased = halved;
    const double worst = window_deviation(&halved);
    if (worst > FINEST)
        eased.pieces[place].form = eased.pieces[place + 1].form = FORM_ANY;
    if (window_solve(cutter, &eased, AIM_CLOSE, 1.03 * worst + FINEST))
        halved = eased;
    else
        window_remeasure(cutter, &halved);
    window_commit(cutter, chosen, &halved);
    return true;
}

void plan_fit_count(path_cutter *cutter, run_plan *plan, elastica_ends ends, size_t count) {
    if (!search_corners(cutter, plan, ends, count))
        settle_for_best_attempt(cutter, plan, ends, count);
    cutter->tolerance = INFINITY;
    while (cutter_going(cutter) && plan_pieces(plan) < count && halve_worst(cutter, plan))
        continue;
    for (int round = 0; round < POLISH_ROUNDS; round++)
        for (size_t i = 0; i < plan->count && cutter_going(cutter); i++)
            run_polish(cutter, &plan->runs[i]);
}
