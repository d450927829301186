/* Starts for one piece that must keep its end tangents and obey limits. */
#ifndef FIT_BRANCHES_H
#define FIT_BRANCHES_H

#include "fit/fitting.h"
#include "search/search.h"

void descend_branches(const coarse_curve *coarse, bool thorough, single_fitting *fitting);

#endif
