/* The one optimisation problem: a few links end to end, close to a curve, within limits. A single fit, a
 * joint being smoothed and a window of a long path are all cases of it. */
#ifndef FIT_MODEL_H
#define FIT_MODEL_H

#include "core/deadline.h"
#include "model/limits.h"
#include "model/samples.h"

enum {
    MAX_LINKS = 8,
    LINK_NODES = 25,
    MAX_CONSTRAINTS = 4 * (MAX_LINKS + 1) + MAX_LINKS * MAX_LIMIT_ROWS,
};
_Static_assert(MAX_LINKS *LINK_NODES <= MAX_SAMPLES, "the nodes of all links share one array");

/* Each keeps all that the one before does. */
typedef enum { HOLD_NOTHING, HOLD_POINT, HOLD_TANGENT, HOLD_CURVATURE } hold;

typedef struct {
    hold hold;
    path_state state;
} boundary;

typedef struct {
    int count;
    boundary ends[2];
    hold joints[MAX_LINKS]; /* after each link; the last closes a ring, or is HOLD_NOTHING */
    limits limits;
    bool exempt[MAX_LINKS]; /* from the limits, until its turn comes */
    deadline due;

    /* The misfit of one link is its norm against `samples`, at equal fractions of their lengths. */
    const samples *samples;

    /* Without those, it is the mean of a power of the distance to a stretch of `path`. An end that holds
     * nothing, and closes no ring, must reach its end of the stretch. */
    const path *path;
    double from, to;
    int power; /* a power of two: the higher, the nearer to the largest distance */
} model;

/* The sum of two links' rows must be 0, or ≤ 0. The first row has the value. */
typedef struct {
    row by[2];
    int link[2]; /* the second is −1 for none */
    bool inequality;
    double rounding; /* a value this small is as good as 0 */
} constraint;

typedef struct {
    link links[MAX_LINKS];
    double feet[MAX_LINKS][LINK_NODES]; /* the nearest place on the path to each node */

    /* Tracing to full precision takes five times as long, and only the joints need it, at the very end. */
    double precision; /* of the nodes, in lengths of a link */
    double leeway;    /* a distance that the nodes may be off by instead, where that is quicker; or 0 */
    bool exact_ends;

    /* From model_trace() */
    jet_state nodes[MAX_SAMPLES];
    int constraint_count;
    constraint constraints[MAX_CONSTRAINTS];
    double violation; /* the Euclidean norm of what the constraints miss by */

    /* From model_measure(). Row 0 of a matrix is half the gradient; the rest is Gauss–Newton's. */
    double misfit; /* a length, squared */
    double peak;   /* the largest distance at a node */
    row matrices[MAX_LINKS][ROW_SIZE];
} iterate;

static inline double constraint_value(const constraint *c) {
    return c->by[0].shape[VALUE];
}

/* Sets link i of `x` to a rod that follows the path from one arc length to another. */
void model_place(iterate *x, int i, link l, double from, double to);

/* `to` becomes `from` moved by one step for each link. They may be the same. */
void model_move(const model *m, const iterate *from, const row *steps, iterate *to);

/* Finds the nodes and the constraints. False where the links are no longer curves to work with. */
bool model_trace(const model *m, iterate *x);

/* Finds only the constraints. With `exact_ends` their values are right also after a small move. */
bool model_constrain(const model *m, iterate *x);

/* Finds the misfit of a traced iterate. */
void model_measure(const model *m, iterate *x);

/* Its parts, and the places of the nodes where there are no samples. */
void measure_against_samples(const model *m, iterate *x);
void measure_against_path(const model *m, iterate *x);
extern const double LINK_FRACTIONS[LINK_NODES];

#endif
