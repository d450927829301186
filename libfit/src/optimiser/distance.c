/* The misfit for a tolerance: (mean of dᵖ)^(2/p) over the nodes' distances d to the path. */
#include "optimiser/offsets.h"

/* Evenly spaced, but closer at the ends, where tension packs a piece's turning. */
const double NODE_FRACTIONS[PIECE_NODES] = {0,    0.015, 0.04, 0.07, 0.11, 0.15,  0.2,  0.25, 0.3,
                                            0.35, 0.4,   0.45, 0.5,  0.55, 0.6,   0.65, 0.7,  0.75,
                                            0.8,  0.85,  0.89, 0.93, 0.96, 0.985, 1};

/* Peaks between nodes are sought from this power on, and above this share of the largest offset at a node. */
enum { LEAST_POWER_FOR_PEAKS = 8 };
static const double NOTABLE_SHARE = 0.7;

/* x^(power/2 − 1), for a power of two. */
static inline double emphasis(double x, int power) {
    double result = 1;
    for (int p = 2; p < power; p *= 2) {
        result *= x;
        x *= x;
    }
    return result;
}

/* The derivatives of the place that an offset stands for, along a direction. */
SIMD_INLINE derivative_row offset_row(const moving_piece *piece, const jet_state *nodes, int j, double lean,
                                      vec direction) {
    const derivative_row row = moving_piece_point(piece, &nodes[j], NODE_FRACTIONS[j], direction);
    const int other = lean > 0 ? j + 1 : j - 1;
    if (lean == 0 || other < 0 || other == PIECE_NODES)
        return row;
    return row_plus(row_times(row, 1 - fabs(lean)), fabs(lean),
                    moving_piece_point(piece, &nodes[other], NODE_FRACTIONS[other], direction));
}

/* With w = (d²/misfit)^(p/2 − 1), half the gradient is the mean of w·d·∇d and Newton's matrix that of
 * (p − 1)·w·∇d·∇dᵀ. A little of the plain mean keeps nodes that are close now from being forgotten. */
SIMD_CLONES static void add_rows(const fit_problem *problem, problem_iterate *iterate, int i,
                                 const node_offset *offsets) {
    const moving_piece piece = iterate->pieces[i];
    const jet_state *nodes = iterate->nodes + (ptrdiff_t)i * PIECE_NODES;
    const vec into = conj(piece.heading) * piece.anchor.length;
    const double share = 1.0 / (problem->count * PIECE_NODES);
    const double over = 1 / (iterate->misfit + 1e-300);
    derivative_row sums[ROW_SIZE] = {0};
    derivative_row gradient = {{0}, {0}};
    for (int j = 0; j < PIECE_NODES; j++) {
        const node_offset *offset = &offsets[j];
        const double weight = share * emphasis(offset_square(offset) * over, problem->power);
        const double stiffness = problem->power > 2 ? (problem->power - 1) * weight + 0.3 * share : weight;
        for (int part = 0;
             part < (fabs(offset->along) > 1e-3 * fabs(offset->across) || tied_to_end(problem, i, j) ? 2 : 1);
             part++) {
            const vec direction = into * (part ? -vec_left(offset->normal) : offset->normal);
            const derivative_row row = offset_row(&piece, nodes, j, offset->lean, direction);
            gradient = row_plus(gradient, weight * (part ? offset->along : offset->across), row);
            rows_add_square(sums, stiffness, row);
        }
    }
    iterate->matrices[i][VALUE] = gradient;
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++)
        iterate->matrices[i][k] = sums[k];
}

static double largest_square(const node_offset *offsets) {
    double largest = 0;
    for (int j = 0; j < PIECE_NODES; j++)
        largest = greater(largest, offset_square(&offsets[j]));
    return largest;
}

void measure_against_path(const fit_problem *problem, problem_iterate *iterate) {
    node_offset offsets[MAX_CHAIN_PIECES][PIECE_NODES];
    double largest = 1e-300;
    double sum = 0;
    for (int i = 0; i < problem->count; i++) {
        find_offsets(problem, iterate, i, offsets[i]);
        largest = greater(largest, largest_square(offsets[i]));
    }
    const double notable = NOTABLE_SHARE * sqrt(largest);
    for (int i = 0; i < problem->count; i++) {
        if (problem->power >= LEAST_POWER_FOR_PEAKS)
            find_peaks(problem, iterate, i, notable, offsets[i]);
        const double own = largest_square(offsets[i]);
        iterate->peaks[i] = sqrt(own);
        largest = greater(largest, own);
    }
    const double over = 1 / largest;
    for (int i = 0; i < problem->count; i++)
        for (int j = 0; j < PIECE_NODES; j++) {
            const double relative = offset_square(&offsets[i][j]) * over;
            sum += relative * emphasis(relative, problem->power);
        }
    sum /= problem->count * PIECE_NODES;
    for (int p = 2; p < problem->power; p *= 2)
        sum = sqrt(sum);
    iterate->misfit = largest * sum;
    iterate->peak = sqrt(largest);
    for (int i = 0; i < problem->count; i++)
        add_rows(problem, iterate, i, offsets[i]);
}
