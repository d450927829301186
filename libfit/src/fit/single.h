/* The closest single elastica to a target. */
#ifndef FIT_SINGLE_H
#define FIT_SINGLE_H

#include "paper/guess.h"
#include "segment/part.h"

typedef struct {
    const target *target;
    const paper_guess *guess;
    const path *path;
    double from, to; /* the target's stretch of the path */
    elastica_ends ends;
    bool ring; /* in place of `ends`: it closes on itself smoothly */
    const elastica_options *options;
    deadline due;
} single_task;

/* Always a part, without its deviation and joint. Where no shape obeys the limits it is the closest that
 * ignores them. */
part single_fit(const single_task *task);

#endif
