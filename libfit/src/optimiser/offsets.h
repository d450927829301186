/* How far the pieces of an iterate lie from the path, at and between their nodes. */
#ifndef FIT_OFFSETS_H
#define FIT_OFFSETS_H

#include "optimiser/problem.h"

/* A node lies `across` the path along `normal`. It also lies `along` it where its foot cannot follow. */
typedef struct {
    vec normal;
    double across, along;
    bool is_peak; /* it stands for a further place beside the node, */
    double lean;  /* this share of the way to the next node, or if negative to the one before */
} node_offset;

static inline double offset_square(const node_offset *offset) {
    return offset->across * offset->across + offset->along * offset->along;
}

/* Whether node j of piece i is a loose end, whose foot is the end of the stretch. */
static inline bool tied_to_end(const fit_problem *problem, int i, int j) {
    const bool first = i == 0 && j == 0;
    const bool last = i == problem->count - 1 && j == PIECE_NODES - 1;
    return (first || last) && !problem->ends[last ? 1 : 0].hold && !problem->joints[problem->count - 1];
}

/* The offsets of piece i's nodes. It moves their feet. */
void find_offsets(const fit_problem *problem, problem_iterate *iterate, int i, node_offset *offsets);

/* Where piece i is further from the path between two nodes than at them, and further than `notable`, the
 * nearer node takes that offset. All pieces must have their feet. */
void find_peaks(const fit_problem *problem, const problem_iterate *iterate, int i, double notable,
                node_offset *offsets);

#endif
