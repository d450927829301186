/* Where a single fit starts from. */
#ifndef FIT_STARTS_H
#define FIT_STARTS_H

#include "fit/fitting.h"
#include "fit/task.h"
#include "search/search.h"

/* The two regressions, and the published guess, which may be undefined. */
enum { BY_CURVATURE, BY_DIRECTION, BY_GUESS, HINTS };

typedef struct {
    const single_task *task;
    bool thorough; /* more starts, and Ipopt */
    coarse_curve coarse;
    piece_shape hints[HINTS], regression;
    candidate candidates[STARTS]; /* the search's valleys, best first */
    int count;
} start_list;

void starts_search(start_list *starts, const single_task *task);

/* The search's best, or else a line. */
bare_piece starts_first(const start_list *starts);

/* Finds the best fit of a problem without limits. */
void starts_descend(const start_list *starts, single_fitting *fitting);

/* The same for a problem whose limits the `unlimited` best breaks. */
void starts_descend_limited(const start_list *starts, single_fitting *fitting, bare_piece unlimited);

#endif
