/* The search for every stable shape, of length 1, between two clamps. */
#ifndef FIT_EQUILIBRIA_H
#define FIT_EQUILIBRIA_H

#include "blade/shooting.h"
#include "core/deadline.h"

/* A blade that stays in its plane is stable with any number of loops, so the search needs a limit. */
enum { MAX_TURNS = 8, MAX_EQUILIBRIA = 64 };

typedef struct {
    double start, end; /* the clamps' angles to the chord, in [−π, π] */
    double slack;      /* 1 − the chord's length */
} blade_clamping;

/* The clamps' pose for a shape that takes `loops` more full turns than end − start. */
static inline shooting_pose clamping_pose(blade_clamping clamping, int loops) {
    const double turn = clamping.end - clamping.start + 2 * M_PI * loops;
    return (shooting_pose){turn, (1 - clamping.slack) * vec_heading(-clamping.start - turn / 2)};
}

/* Shapes with up to MAX_FORCE meet
 * the clamps to 1e-10; a few stronger ones are listed too, less exactly. The slack must be positive. */
elastica_status find_equilibria(blade_clamping clamping, deadline due, piece_shape shapes[MAX_EQUILIBRIA],
                                int *count);

#endif
