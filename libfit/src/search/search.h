/* The global search: which valleys of the chart hold a close fit. */
#ifndef FIT_SEARCH_H
#define FIT_SEARCH_H

#include "search/table.h"

typedef struct {
    bare_piece bare; /* in the coarse curve's coordinates */
    double misfit;   /* an estimate of R4² at the bottom of its valley */
} candidate;

typedef struct {
    int depth;   /* of the table's scan */
    int batches; /* of LANES starts */
    int rounds;  /* of descent */
} search_effort;

/* What finds the best valley, what gives a rough sketch of it, and what gives a fair one in a third of the
 * time. */
static const search_effort SEARCH_FULLY = {TABLE_DEPTH, BATCHES, 20};
static const search_effort SEARCH_BRIEFLY = {TABLE_DEPTH / 2, BATCHES, 5};
static const search_effort SEARCH_AT_A_GLANCE = {TABLE_DEPTH / 8, 1, 5};

/* Descends from all starts at once. Returns how many different places they reach, best first. */
int search_from(const coarse_curve *coarse, elastica_ends ends, const piece_shape starts[STARTS],
                search_effort effort, candidate found[STARTS]);

/* The same from the given first starts, and the table's best in the other lanes. */
int search_shapes(const coarse_curve *coarse, elastica_ends ends, const piece_shape *hints, int hint_count,
                  search_effort effort, candidate found[STARTS]);

/* The shapes that have the coarse curve's end points and tangents lie on one-dimensional branches. This moves
 * each start to a branch nearby, whatever the misfit there, and returns how many arrive. */
int search_branches(const coarse_curve *coarse, const piece_shape starts[LANES], candidate found[LANES]);

/* Whether two shapes are so alike that a descent from each would end in one place. */
bool same_valley(piece_shape shape, piece_shape bend);

#endif
