/* Eight shapes traced at once in single precision: rough, and enough to tell their valleys apart. */
#ifndef FIT_SEARCH_LANES_H
#define FIT_SEARCH_LANES_H

#include "core/bare_piece.h"
#include "core/simd.h"

/* A search has more starts than a vector of AVX2 has lanes, and takes them in batches. */
enum { LANES = 8, BATCHES = 2, STARTS = BATCHES * LANES };

/* Quadrature nodes on each half of a curve; its end is one more stop. A shape is (m, a, b). */
enum { SIDE_NODES = 8, SIDE_STOPS = SIDE_NODES + 1, SHAPE_SIZE = 3 };

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

typedef struct {
    lanes x, y;
} lanes_vec;

/* The positive half of the 16-point Gauss rule on [−½, ½], and then the end, which weighs nothing. */
static const double LANE_STOPS[SIDE_STOPS] = {0.0475062549188187, 0.1408017753896295, 0.2290083888286137,
                                              0.3089381222013219, 0.3777022041775015, 0.4328156011939159,
                                              0.4722875115366163, 0.4947004674958250, 0.5};
static const double LANE_WEIGHTS[SIDE_STOPS] = {0.0947253052275342, 0.0913017075224618, 0.0845782596975013,
                                                0.0747979944082884, 0.0623144856277669, 0.0475792558412464,
                                                0.0311267619693239, 0.0135762297058770, 0};

/* Derivatives are by m, a and b. */
typedef struct {
    lanes_vec point, by[SHAPE_SIZE];
} lanes_stop;

/* Side 0 runs back from the middle, and side 1 on. */
typedef struct {
    lanes_stop stop[2][SIDE_STOPS];
    struct {
        lanes_vec tangent;
        lanes angle_by[SHAPE_SIZE];
    } end[2];
} lanes_trace;

/* `shapes` holds m, a and b. */
void lanes_follow(const lanes shapes[SHAPE_SIZE], lanes_trace *trace);

#endif
