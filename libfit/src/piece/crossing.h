/* Whether a blade would meet itself. */
#ifndef FIT_CROSSING_H
#define FIT_CROSSING_H

#include "core/rod.h"

/* Whether a rod crosses or overlaps itself. */
bool rod_crosses_itself(const rod *curve);

#endif
