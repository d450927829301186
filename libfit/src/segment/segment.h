/* A path as many pieces. */
#ifndef FIT_SEGMENT_H
#define FIT_SEGMENT_H

#include "segment/fitted_piece.h"

/* The options' number of pieces, or else the fewest within `tolerance`, which is in the path's coordinates.
 * ELASTICA_OK means only that there are pieces: they are the best attempt, for the caller to check. */
elastica_status segment_path(const source_path *source, const elastica_options *options, double tolerance,
                             deadline due, piece_list *pieces);

#endif
