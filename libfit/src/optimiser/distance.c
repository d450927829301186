/* The misfit for a tolerance: (mean of dᵖ)^(2/p) over the nodes' distances d to the path. */
#include "optimiser/problem.h"

/* Evenly spaced, but closer at the ends, where tension packs a piece's turning. */
const double NODE_FRACTIONS[PIECE_NODES] = {0,    0.015, 0.04, 0.07, 0.11, 0.15,  0.2,  0.25, 0.3,
                                            0.35, 0.4,   0.45, 0.5,  0.55, 0.6,   0.65, 0.7,  0.75,
                                            0.8,  0.85,  0.89, 0.93, 0.96, 0.985, 1};

/* Times that the feet are moved nearer. Each solve goes on from the last one's. */
enum { MOST_PASSES = 4 };

/* A node lies `across` the path along `normal`. It also lies `along` it where its foot cannot follow. */
typedef struct {
    vec normal;
    double across, along;
} distance_offset;

static bool tied_to_end(const fit_problem *problem, int i, int j) {
    const bool first = i == 0 && j == 0;
    const bool last = i == problem->count - 1 && j == PIECE_NODES - 1;
    return (first || last) && !problem->ends[last ? 1 : 0].hold && !problem->joints[problem->count - 1];
}

/* One Newton step of a foot, from the path's state there. What is left of a step under `short_step` is made
 * good with the osculating circle, so one is usually enough. Returns whether it was. */
static inline bool step_foot(const path_state *state, vec point, double short_step, const double range[2],
                             double *foot, distance_offset *found) {
    const vec gap = point - state->point;
    const double along = vec_dot(state->tangent, gap);
    const double across = vec_cross(state->tangent, gap);
    const double step = along / clamp(1 - state->curvature * across, 0.5, 4);
    const double turn = state->curvature * step;
    const double before = *foot;
    *foot = clamp(before + step, range[0], range[1]);
    if (fabs(step) < short_step && fabs(turn) < 0.02) {
        *found = (distance_offset){vec_left(state->tangent) * vec_of(1 - turn * turn / 2, turn),
                                   across - turn * along / 2, before + step - *foot};
        return true;
    }
    *found = (distance_offset){vec_left(state->tangent), across, along};
    return *foot == before;
}

static void find_offsets(const fit_problem *problem, problem_iterate *iterate, int i,
                         distance_offset *offsets) {
    const moving_piece *piece = &iterate->pieces[i];
    const vec stride = piece->anchor.length * piece->heading;
    const double inset = 1e-12 * (problem->to - problem->from);
    const double range[2] = {problem->from + inset, problem->to - inset};
    /* A step that passes a jump in curvature of a few radians a piece errs by about step² / length. */
    const double short_step =
        greater(1e-3 * piece->anchor.length, sqrt(iterate->leeway * piece->anchor.length));
    int open[PIECE_NODES]; /* the nodes whose feet are still moving */
    double feet[PIECE_NODES];
    for (int j = 0; j < PIECE_NODES; j++) {
        open[j] = j;
        feet[j] = tied_to_end(problem, i, j) ? range[j > 0] : clamp(iterate->feet[i][j], range[0], range[1]);
    }
    for (int pass = 0, count = PIECE_NODES; pass < MOST_PASSES && count; pass++) {
        path_state states[PIECE_NODES];
        path_sample(problem->path, feet, (size_t)count, states);
        int left = 0;
        for (int k = 0; k < count; k++) {
            const int j = open[k];
            const jet_state *at = &iterate->nodes[i * PIECE_NODES + j];
            const vec point = piece->anchor.middle + stride * vec_of(at->x[0], at->y[0]);
            double foot = feet[k];
            const bool settled =
                tied_to_end(problem, i, j)
                    ? step_foot(&states[k], point, 0, (double[]){foot, foot}, &foot, &offsets[j])
                    : step_foot(&states[k], point, short_step, range, &foot, &offsets[j]);
            iterate->feet[i][j] = foot;
            if (!settled) {
                open[left] = j;
                feet[left++] = foot;
            }
        }
        count = left;
    }
}

static double offset_square(const distance_offset *offset) {
    return offset->across * offset->across + offset->along * offset->along;
}

/* x^(power/2 − 1), for a power of two. */
static inline double emphasis(double x, int power) {
    double result = 1;
    for (int p = 2; p < power; p *= 2) {
        result *= x;
        x *= x;
    }
    return result;
}

/* With w = (d²/misfit)^(p/2 − 1), half the gradient is the mean of w·d·∇d and Newton's matrix that of
 * (p − 1)·w·∇d·∇dᵀ. A little of the plain mean keeps nodes that are close now from being forgotten. */
SIMD_CLONES static void add_rows(const fit_problem *problem, problem_iterate *iterate, int i,
                                 const distance_offset *offsets) {
    const moving_piece piece = iterate->pieces[i];
    const vec into = conj(piece.heading) * piece.anchor.length;
    const double share = 1.0 / (problem->count * PIECE_NODES);
    const double over = 1 / (iterate->misfit + 1e-300);
    derivative_row sums[ROW_SIZE] = {0};
    derivative_row gradient = {{0}, {0}};
    for (int j = 0; j < PIECE_NODES; j++) {
        const distance_offset *offset = &offsets[j];
        const double weight = share * emphasis(offset_square(offset) * over, problem->power);
        const double stiffness = problem->power > 2 ? (problem->power - 1) * weight + 0.3 * share : weight;
        for (int part = 0;
             part < (fabs(offset->along) > 1e-3 * fabs(offset->across) || tied_to_end(problem, i, j) ? 2 : 1);
             part++) {
            const vec direction = into * (part ? -vec_left(offset->normal) : offset->normal);
            const derivative_row row = moving_piece_point(&piece, &iterate->nodes[i * PIECE_NODES + j],
                                                          NODE_FRACTIONS[j], direction);
            gradient = row_plus(gradient, weight * (part ? offset->along : offset->across), row);
            rows_add_square(sums, stiffness, row);
        }
    }
    iterate->matrices[i][VALUE] = gradient;
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++)
        iterate->matrices[i][k] = sums[k];
}

void measure_against_path(const fit_problem *problem, problem_iterate *iterate) {
    distance_offset offsets[MAX_CHAIN_PIECES][PIECE_NODES];
    double largest = 1e-300;
    double sum = 0;
    for (int i = 0; i < problem->count; i++) {
        find_offsets(problem, iterate, i, offsets[i]);
        for (int j = 0; j < PIECE_NODES; j++)
            largest = greater(largest, offset_square(&offsets[i][j]));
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
