/* The paper's misfit: one piece against samples at equal fractions of their lengths, in L2, H1 or H2. */
#include "optimiser/problem.h"

#include <string.h>

/* Adds weight·|size·direction − wanted|² for a `direction` that turns with `angle`, in its own frame. */
SIMD_INLINE void add_turning(derivative_row sums[ROW_SIZE], double weight, derivative_row size,
                             derivative_row angle, vec direction, vec wanted) {
    rows_add_square(sums, weight, row_shifted(size, -vec_dot(direction, wanted)));
    rows_add_square(sums, weight,
                    row_valued(row_times(angle, size.shape[VALUE]), -vec_cross(direction, wanted)));
}

/* By the fraction f, a piece of length ℓ has the derivatives ℓ·T and ℓ²·κ·iT. */
static void add_derivatives(const target_samples *samples, const problem_iterate *iterate, vec into,
                            derivative_row sums[ROW_SIZE]) {
    const moving_piece *piece = iterate->pieces;
    const derivative_row length = moving_piece_length(piece);
    const derivative_row square = row_product(length, length);
    for (int j = 1; j < samples->count - 1; j++) {
        const jet_state *at = &iterate->nodes[j];
        const vec tangent = vec_of(at->u[0], at->v[0]);
        const derivative_row angle = moving_piece_angle(piece, at, samples->fraction[j]);
        add_turning(sums, samples->weight[j] * samples->norm.first, length, angle, tangent,
                    into * samples->tangent[j]);
        if (samples->norm.second > 0)
            add_turning(sums, samples->weight[j] * samples->norm.second,
                        row_product(square, moving_piece_curvature(piece, at, samples->fraction[j])), angle,
                        vec_left(tangent), into * samples->bend[j]);
    }
}

SIMD_CLONES static void add_points(const target_samples *samples, const problem_iterate *iterate, vec into,
                                   derivative_row out[ROW_SIZE]) {
    const moving_piece piece = iterate->pieces[0];
    derivative_row sums[ROW_SIZE] = {0};
    for (int j = 1; j < samples->count - 1; j++) {
        const vec wanted = into * (samples->point[j] - piece.anchor.middle);
        const derivative_row along =
            moving_piece_point(&piece, &iterate->nodes[j], samples->fraction[j], vec_of(1, 0));
        const derivative_row across =
            moving_piece_point(&piece, &iterate->nodes[j], samples->fraction[j], vec_of(0, 1));
        rows_add_square(sums, samples->weight[j], row_shifted(along, -creal(wanted)));
        rows_add_square(sums, samples->weight[j], row_shifted(across, -cimag(wanted)));
    }
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        out[k] = sums[k];
}

void measure_against_samples(const fit_problem *problem, problem_iterate *iterate) {
    const double unit = iterate->pieces[0].anchor.length;
    const vec into = conj(iterate->pieces[0].heading) / unit;
    derivative_row *sums = iterate->matrices[0];
    add_points(problem->samples, iterate, into, sums);
    if (problem->samples->norm.first > 0)
        add_derivatives(problem->samples, iterate, into, sums);
    for (int k = 0; k < ROW_SIZE; k++)
        sums[k] = row_times(sums[k], unit * unit);
    iterate->misfit = sums[VALUE].shape[VALUE];
    iterate->peak = NAN;
}
