/* One piece being fitted to a target: the problem, and the best answer so far. */
#ifndef FIT_FITTING_H
#define FIT_FITTING_H

#include "optimiser/descend.h"
#include "segment/fitted_piece.h"

/* An R4 below this is beyond the search's precision. */
#define SEARCH_NOISE 3e-5

typedef struct {
    moving_piece pieces;
    double misfit; /* infinite where there is none yet */
    solver_note solver;
} attempt;

typedef struct {
    fit_problem problem;
    descent_workspace work;
    double expected; /* the search's estimate of the least misfit */
    attempt best;
    bool loaded; /* the workspace holds the best, as descend() left it */
} single_fitting;

/* Descends from the start. The end becomes the best if it obeys the problem, and its R4 beats the best's or
 * is within `allowance` of it. */
bool fitting_descend(single_fitting *fitting, moving_piece start, double allowance);

/* The same for a long shot: it gives up as soon as that looks unlikely. */
void fitting_scout(single_fitting *fitting, moving_piece start);

/* The same with free ends first, for a start that would be wrenched out of its valley by meeting them. */
void fitting_settle(single_fitting *fitting, moving_piece start);

/* The same through Ipopt, whose filter can find its way to constraints that our Newton steps do not reach. */
void fitting_rescue(single_fitting *fitting, moving_piece start);

/* Goes on with a best that has not converged, as in the long valley of a loop between taut tails. */
void fitting_persist(single_fitting *fitting);

/* Gives Ipopt the last word, unless that is worse. */
void fitting_refine(single_fitting *fitting);

#endif
