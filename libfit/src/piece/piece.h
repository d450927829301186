/* From a rod to what users read of it. */
#ifndef FIT_PIECE_H
#define FIT_PIECE_H

#include "core/rod.h"

/* Fills in everything that the rod alone decides: kind, parameters, states, force, properties and blade.
 * Its force must be exactly 0 to be an arc, and its curvature too to be a line. `r` is in coordinates that
 * `f` takes to the user's. The span and residuals become NaN, the joint none and the solver's name NULL.
 * Fails only where the blade cannot be worked out: it is shorter than the piece, or coils without end. */
elastica_status piece_describe(elastica_piece *piece, const rod *r, frame f, elastica_blade blade,
                               elastica_error *error);

#endif
