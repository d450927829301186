/* A given number of parts: find the least tolerance that needs no more, then spend what is left over. */
#include "segment/plan.h"
#include "segment/window.h"

#include <stdint.h>

enum { MOST_TRIALS = 14, POLISH_ROUNDS = 2 };

/* The finest tolerance that is searched, and one that any curve near a path of length 1 is within. */
static const double FINEST = 1e-10, COARSEST = 1;

/* `best` ends as the closest plan of at most `count` parts, or else the last one tried. */
static void search_tolerance(cutter *c, plan *best, elastica_ends ends, size_t count) {
    double too_fine = 0, enough = INFINITY;
    c->tolerance = 3e-3 / (double)count;
    for (int trial = 0; trial < MOST_TRIALS && cutter_going(c); trial++) {
        plan tried;
        plan_init(c, &tried, ends, count);
        const bool met = plan_fit(c, &tried);
        const double ratio = met ? (double)plan_parts(&tried) / (double)count : 1.5;
        double reached = INFINITY;
        if (!c->status && ratio <= 1)
            plan_worst(&tried, &reached);
        else
            too_fine = c->tolerance;
        if (reached < enough || enough == INFINITY) {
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
}

/* Exact parts tie, and then the longest is halved. */
static bool halve_worst(cutter *c, plan *p) {
    run *chosen = NULL;
    size_t index = 0;
    double need = 0;
    for (size_t k = 0; k < p->count; k++)
        for (size_t i = 0; i < p->runs[k].parts.count; i++) {
            const part *q = &p->runs[k].parts.at[i];
            const double own = q->deviation + 10 * FINEST * q->rod.length;
            if (own > need && q->rod.length >= 2 * c->limits.of.min_length * (1 - 1e-10))
                need = own, chosen = &p->runs[k], index = i;
        }
    if (!chosen)
        return false;
    window halved = window_around(chosen, &index, 5);
    const int place = (int)(index - halved.first);
    window_split(&halved, place, 0);
    halved.drafts[place].joint = c->continuity;
    window eased = halved;
    const double worst = halved.drafts[parts_worst(halved.drafts, (size_t)halved.count)].deviation;
    if (worst > FINEST)
        eased.drafts[place].form = eased.drafts[place + 1].form = FORM_ANY;
    if (window_solve(c, &eased, AIM_CLOSE, 1.03 * worst + FINEST))
        halved = eased;
    else
        window_remeasure(c, &halved);
    window_commit(c, chosen, &halved);
    return true;
}

void plan_fit_count(cutter *c, plan *p, elastica_ends ends, size_t count) {
    const size_t max_parts = c->max_parts;
    c->max_parts = SIZE_MAX;
    search_tolerance(c, p, ends, count);
    c->max_parts = max_parts;
    c->tolerance = INFINITY;
    while (cutter_going(c) && plan_parts(p) < count && halve_worst(c, p))
        continue;
    for (int round = 0; round < POLISH_ROUNDS; round++)
        for (size_t i = 0; i < p->count && cutter_going(c); i++)
            run_polish(c, &p->runs[i]);
}
