/* Linear least squares in which each residual depends on a few unknowns in a row. */
#ifndef FIT_SURFACE_BANDED_H
#define FIT_SURFACE_BANDED_H

#include <stdbool.h>

/* A crease depends on the twelve unknowns of two strips. */
enum { BAND_WIDTH = 12 };

/* One row of the normal equations, from the diagonal on, and half the gradient. */
typedef struct {
    double matrix[BAND_WIDTH], gradient;
} band_row;

/* Adds the square of value + Σ by[k]·δ[k], for the unknowns of rows[0 .. count). */
static inline void band_add(band_row *rows, double value, const double *by, int count) {
    for (int i = 0; i < count; i++) {
        rows[i].gradient += by[i] * value;
        for (int j = i; j < count; j++)
            rows[i].matrix[j - i] += by[i] * by[j];
    }
}

/* The δ of the least sum, by elimination in place. An unknown whose diagonal is infinite stays 0. */
static inline void band_solve(band_row *rows, int count, double *step) {
    for (int i = 0; i < count; i++) {
        const double over = rows[i].matrix[0] > 0 ? 1 / rows[i].matrix[0] : 0;
        for (int k = 1; k < BAND_WIDTH && i + k < count; k++) {
            const double factor = rows[i].matrix[k] * over;
            for (int j = k; j < BAND_WIDTH; j++)
                rows[i + k].matrix[j - k] -= factor * rows[i].matrix[j];
            rows[i + k].gradient -= factor * rows[i].gradient;
        }
        rows[i].matrix[0] = over;
    }
    for (int i = count; i--;) {
        double sum = rows[i].gradient;
        for (int k = 1; k < BAND_WIDTH && i + k < count; k++)
            sum += rows[i].matrix[k] * step[i + k];
        step[i] = -sum * rows[i].matrix[0];
    }
}

#endif
