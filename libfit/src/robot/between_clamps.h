/* What a blade does when its clamps are a little off from where its planned shape has them. */
#ifndef FIT_ROBOT_BETWEEN_CLAMPS_H
#define FIT_ROBOT_BETWEEN_CLAMPS_H

#include "core/bare_piece.h"

typedef struct {
    double stray;         /* from the planned blade; infinite where it has no stable shape near that one */
    double max_curvature; /* 0 for a blade that is all but straight */
} blade_response;

/* `planned` is the whole blade. A stray below `enough` may be a bound, and not the distance itself. */
blade_response blade_between_clamps(const bare_piece *planned, const elastica_state clamps[2], double enough);

#endif
