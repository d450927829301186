/* The initial guess of Brander, Gravesen and Nørbjerg, sections 3 and 4. */
#ifndef FIT_GUESS_H
#define FIT_GUESS_H

#include "curve/target.h"

/* In the target's coordinates. What is undefined, as for a line or an arc, is NaN. */
typedef struct {
    vec force; /* (λ1, λ2) and α of the regression κ ≈ λ2·x − λ1·y + α; always finite */
    double alpha;
    elastica_params params;
    bare_piece bare; /* the same curve as `params`; its length is NaN where they are */
    double r1, r2, r3, r4;
} paper_guess;

paper_guess paper_guess_for(const fit_target *target);

#endif
