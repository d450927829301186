/* Whether a blade would meet itself. */
#ifndef FIT_CROSSING_H
#define FIT_CROSSING_H

#include "core/bare_piece.h"

/* Whether a piece crosses or overlaps itself. */
bool piece_crosses_itself(const bare_piece *curve);

#endif
