/* A number with its derivatives by the seven unknowns of one link, as two vectors. */
#ifndef FIT_ROW_H
#define FIT_ROW_H

#include "core/simd.h"
#include "optimiser/jet.h"

enum { VALUE, BY_M, BY_A, BY_B, BY_ACROSS, BY_ANGLE, BY_FROM, BY_TO, ROW_SIZE };

typedef struct {
    jet shape, place;
} row;

/* One entry, for reading or writing. */
#define ROW_AT(r, k) (*((k) < BY_ACROSS ? &(r).shape : &(r).place))[(k) % BY_ACROSS]

SIMD_INLINE row row_times(row r, double factor) {
    return (row){r.shape * factor, r.place * factor};
}

/* a + factor·b */
SIMD_INLINE row row_plus(row a, double factor, row b) {
    return (row){a.shape + factor * b.shape, a.place + factor * b.place};
}

SIMD_INLINE row row_shifted(row r, double amount) {
    return (row){r.shape + (jet){amount}, r.place};
}

SIMD_INLINE row row_valued(row r, double value) {
    r.shape[VALUE] = value;
    return r;
}

SIMD_INLINE row row_product(row a, row b) {
    return row_valued(row_plus(row_times(a, b.shape[VALUE]), a.shape[VALUE], b),
                      a.shape[VALUE] * b.shape[VALUE]);
}

SIMD_INLINE double row_dot(row a, row b) {
    const jet sum = a.shape * b.shape + a.place * b.place;
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* Σ weights[k]·rows[k] over the unknowns: a symmetric matrix times a vector. */
SIMD_INLINE row rows_mixed(const row rows[ROW_SIZE], row weights) {
    row sum = {{0}, {0}};
#pragma GCC unroll 8
    for (int k = BY_M; k < ROW_SIZE; k++)
        sum = row_plus(sum, ROW_AT(weights, k), rows[k]);
    return sum;
}

/* rows += weight·r·rᵀ */
SIMD_INLINE void rows_add_square(row rows[ROW_SIZE], double weight, row r) {
    const row weighted = row_times(r, weight);
#pragma GCC unroll 8
    for (int k = 0; k < ROW_SIZE; k++)
        rows[k] = row_plus(rows[k], ROW_AT(r, k), weighted);
}

#endif
