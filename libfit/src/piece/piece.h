/* From a piece to what users read of it. */
#ifndef FIT_PIECE_H
#define FIT_PIECE_H

#include "core/bare_piece.h"

/* Fills in everything that the piece alone decides: kind, parameters, states, force, properties and blade.
 * A force or a curvature that turns it by under 1e-11 counts as 0, for an arc or a line. `bare` is in
 * coordinates that `frame` takes to the user's. The span and residuals become NaN, the joint none and the
 * solver's name NULL. Fails only where the blade cannot be worked out: it is shorter than the piece, or coils
 * without end. A blade with a stiffness and no length is as long as the piece. */
elastica_status piece_describe(elastica_piece *piece, const bare_piece *bare, local_frame frame,
                               elastica_blade blade, elastica_error *error);

/* The same in the user's coordinates, for a blade that is known to hold the piece, and that has the share
 * `lead` of its spare length before it. */
void piece_describe_held(elastica_piece *piece, const bare_piece *cutting, elastica_blade blade, double lead);

/* Adds the multiple of 2π to all its angles that brings the one at its start nearest to `wanted`. */
void piece_unwrap(elastica_piece *piece, double wanted);

/* The piece of a described piece, in the user's coordinates. */
static inline bare_piece bare_piece_of(const elastica_piece *piece) {
    const elastica_state state = piece->middle;
    return piece_around(
        (piece_state){vec_from(state.point), vec_heading(state.angle), state.angle, state.curvature},
        vec_from(piece->force), piece->length);
}

#endif
