/* Four doubles, and four points, worked on at once. GCC passes vectors wider than the machine's through
 * memory, which on AVX2 would cost far more than eight lanes gain on AVX-512. */
#ifndef FIT_LANES_H
#define FIT_LANES_H

#include "core/simd.h"
#include "core/vec.h"

#include <string.h>

/* The doubles in one AVX register. */
enum { LANES = 4 };

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    lanes x, y;
} lane_points;

/* A loop over i that compiles to vector instructions. */
#define EACH_LANE _Pragma("omp simd") for (int i = 0; i < LANES; i++)

SIMD_INLINE lanes lanes_of(double x) {
    return x - (lanes){0};
}

SIMD_INLINE lanes lanes_load(const double *from) {
    lanes x;
    memcpy(&x, from, sizeof x);
    return x;
}

/* 1 to LANES numbers; the last fills the other lanes. */
SIMD_INLINE lanes lanes_gather(const double *from, size_t count) {
    if (count == LANES)
        return lanes_load(from);
    const size_t last = count - 1;
#define LANE(i) from[(i) < last ? (i) : last]
    return (lanes){from[0], LANE(1), LANE(2), from[last]};
#undef LANE
}

SIMD_INLINE void lanes_store(double *to, lanes x) {
    memcpy(to, &x, sizeof x);
}

SIMD_INLINE lanes lanes_sqrt(lanes x) {
    EACH_LANE {
        x[i] = sqrt(x[i]);
    }
    return x;
}

/* Gives b where either is NaN. */
SIMD_INLINE lanes lanes_greater(lanes a, lanes b) {
    EACH_LANE {
        a[i] = greater(a[i], b[i]);
    }
    return a;
}

SIMD_INLINE lanes lanes_clamp(lanes x, double low, double high) {
    EACH_LANE {
        x[i] = clamp(x[i], low, high);
    }
    return x;
}

SIMD_INLINE double lanes_sum(lanes x) {
    return (x[0] + x[2]) + (x[1] + x[3]);
}

SIMD_INLINE double lanes_largest(lanes x) {
    return greater(greater(x[0], x[2]), greater(x[1], x[3]));
}

SIMD_INLINE lanes lanes_dot(lane_points a, lane_points b) {
    return a.x * b.x + a.y * b.y;
}

/* The complex product. */
SIMD_INLINE lane_points lanes_turn(lane_points z, vec by) {
    return (lane_points){z.x * creal(by) - z.y * cimag(by), z.x * cimag(by) + z.y * creal(by)};
}

#endif
