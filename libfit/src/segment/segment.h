/* A path as many pieces. */
#ifndef FIT_SEGMENT_H
#define FIT_SEGMENT_H

#include "segment/part.h"

/* The options' number of parts, or else the fewest within `tolerance`, which is in the path's coordinates.
 * ELASTICA_OK means only that there are parts: they are the best attempt, for the caller to check. */
elastica_status segment_path(const path *source, const elastica_options *options, double tolerance,
                             deadline due, part_list *parts);

#endif
