/* The placement is linear least squares, so it is solved for and projected out of the derivatives. */
#include "search/misfit.h"

SIMD_INLINE lanes_vec minus(const lanes_vec *a, const lanes_vec *b) {
    return (lanes_vec){a->x - b->x, a->y - b->y};
}

SIMD_INLINE lanes_vec times(const lanes_vec *a, const lanes_vec *b) {
    return (lanes_vec){a->x * b->x - a->y * b->y, a->x * b->y + a->y * b->x};
}

/* sum += conj(a)·b */
SIMD_INLINE void add_product(lanes_vec *sum, const lanes_vec *a, const lanes_vec *b) {
    sum->x += a->x * b->x;
    sum->y += a->x * b->y;
    sum->x += a->y * b->y;
    sum->y -= a->y * b->x;
}

SIMD_INLINE void add_square(lanes_squares *sum, float weight, const lanes *error,
                            const lanes by[SHAPE_SIZE]) {
    sum->value += weight * *error * *error;
#pragma GCC unroll 3
    for (int i = 0; i < SHAPE_SIZE; i++) {
        const lanes weighted = weight * by[i];
        sum->slope[i] += weighted * *error;
#pragma GCC unroll 3
        for (int k = 0; k <= i; k++)
            sum->matrix[i * (i + 1) / 2 + k] += weighted * by[k];
    }
}

/* The centre and its derivatives. */
SIMD_INLINE lanes_stop centre_of(const lanes_trace *trace, elastica_ends ends) {
    lanes_stop centre = {0};
    const bool pinned = ends != ELASTICA_ENDS_FREE;
    for (int j = pinned ? SIDE_NODES : 0; j < (pinned ? SIDE_STOPS : SIDE_NODES); j++) {
        const float weight = pinned ? 0.5F : (float)LANE_WEIGHTS[j];
#pragma GCC unroll 4
        for (int i = 0; i <= SHAPE_SIZE; i++) {
            const lanes_vec *back = i ? &trace->stop[0][j].by[i - 1] : &trace->stop[0][j].point;
            const lanes_vec *on = i ? &trace->stop[1][j].by[i - 1] : &trace->stop[1][j].point;
            lanes_vec *sum = i ? &centre.by[i - 1] : &centre.point;
            sum->x += weight * (back->x + on->x);
            sum->y += weight * (back->y + on->y);
        }
    }
    return centre;
}

/* factor = ⟨z, goal⟩ / ⟨z, z⟩, and drift = ⟨z, δz⟩ / ⟨z, z⟩ = −δfactor / factor. */
typedef struct {
    lanes_vec factor, drift[SHAPE_SIZE];
} misfit_placement;

SIMD_INLINE float stop_weight(const lanes_goal *goal, int j) {
    return j < SIDE_NODES ? (float)LANE_WEIGHTS[j] : goal->chord_weight;
}

/* Also moves the centre to the origin. */
SIMD_INLINE misfit_placement place(lanes_trace *trace, const lanes_stop *centre, const lanes_goal *goal) {
    misfit_placement placement = {0};
    lanes square = {0};
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < SIDE_STOPS; j++) {
            lanes_stop *at = &trace->stop[side][j];
            const lanes_vec z = at->point = minus(&at->point, &centre->point);
            const lanes_vec wanted = goal->stop[side][j];
            const lanes_vec weighted = {stop_weight(goal, j) * z.x, stop_weight(goal, j) * z.y};
            square += weighted.x * z.x + weighted.y * z.y;
            add_product(&placement.factor, &weighted, &wanted);
#pragma GCC unroll 3
            for (int i = 0; i < SHAPE_SIZE; i++) {
                at->by[i] = minus(&at->by[i], &centre->by[i]);
                add_product(&placement.drift[i], &weighted, &at->by[i]);
            }
        }
    const lanes over = 1 / square;
    placement.factor.x *= over;
    placement.factor.y *= over;
#pragma GCC unroll 3
    for (int i = 0; i < SHAPE_SIZE; i++) {
        placement.drift[i].x *= over;
        placement.drift[i].y *= over;
    }
    return placement;
}

/* Errors are taken in the shape's own frame, z − goal / factor, and scaled at the end. */
SIMD_INLINE lanes_squares point_squares(const lanes_trace *trace, const lanes_goal *goal,
                                        const misfit_placement *placement) {
    const lanes square =
        placement->factor.x * placement->factor.x + placement->factor.y * placement->factor.y;
    const lanes_vec inverse = {placement->factor.x / square, -placement->factor.y / square};
    lanes_squares sum = {0};
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < SIDE_STOPS; j++) {
            const lanes_vec z = trace->stop[side][j].point;
            const lanes_vec wanted = goal->stop[side][j];
            const lanes_vec local = times(&wanted, &inverse);
            const lanes_vec error = minus(&z, &local);
            lanes x_by[SHAPE_SIZE], y_by[SHAPE_SIZE];
#pragma GCC unroll 3
            for (int i = 0; i < SHAPE_SIZE; i++) {
                x_by[i] =
                    trace->stop[side][j].by[i].x - placement->drift[i].x * z.x + placement->drift[i].y * z.y;
                y_by[i] =
                    trace->stop[side][j].by[i].y - placement->drift[i].x * z.y - placement->drift[i].y * z.x;
            }
            add_square(&sum, stop_weight(goal, j), &error.x, x_by);
            add_square(&sum, stop_weight(goal, j), &error.y, y_by);
        }
    sum.value *= square;
#pragma GCC unroll 3
    for (int i = 0; i < SHAPE_SIZE; i++)
        sum.slope[i] *= square;
#pragma GCC unroll 6
    for (int i = 0; i < 6; i++)
        sum.matrix[i] *= square;
    return sum;
}

/* An end's error is 2·sin(Δ/2) for the angle Δ between the tangents, which has no false zero at Δ = π. */
SIMD_INLINE lanes_squares tangent_squares(const lanes_trace *trace, const lanes_goal *goal,
                                          const misfit_placement *placement) {
    lanes_squares sum = {0};
    for (int side = 0; side < 2; side++) {
        const lanes_vec placed = times(&placement->factor, &trace->end[side].tangent);
        const lanes along = placed.x * goal->tangent[side][0] + placed.y * goal->tangent[side][1];
        const lanes across = placed.y * goal->tangent[side][0] - placed.x * goal->tangent[side][1];
        lanes error, by[SHAPE_SIZE];
#pragma omp simd simdlen(8)
        for (int lane = 0; lane < LANES; lane++) {
            const float size = sqrtf(along[lane] * along[lane] + across[lane] * across[lane]);
            error[lane] = across[lane] / sqrtf(size * (fabsf(size + along[lane]) + 1e-7F) / 2);
        }
#pragma GCC unroll 3
        for (int i = 0; i < SHAPE_SIZE; i++)
            by[i] = trace->end[side].angle_by[i] - placement->drift[i].y;
        add_square(&sum, 1, &error, by);
    }
    return sum;
}

SIMD_CLONES static void measure(lanes_trace *trace, const lanes_goal *goal, lanes_misfit *misfit) {
    const lanes_stop centre = centre_of(trace, goal->ends);
    const misfit_placement placement = place(trace, &centre, goal);
    misfit->centre = centre.point;
    misfit->factor = placement.factor;
    misfit->points = point_squares(trace, goal, &placement);
    misfit->tangents =
        goal->ends == ELASTICA_ENDS_TANGENTS ? tangent_squares(trace, goal, &placement) : (lanes_squares){0};
}

void lanes_measure(const lanes shapes[SHAPE_SIZE], const lanes_goal *goal, lanes_misfit *misfit) {
    lanes_trace trace;
    lanes_follow(shapes, &trace);
    measure(&trace, goal, misfit);
}
