/* The paper's seven parameters, and the way between them and a piece. */
#ifndef FIT_PARAMS_H
#define FIT_PARAMS_H

#include "paper/basic.h"

#define NO_PARAMS ((elastica_params){NAN, NAN, NAN, NAN, NAN, NAN, NAN})

/* The curve's point at t in [0, 1]. */
vec params_point(elastica_params params, double t);

bare_piece piece_of_params(elastica_params params);

/* `wave` is the piece's own wave, which is not straight and has a force. Up to MAX_FORCE the parameters give
 * the piece to 7e-7 of its length, and to 3e-8 unless it is nearly straight under strong tension. */
elastica_params params_of_piece(const bare_piece *piece, const elliptic_wave *wave);

#endif
