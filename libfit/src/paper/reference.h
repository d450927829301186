/* The published method for one piece: its initial guess, then Ipopt over the seven parameters. */
#ifndef FIT_REFERENCE_H
#define FIT_REFERENCE_H

#include "core/deadline.h"
#include "curve/target.h"

typedef struct {
    bare_piece
        bare; /* in the target's coordinates; always finite, and the best attempt where it did not converge */
    int iterations;
    bool ran_ipopt; /* false for an exact line or arc, which have no parameters */
    bool converged; /* and then the ends hold to 1e-11 */
} reference_fit;

/* Pinned ends keep the target's `start` and `end`. */
reference_fit reference_fit_to(const fit_target *target, elastica_ends ends, elastica_norm norm,
                               deadline due);

#endif
