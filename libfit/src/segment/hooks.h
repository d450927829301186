/* A hook is a sharp turn at the end of a long stretch, as a small fillet makes at the end of a line. A sketch
 * is too coarse to see one, and a solve takes long to fail on it. */
#ifndef FIT_HOOKS_H
#define FIT_HOOKS_H

#include "segment/run.h"

/* Whether a stretch has a hook that no one piece can follow. */
bool is_hooked(const path_cutter *cutter, double from, double to);

/* Where to cut a piece's stretch between its two neighbours, so that their hooks are equally hard. */
double fairest_cut(const path_cutter *cutter, const fitted_piece *before, const fitted_piece *after);

#endif
