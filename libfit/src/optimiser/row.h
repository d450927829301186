/* A number with its derivatives by the seven unknowns of one link, as two vectors. */
#ifndef FIT_ROW_H
#define FIT_ROW_H

#include "core/simd.h"
#include "optimiser/jet.h"

enum { VALUE, BY_M, BY_A, BY_B, BY_ACROSS, BY_ANGLE, BY_FROM, BY_TO, ROW_SIZE };

typedef struct {
    jet shape, place;
} derivative_row;

/* One entry, for reading or writing. */
#define ROW_AT(r, k) (*((k) < BY_ACROSS ? &(r).shape : &(r).place))[(k) % BY_ACROSS]

SIMD_INLINE derivative_row row_times(derivative_row row, double factor) {
    return (derivative_row){row.shape * factor, row.place * factor};
}

/* a + factor·b */
SIMD_INLINE derivative_row row_plus(derivative_row a, double factor, derivative_row b) {
    return (derivative_row){a.shape + factor * b.shape, a.place + factor * b.place};
}

SIMD_INLINE derivative_row row_shifted(derivative_row row, double amount) {
    return (derivative_row){row.shape + (jet){amount}, row.place};
}

SIMD_INLINE derivative_row row_valued(derivative_row row, double value) {
    row.shape[VALUE] = value;
    return row;
}

SIMD_INLINE derivative_row row_product(derivative_row a, derivative_row b) {
    return row_valued(row_plus(row_times(a, b.shape[VALUE]), a.shape[VALUE], b),
                      a.shape[VALUE] * b.shape[VALUE]);
}

SIMD_INLINE double row_dot(derivative_row a, derivative_row b) {
    const jet sum = a.shape * b.shape + a.place * b.place;
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* Σ weights[k]·rows[k] over the unknowns: a symmetric matrix times a vector. */
SIMD_INLINE derivative_row rows_mixed(const derivative_row rows[ROW_SIZE], derivative_row weights) {
    derivative_row sum = {{0}, {0}};
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++)
        sum = row_plus(sum, ROW_AT(weights, k), rows[k]);
    return sum;
}

/* rows += weight·r·rᵀ */
SIMD_INLINE void rows_add_square(derivative_row rows[ROW_SIZE], double weight, derivative_row row) {
    const derivative_row weighted = row_times(row, weight);
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        rows[k] = row_plus(rows[k], ROW_AT(row, k), weighted);
}

#endif
