/* The two-sided Hausdorff distance between pieces and a stretch of a path, in the path's coordinates. */
#ifndef FIT_DEVIATION_H
#define FIT_DEVIATION_H

#include "curve/distance/furthest.h"
#include "curve/path.h"

deviation deviation_of(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                       size_t count);

/* The same, and quicker where the deviation is not far below `expected`. */
deviation deviation_about(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                          size_t count, double expected);

#endif
