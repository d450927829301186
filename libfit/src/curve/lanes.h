/* Eight doubles, and eight points, worked on at once. */
#ifndef FIT_LANES_H
#define FIT_LANES_H

#include "core/simd.h"
#include "core/vec.h"

#include <string.h>

enum { LANES = 8 };

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    lanes x, y;
} lane_points;

#define EACH_LANE(i) _Pragma("omp simd") for (int i = 0; (i) < LANES; (i)++)

SIMD_INLINE lanes lanes_of(double x) {
    return x - (lanes){0};
}

SIMD_INLINE lanes lanes_load(const double *from) {
    lanes x;
    memcpy(&x, from, sizeof x);
    return x;
}

SIMD_INLINE void lanes_store(double *to, lanes x) {
    memcpy(to, &x, sizeof x);
}

SIMD_INLINE lanes lanes_sqrt(lanes x) {
    EACH_LANE(i) {
        x[i] = sqrt(x[i]);
    }
    return x;
}

/* Gives b where either is NaN. */
SIMD_INLINE lanes lanes_greater(lanes a, lanes b) {
    EACH_LANE(i) {
        a[i] = greater(a[i], b[i]);
    }
    return a;
}

SIMD_INLINE lanes lanes_clamp(lanes x, double low, double high) {
    EACH_LANE(i) {
        x[i] = clamp(x[i], low, high);
    }
    return x;
}

SIMD_INLINE double lanes_sum(lanes x) {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

#endif
