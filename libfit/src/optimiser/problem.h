/* The one optimisation problem: a few pieces end to end, close to a curve, within limits. A single fit, a
 * joint being smoothed and a window of a long path are all cases of it. */
#ifndef FIT_PROBLEM_H
#define FIT_PROBLEM_H

#include "core/deadline.h"
#include "optimiser/limits.h"
#include "optimiser/samples.h"

enum {
    MAX_CHAIN_PIECES = 8,
    PIECE_NODES = 25,
    MAX_CONSTRAINTS = 4 * (MAX_CHAIN_PIECES + 1) + MAX_CHAIN_PIECES * MAX_LIMIT_ROWS,
};
_Static_assert(MAX_CHAIN_PIECES *PIECE_NODES <= MAX_SAMPLES, "the nodes of all links share one array");

/* Of the ends of a finished piece, as piece_ends() takes it. */
#define END_PRECISION 1e-13

/* Each keeps all that the one before does. */
typedef enum { HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT, HOLD_CURVATURE } hold;

typedef struct {
    hold hold;
    path_state state;
} end_boundary;

typedef struct {
    int count;
    end_boundary ends[2];
    hold joints[MAX_CHAIN_PIECES]; /* after each piece; the last closes a ring, or is HOLD_NOTHING */
    local_limits limits;
    bool exempt[MAX_CHAIN_PIECES]; /* from the limits, until its turn comes */
    deadline due;

    /* The misfit of one piece is its norm against `samples`, at equal fractions of their lengths. */
    const target_samples *samples;

    /* Without those, it is the mean of a power of the distance to a stretch of `path`. An end that holds
     * nothing, and closes no ring, must reach its end of the stretch. */
    const source_path *path;
    double from, to;
    int power; /* a power of two: the higher, the nearer to the largest distance */
} fit_problem;

/* The sum of two pieces' rows must be 0, or ≤ 0. The first row has the value. */
typedef struct {
    derivative_row by[2];
    int pieces[2]; /* the second is −1 for none */
    bool inequality;
    double rounding; /* a value this small is as good as 0 */
} chain_constraint;

typedef struct {
    moving_piece pieces[MAX_CHAIN_PIECES];
    double feet[MAX_CHAIN_PIECES][PIECE_NODES]; /* the nearest place on the path to each node */

    /* Tracing to full precision takes five times as long, and only the joints need it, at the very end. */
    double precision;     /* of the nodes, in lengths of a piece */
    double leeway;        /* a distance that the nodes may be off by instead, where that is quicker; or 0 */
    bool exact_ends;      /* they are those of the pieces as they would be reported, and not the nodes' */
    double end_precision; /* of those, as piece_ends() takes it */

    /* From problem_trace() */
    jet_state nodes[MAX_SAMPLES];
    int constraint_count;
    chain_constraint constraints[MAX_CONSTRAINTS];
    double violation; /* the Euclidean norm of what the constraints miss by */

    /* From problem_measure(). Row 0 of a matrix is half the gradient; the rest is Gauss–Newton's. */
    double misfit;                  /* a length, squared */
    double peak;                    /* the largest distance at a node, or at a high power between nodes too */
    double peaks[MAX_CHAIN_PIECES]; /* the same for each piece, against a path */
    derivative_row matrices[MAX_CHAIN_PIECES][ROW_SIZE];
} problem_iterate;

static inline double constraint_value(const chain_constraint *constraint) {
    return constraint->by[0].shape[VALUE];
}

/* Sets piece i of `iterate` to a piece that follows the path from one arc length to another. */
void problem_place(problem_iterate *iterate, int i, moving_piece piece, double from, double to);

/* `to` becomes `from` moved by one step for each piece. They may be the same. */
void problem_move(const fit_problem *problem, const problem_iterate *from, const derivative_row *steps,
                  problem_iterate *to);

/* Finds the nodes and the constraints. False where the pieces are no longer curves to work with. */
bool problem_trace(const fit_problem *problem, problem_iterate *iterate);

/* Finds only the constraints. With `exact_ends` their values are right also after a small move. */
bool problem_constrain(const fit_problem *problem, problem_iterate *iterate);

/* Finds the misfit of a traced iterate. */
void problem_measure(const fit_problem *problem, problem_iterate *iterate);

/* Its parts, and the places of the nodes where there are no samples. */
void measure_against_samples(const fit_problem *problem, problem_iterate *iterate);
void measure_against_path(const fit_problem *problem, problem_iterate *iterate);
extern const double NODE_FRACTIONS[PIECE_NODES];

#endif
