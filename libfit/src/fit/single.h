/* The closest single elastica to a target. */
#ifndef FIT_SINGLE_H
#define FIT_SINGLE_H

#include "fit/task.h"

/* Always a piece, without its deviation and joint. Where no shape obeys the limits it is the closest that
 * ignores them. */
fitted_piece single_fit(const single_task *task);

#endif
