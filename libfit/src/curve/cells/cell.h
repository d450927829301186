/* A path is stored as cells: polynomials z(v) for v in [−1, 1], each with its arc length as a polynomial too.
 * A cell turns by less than a right angle and has no cusp inside, whatever kind of segment it came from. */
#ifndef FIT_CELL_H
#define FIT_CELL_H

#include "core/lanes.h"
#include "curve/cells/series.h"

#include <stdint.h>

typedef struct {
    double s;        /* the arc length at its start */
    double kink;     /* the signed turn at its start */
    float bend;      /* the distance between the unit tangents at its ends */
    uint32_t offset; /* in the pool: degree + 1 points, then arc_terms numbers */
    uint8_t degree, arc_terms;
    uint8_t stalls[2]; /* the order of the zero of z′ at each end, as where a handle lies on its end point */
    bool joint;        /* a segment of the input starts here */
} path_cell;

typedef struct {
    path_cell *cells; /* one more than `count`, which holds the total length */
    size_t count;
    double *pool;
} cell_list;

/* A cell's polynomials, ready to evaluate. z′ = (1 + v)^stalls[0] · (1 − v)^stalls[1] · direction(v), so that
 * the direction is never zero. */
typedef struct {
    const vec *point;
    const double *arc; /* from the cell's start */
    int degree, arc_terms, direction_degree;
    int stalls[2];
    vec direction[SERIES_TERMS];
} cell_view;

typedef struct {
    lane_points point, tangent;
    lanes speed, curvature;
} lane_states;

static inline const vec *cell_points(const cell_list *list, const path_cell *cell) {
    return (const vec *)(list->pool + cell->offset);
}

/* Sets the direction from the point, degree and stalls. */
SIMD_INLINE void cell_differentiate(cell_view *view) {
    vec *q = view->direction;
    int degree = view->degree - 1;
    q[0] = view->point[1];
    for (int k = 1; k <= degree; k++)
        q[k] = (k + 1) * view->point[k + 1];
    for (int end = 0; end < 2; end++)
        for (int i = 0; i < view->stalls[end] && degree > 0; i++) {
            const double sign = end ? -1 : 1; /* divides by 1 + sign·v */
            vec carry = q[degree--];
            for (int k = degree; k >= 0; k--) {
                const vec quotient = sign * carry;
                carry = q[k] - quotient;
                q[k] = quotient;
            }
        }
    view->direction_degree = degree;
}

SIMD_INLINE void cell_open(cell_view *view, const cell_list *list, const path_cell *cell) {
    view->point = cell_points(list, cell);
    view->arc = (const double *)(view->point + cell->degree + 1);
    view->degree = cell->degree;
    view->arc_terms = cell->arc_terms;
    view->stalls[0] = cell->stalls[0];
    view->stalls[1] = cell->stalls[1];
    cell_differentiate(view);
}

static inline vec polynomial_at(const vec *c, int degree, double v) {
    vec sum = c[degree];
    for (int k = degree - 1; k >= 0; k--)
        sum = sum * v + c[k];
    return sum;
}

static inline vec cell_tangent(const cell_view *view, double v) {
    const vec direction = polynomial_at(view->direction, view->direction_degree, v);
    return direction * (1 / vec_length(direction));
}

SIMD_INLINE lane_points polynomial_lanes(const vec *c, int degree, lanes v, lane_points *slope) {
    lane_points sum = {lanes_of(creal(c[degree])), lanes_of(cimag(c[degree]))};
    *slope = (lane_points){{0}, {0}};
    for (int k = degree - 1; k >= 0; k--) {
        slope->x = slope->x * v + sum.x;
        slope->y = slope->y * v + sum.y;
        sum.x = sum.x * v + creal(c[k]);
        sum.y = sum.y * v + cimag(c[k]);
    }
    return sum;
}

SIMD_INLINE lanes cell_stall_factor(const cell_view *view, lanes v) {
    lanes factor = lanes_of(1);
    for (int i = 0; i < view->stalls[0]; i++)
        factor *= 1 + v;
    for (int i = 0; i < view->stalls[1]; i++)
        factor *= 1 - v;
    return factor;
}

/* The curvature grows without bound towards a stall; it is held level over the last millionth of the cell. */
SIMD_INLINE lane_states cell_states(const cell_view *view, lanes v) {
    lane_points unused, turning;
    const lane_points point = polynomial_lanes(view->point, view->degree, v, &unused);
    const lane_points q = polynomial_lanes(view->direction, view->direction_degree, v, &turning);
    const lanes size = lanes_sqrt(q.x * q.x + q.y * q.y);
    const lanes over = 1 / size;
    const lane_points tangent = {q.x * over, q.y * over};
    lane_states at = {point, tangent, size, (tangent.x * turning.y - tangent.y * turning.x) * over * over};
    if (view->stalls[0] || view->stalls[1]) {
        const lanes factor = cell_stall_factor(view, v);
        at.speed *= factor;
        at.curvature /= lanes_greater(factor, lanes_of(2e-3));
    }
    return at;
}

SIMD_INLINE lanes cell_arc(const cell_view *view, lanes v, lanes *speed) {
    lanes sum = {0};
    *speed = sum;
    for (int k = view->arc_terms - 1; k >= 0; k--) {
        *speed = *speed * v + sum;
        sum = sum * v + view->arc[k];
    }
    return sum;
}

/* v at the given shares of a curved cell's length: Newton's method, from the parabola through the arc length
 * at the ends and the middle. */
SIMD_INLINE lanes cell_invert(const cell_view *view, double length, lanes share) {
    const double slope = view->stalls[0]   ? 0
                         : view->stalls[1] ? 2
                                           : clamp(4 * view->arc[0] / length - 1, 0, 2);
    lanes v = 4 * share / (slope + 1e-300 + lanes_sqrt(slope * slope + 4 * (1 - slope) * share)) - 1;
    const double settled = 1e-13 * length + 4e-16;
    for (int i = 0; i < 40; i++) {
        lanes speed;
        const lanes miss = cell_arc(view, v, &speed) - share * length;
        const lanes step = miss / lanes_greater(speed, lanes_of(1e-7 * length));
        v = lanes_clamp(v - step, -1, 1);
        if (lanes_sum(step * step) * length < settled || lanes_sum(miss * miss) < settled * settled)
            break;
    }
    EACH_LANE {
        v[i] = share[i] <= 0 ? -1 : share[i] >= 1 ? 1 : v[i];
    }
    return v;
}

/* The last cell that starts at or before s, searched outwards from `near`. */
static inline size_t cell_find(const cell_list *list, double s, size_t near) {
    const path_cell *cell = list->cells;
    size_t low = near;
    size_t high = near + 1;
    for (size_t step = 1; low > 0 && cell[low].s > s; step *= 2) {
        high = low;
        low = low > step ? low - step : 0;
    }
    for (size_t step = 1; high < list->count && cell[high].s <= s; step *= 2) {
        low = high;
        high = high + step < list->count ? high + step : list->count;
    }
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(cell[middle].s <= s ? &low : &high) = middle;
    }
    return low;
}

#endif
