/* A hot blade melts along its whole length. This measures how far its spare ends, those beyond the piece,
 * reach to each side of the design. */
#ifndef FIT_REACH_H
#define FIT_REACH_H

#include "curve/path.h"

typedef struct {
    elastica_piece *first;
    size_t count;

    /* The pieces' coordinates are the path's input's times this, and with `mirrored` their y is the other
     * way. */
    double scale;
    bool mirrored;
} pieces_of_path;

/* Sets `blade.reach` in each piece that has a blade. False without memory. */
bool measure_reach(const source_path *design, pieces_of_path pieces);

#endif
