#include "curve/distance/feet.h"

#include <pthread.h>

enum { GROUPS = FEET / LANES, MAX_STEPS = 24 };

/* A distance may be low by this share of itself, since the last Newton step is only applied to first order.
 */
static const double NEWTON_ACCURACY = 1e-4;

/* The radians between nodes, which are −cos θ for θ from 0 to π. */
static const double NODE_SPACING = M_PI / (FEET - 1);

static struct {
    double nodes[FEET];
    double share[FEET][FEET]; /* [j][k]: of value j in the coefficient of Tₖ, but for its sign */
    double slack[FEET];       /* how far Tₖ can lift a function above its values at the nodes */
} tables;

/* Between nodes, cos kθ leaves its chord by at most (kΔθ)²/8. The last terms also stand for those that the
 * nodes cannot see, which are smaller. */
static void fill_tables(void) {
    for (int j = 0; j < FEET; j++) {
        tables.nodes[j] = -cos(j * NODE_SPACING);
        tables.slack[j] = pow(j * NODE_SPACING, 2) / 8 + (j >= FEET - 4 ? 3 : 0);
        for (int k = 0; k < FEET; k++)
            tables.share[j][k] =
                cos(j * k % (2 * FEET - 2) * NODE_SPACING) * (j % (FEET - 1) ? 2 : 1) / (FEET - 1);
    }
}

typedef struct {
    lane_points point, slope, half_bend;
} jet;

SIMD_INLINE void jets_at(const polynomial_span *span, const lanes *v, int groups, jet *at) {
#pragma GCC unroll 4
    for (int i = 0; i < groups; i++)
        at[i] =
            (jet){{lanes_of(creal(span->powers[span->degree])), lanes_of(cimag(span->powers[span->degree]))},
                  {{0}, {0}},
                  {{0}, {0}}};
    for (int k = span->degree - 1; k >= 0; k--)
#pragma GCC unroll 4
        for (int i = 0; i < groups; i++) {
            jet *j = at + i;
            j->half_bend =
                (lane_points){j->half_bend.x * v[i] + j->slope.x, j->half_bend.y * v[i] + j->slope.y};
            j->slope = (lane_points){j->slope.x * v[i] + j->point.x, j->slope.y * v[i] + j->point.y};
            j->point = (lane_points){j->point.x * v[i] + creal(span->powers[k]),
                                     j->point.y * v[i] + cimag(span->powers[k])};
        }
}

/* Newton's method for the feet v of the points, held back near a centre of curvature. The feet stop just
 * short of an end where the span stalls, since they could not leave it. `offsets` run from the feet to the
 * points. */
SIMD_INLINE void project(const polynomial_span *span, const lane_points *points, int groups, double scale,
                         lanes *v, lane_points *offsets) {
    const double size = span->degree > 1 ? 2 * vec_length(span->powers[1]) : 0;
    const double low = span->low + span->margins[0];
    const double high = greater(low, span->high - span->margins[1]);
    for (int steps = 0;; steps++) {
        jet at[GROUPS];
        lanes step[GROUPS];
        lanes moved = {0};
        lanes apart = {0};
        jets_at(span, v, groups, at);
#pragma GCC unroll 4
        for (int i = 0; i < groups; i++) {
            offsets[i] = (lane_points){points[i].x - at[i].point.x, points[i].y - at[i].point.y};
            const lanes speed = lanes_dot(at[i].slope, at[i].slope);
            const lanes rise = lanes_greater(speed - 2 * lanes_dot(offsets[i], at[i].half_bend), speed / 16);
            const lanes wanted = lanes_clamp(lanes_dot(offsets[i], at[i].slope) / (rise + 1e-300), -1, 1);
            step[i] = lanes_clamp(v[i] + wanted, low, high) - v[i];
            moved += step[i] * step[i];
            apart += lanes_dot(offsets[i], offsets[i]);
        }
        const double typical = greater(sqrt(lanes_sum(apart) / (groups * LANES)), scale);
        const bool settled = lanes_sum(moved) * size <= NEWTON_ACCURACY * typical + 1e-16;
        if (!settled && steps == MAX_STEPS)
            return;
#pragma GCC unroll 4
        for (int i = 0; i < groups; i++) {
            v[i] += step[i];
            offsets[i].x -= step[i] * at[i].slope.x;
            offsets[i].y -= step[i] * at[i].slope.y;
        }
        if (settled)
            return;
    }
}

/* Along the tangent in the middle of the span, and clear of its ends. */
SIMD_INLINE lanes first_feet(const polynomial_span *span, lane_points points) {
    const vec along = span->powers[1] / (vec_square(span->powers[1]) + 1e-300);
    const lanes v = (points.x - creal(span->powers[0])) * creal(along) +
                    (points.y - cimag(span->powers[0])) * cimag(along);
    return lanes_clamp(v, span->low + span->margins[0], span->high - span->margins[1]);
}

SIMD_CLONES static double nearest(const polynomial_span *span, vec point, double *foot) {
    static const lanes spread[2] = {{1e-6, 0.14, 0.29, 0.43}, {0.57, 0.71, 0.86, 1 - 1e-6}};
    const lane_points same = {lanes_of(creal(point)), lanes_of(cimag(point))};
    const lane_points points[2] = {same, same};
    lanes v[2] = {span->low + spread[0] * (span->high - span->low),
                  span->low + spread[1] * (span->high - span->low)};
    lane_points offsets[2];
    project(span, points, 2, 0, v, offsets);
    double squares[2 * LANES];
    lanes_store(squares, lanes_dot(offsets[0], offsets[0]));
    lanes_store(squares + LANES, lanes_dot(offsets[1], offsets[1]));
    int best = 0;
    for (int i = 1; i < 2 * LANES; i++)
        best = squares[i] < squares[best] ? i : best;
    *foot = v[best / LANES][best % LANES];
    return sqrt(squares[best]) * (1 + NEWTON_ACCURACY);
}

double span_nearest(const polynomial_span *span, vec point, double *v) {
    return nearest(span, point, v);
}

SIMD_CLONES static void distances(const polynomial_span *span, const double *x, const double *y,
                                  double *squares) {
    lane_points points[GROUPS], offsets[GROUPS];
    lanes v[GROUPS];
    for (int i = 0; i < GROUPS; i++) {
        points[i] = (lane_points){lanes_load(x + i * LANES), lanes_load(y + i * LANES)};
        v[i] = first_feet(span, points[i]);
    }
    project(span, points, GROUPS, 0, v, offsets);
    for (int i = 0; i < GROUPS; i++)
        lanes_store(squares + i * LANES, lanes_dot(offsets[i], offsets[i]));
}

void span_distances(const polynomial_span *span, const double *x, const double *y, double *squares) {
    distances(span, x, y, squares);
}

/* How far the offset can exceed its largest value at the nodes, from its Chebyshev series. */
SIMD_INLINE double slack_between_nodes(const lane_points *offsets) {
    double x[FEET], y[FEET];
    lane_points terms[GROUPS] = {0};
    for (int i = 0; i < GROUPS; i++) {
        lanes_store(x + i * LANES, offsets[i].x);
        lanes_store(y + i * LANES, offsets[i].y);
    }
    for (int j = 0; j < FEET; j++)
#pragma GCC unroll 4
        for (int i = 0; i < GROUPS; i++) {
            const lanes share = lanes_load(tables.share[j] + i * LANES);
            terms[i].x += x[j] * share;
            terms[i].y += y[j] * share;
        }
    lanes slack = {0};
#pragma GCC unroll 4
    for (int i = 0; i < GROUPS; i++)
        slack += lanes_load(tables.slack + i * LANES) * lanes_sqrt(lanes_dot(terms[i], terms[i]));
    return lanes_sum(slack);
}

/* Where the feet move smoothly the series bounds the distance to high order. Where they jump, a point is
 * still no further than its nearest node plus the way to it. */
SIMD_CLONES static void measure(foot_pairing *pairing, const polynomial_span *source,
                                const polynomial_span *goal, double near, double scale) {
    const double middle = (pairing->from + pairing->to) / 2;
    const double half = (pairing->to - pairing->from) / 2;
    lane_points points[GROUPS], offsets[GROUPS], unused;
    lanes v[GROUPS];
#pragma GCC unroll 4
    for (int i = 0; i < GROUPS; i++) {
        const lanes at = middle + half * lanes_load(tables.nodes + i * LANES);
        points[i] = polynomial_lanes(source->powers, source->degree, at, &unused);
        v[i] = isnan(near) ? first_feet(goal, points[i]) : lanes_of(near);
    }
    project(goal, points, GROUPS, scale, v, offsets);
    lanes most = {0};
    double each[FEET];
#pragma GCC unroll 4
    for (int i = 0; i < GROUPS; i++) {
        const lanes squares = lanes_dot(offsets[i], offsets[i]);
        most = lanes_greater(most, squares);
        lanes_store(each + i * LANES, squares);
    }
    const double largest = lanes_largest(most);
    int worst = 0;
    for (int j = 1; j < FEET; j++)
        worst = each[j] == largest ? j : worst;
    const double smooth = slack_between_nodes(offsets);
    const double rough = span_length(source, pairing->from, pairing->to) * NODE_SPACING / 4;
    pairing->worst = sqrt(largest);
    pairing->at = middle + half * tables.nodes[worst];
    pairing->bound =
        pairing->worst + lesser(smooth, rough) + 2 * NEWTON_ACCURACY * greater(pairing->worst, scale);
    pairing->covers = smooth <= rough;
    pairing->feet[0] = v[0][0];
    pairing->feet[1] = v[GROUPS - 1][LANES - 1];
}

void pairing_measure(foot_pairing *pairing, const polynomial_span *source, const polynomial_span *goal,
                     double near, double scale) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    measure(pairing, source, goal, near, scale);
}
