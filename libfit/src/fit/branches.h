/* Starts for one piece that must keep its end tangents and obey limits. */
#ifndef FIT_BRANCHES_H
#define FIT_BRANCHES_H

#include "fit/starts.h"

void descend_branches(const starts *s, fitting *f);

#endif
