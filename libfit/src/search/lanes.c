#include "search/lanes.h"

/* Along the way: pull = θ″ = b·u − a·v, and stiffness = ∂pull/∂θ = −a·u − b·v. */
typedef struct {
    lanes_vec point, tangent;
    lanes curvature, pull, stiffness;
    struct {
        lanes_vec point;
        lanes angle, curvature;
    } by[SHAPE_SIZE];
} lane_walker;

/* The tangent turned by `angle`, through the Padé form of e^(i·angle), which keeps its length. */
SIMD_INLINE lanes_vec turned(const lanes_vec *tangent, const lanes *angle) {
    const lanes square = *angle * *angle;
    const lanes re = 1 - square * 0.1F;
    const lanes im = *angle * (0.5F - square * (1.0F / 120));
    const lanes over = 1 / (re * re + im * im);
    const lanes cosine = (re * re - im * im) * over;
    const lanes sine = 2 * re * im * over;
    return (lanes_vec){tangent->x * cosine - tangent->y * sine, tangent->x * sine + tangent->y * cosine};
}

/* A fourth-order step: Taylor for the angle, and the trapezoid rule with end corrections for the point.
 * The derivatives obey δθ″ = stiffness·δθ + δb·u − δa·v and δz′ = iT·δθ. They take a leapfrog step whose
 * lengths are stretched to follow sinh under tension. */
SIMD_INLINE void advance(lane_walker *walker, const lanes shapes[SHAPE_SIZE], float h) {
    const lanes m = shapes[0];
    const lanes a = shapes[1];
    const lanes b = shapes[2];
    const lanes_vec from = walker->tangent;
    const lanes k = walker->curvature;
    const lanes stiffness = walker->stiffness;
    const lanes third = stiffness * k;
    const lanes fourth = walker->pull * (stiffness - k * k);
    const lanes angle =
        h * k + (h * h / 2) * walker->pull + (h * h * h / 6) * third + (h * h * h * h / 24) * fourth;
    const lanes k_next = k + h * walker->pull + (h * h / 2) * third + (h * h * h / 6) * fourth;
    const lanes_vec to = turned(&from, &angle);
    walker->point.x += (h / 2) * (from.x + to.x) - (h * h / 12) * (k * from.y - k_next * to.y);
    walker->point.y += (h / 2) * (from.y + to.y) + (h * h / 12) * (k * from.x - k_next * to.x);
    walker->tangent = to;
    walker->curvature = m + b * walker->point.x - a * walker->point.y;
    walker->pull = b * to.x - a * to.y;
    walker->stiffness = -a * to.x - b * to.y;

    const lanes mean = stiffness + walker->stiffness;
    const lanes drift = h + (h * h * h / 12) * mean;
    const lanes kick = h / 2 - (h * h * h / 48) * mean;
    const lanes push_from[SHAPE_SIZE] = {{0}, -from.y, from.x};
    const lanes push_to[SHAPE_SIZE] = {{0}, -to.y, to.x};
#pragma GCC unroll 3
    for (int i = 0; i < SHAPE_SIZE; i++) {
        const lanes before = walker->by[i].angle;
        const lanes slope = walker->by[i].curvature;
        const lanes halfway = slope + kick * (stiffness * before + push_from[i]);
        const lanes after = before + drift * halfway;
        walker->by[i].angle = after;
        walker->by[i].curvature = halfway + kick * (walker->stiffness * after + push_to[i]);
        const lanes left = (h / 2) * before + (h * h / 12) * slope;
        const lanes right = (h / 2) * after - (h * h / 12) * walker->by[i].curvature;
        const lanes left_turn = (h * h / 12) * k * before;
        const lanes right_turn = (h * h / 12) * walker->curvature * after;
        walker->by[i].point.x += right_turn * to.x - left_turn * from.x - left * from.y - right * to.y;
        walker->by[i].point.y += right_turn * to.y - left_turn * from.y + left * from.x + right * to.x;
    }
}

SIMD_CLONES static void follow(const lanes shapes[SHAPE_SIZE], lanes_trace *trace) {
    const lanes one = (lanes){0} + 1;
    for (int side = 0; side < 2; side++) {
        lane_walker walker = {
            .tangent.x = one, .curvature = shapes[0], .pull = shapes[2], .stiffness = -shapes[1]};
        walker.by[0].curvature = one;
#pragma GCC unroll 9
        for (int j = 0; j < SIDE_STOPS; j++) {
            const float h = (float)(LANE_STOPS[j] - (j ? LANE_STOPS[j - 1] : 0));
            advance(&walker, shapes, side ? h : -h);
            trace->stop[side][j].point = walker.point;
#pragma GCC unroll 3
            for (int i = 0; i < SHAPE_SIZE; i++)
                trace->stop[side][j].by[i] = walker.by[i].point;
        }
        trace->end[side].tangent = walker.tangent;
#pragma GCC unroll 3
        for (int i = 0; i < SHAPE_SIZE; i++)
            trace->end[side].angle_by[i] = walker.by[i].angle;
    }
}

void lanes_follow(const lanes shapes[SHAPE_SIZE], lanes_trace *trace) {
    follow(shapes, trace);
}
