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
    shape hints[HINTS], regression;
    candidate candidates[STARTS]; /* the search's valleys, best first */
    int count;
} starts;

void starts_search(starts *s, const single_task *task);

/* The search's best, or else a line. */
bare_piece starts_first(const starts *s);

/* Finds the best fit of a problem without limits. */
void starts_descend(const starts *s, fitting *f);

/* The same for a problem whose limits the `unlimited` best breaks. */
void starts_descend_limited(const starts *s, fitting *f, bare_piece unlimited);

#endif
