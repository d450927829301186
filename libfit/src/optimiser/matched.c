/* The paper's misfit: one piece against samples at equal fractions of their lengths, in L2, H1 or H2. */
#include "optimiser/problem.h"

#include <string.h>

/* Adds weight·|size·direction − wanted|² for a `direction` that turns with `angle`, in its own frame. */
SIMD_INLINE void add_turning(row sums[ROW_SIZE], double weight, row size, row angle, vec direction,
                             vec wanted) {
    rows_add_square(sums, weight, row_shifted(size, -vec_dot(direction, wanted)));
    rows_add_square(sums, weight,
                    row_valued(row_times(angle, size.shape[VALUE]), -vec_cross(direction, wanted)));
}

/* By the fraction f, a piece of length ℓ has the derivatives ℓ·T and ℓ²·κ·iT. */
static void add_derivatives(const samples *s, const iterate *x, vec into, row sums[ROW_SIZE]) {
    const moving_piece *l = x->pieces;
    const row length = moving_piece_length(l), square = row_product(length, length);
    for (int j = 1; j < s->count - 1; j++) {
        const jet_state *at = &x->nodes[j];
        const vec tangent = vec_of(at->u[0], at->v[0]);
        const row angle = moving_piece_angle(l, at, s->fraction[j]);
        add_turning(sums, s->weight[j] * s->norm.first, length, angle, tangent, into * s->tangent[j]);
        if (s->norm.second > 0)
            add_turning(sums, s->weight[j] * s->norm.second,
                        row_product(square, moving_piece_curvature(l, at, s->fraction[j])), angle,
                        vec_left(tangent), into * s->bend[j]);
    }
}

SIMD_CLONES static void add_points(const samples *s, const iterate *x, vec into, row out[ROW_SIZE]) {
    const moving_piece l = x->pieces[0];
    row sums[ROW_SIZE] = {0};
    for (int j = 1; j < s->count - 1; j++) {
        const vec wanted = into * (s->point[j] - l.anchor.middle);
        const row along = moving_piece_point(&l, &x->nodes[j], s->fraction[j], vec_of(1, 0));
        const row across = moving_piece_point(&l, &x->nodes[j], s->fraction[j], vec_of(0, 1));
        rows_add_square(sums, s->weight[j], row_shifted(along, -creal(wanted)));
        rows_add_square(sums, s->weight[j], row_shifted(across, -cimag(wanted)));
    }
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        out[k] = sums[k];
}

void measure_against_samples(const fit_problem *m, iterate *x) {
    const double unit = x->pieces[0].anchor.length;
    const vec into = conj(x->pieces[0].heading) / unit;
    row *sums = x->matrices[0];
    add_points(m->samples, x, into, sums);
    if (m->samples->norm.first > 0)
        add_derivatives(m->samples, x, into, sums);
    for (int k = 0; k < ROW_SIZE; k++)
        sums[k] = row_times(sums[k], unit * unit);
    x->misfit = sums[VALUE].shape[VALUE];
    x->peak = NAN;
}
