#include "surface/chain/layout.h"

bare_piece piece_between(piece_shape shape, vec start, vec end) {
    piece_state ends[2];
    piece_sample(&(bare_piece){shape, 0, 0, 1}, (double[]){-0.5, 0.5}, 2, ends);
    const vec factor = (end - start) / (ends[1].point - ends[0].point);
    return (bare_piece){shape, start - factor * ends[0].point, carg(factor), vec_length(factor)};
}

/* With a blade it is the whole blade that should be calm, so a short piece's shape counts for more. A piece
 * that is always short is not held to that, or it could not be fitted. */
double blade_ratio(const chain_layout *layout, int k, double length) {
    return greater(1, lesser(layout->limits.blade_length, 2 * layout->plan[k].longest) / (length + 1e-30));
}
