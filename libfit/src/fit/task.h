/* What a fit of one piece is asked for. */
#ifndef FIT_FIT_TASK_H
#define FIT_FIT_TASK_H

#include "paper/guess.h"
#include "segment/fitted_piece.h"

typedef struct {
    const fit_target *target;
    const paper_guess *guess;
    const source_path *path;
    double from, to; /* the target's stretch of the path */
    elastica_ends ends;
    bool ring; /* in place of `ends`: it closes on itself smoothly */
    const elastica_options *options;
    deadline due;
} single_task;

#endif
