/* Steps that suit a piece under tension. */
#ifndef FIT_TAUT_H
#define FIT_TAUT_H

#include "optimiser/moving_piece.h"

/* A step that equals `step` to first order, and turns a taut piece's ends by as much as that order predicts.
 * For any other piece it is `step`. */
derivative_row taut_step(const moving_piece *piece, derivative_row step);

#endif
