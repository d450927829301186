/* The distance of a fit from the samples that its path was smoothed from. */
#ifndef FIT_RAW_H
#define FIT_RAW_H

#include "curve/distance/furthest.h"
#include "curve/distance/span_row.h"

/* Where a path is a smoothed one, raises the deviation to that of the user's own samples from the pieces. */
void include_raw_samples(deviation *found, const source_path *path, double from, double to,
                         const span_row *bare_pieces);

#endif
