#include "formats/heal/segment.h"

/* Newton's method doubles the digits in a step. The rest is for ends whose handle has no length. */
enum { MAX_NEWTON_STEPS = 40 };

/* A point times its weight. */
typedef struct {
    point2 plan;
    double height;
    double weight;
} weighted_point;

static weighted_point mix(weighted_point a, weighted_point b, double t) {
    return (weighted_point){a.plan + t * (b.plan - a.plan), a.height + t * (b.height - a.height),
                            a.weight + t * (b.weight - a.weight)};
}

/* De Casteljau's rounds at t, measured from the first node. After all `degree` of them, `row` holds the part
 * of the segment after t. */
static void subdivide(bezier segment, double t, size_t rounds, weighted_point row[TRAIL_MAX_DEGREE + 1]) {
    for (size_t i = 0; i <= segment.degree; i++) {
        const trail_node node = segment.nodes[i];
        row[i] = (weighted_point){node.weight * (node.point - segment.nodes[0].point),
                                  node.weight * node.height, node.weight};
    }
    for (size_t round = 1; round <= rounds; round++)
        for (size_t i = 0; i + round <= segment.degree; i++)
            row[i] = mix(row[i], row[i + 1], t);
}

point3 bezier_point_in_space(bezier segment, double t) {
    if (t == 0 || t == 1)
        return node_in_space(segment.nodes[t == 0 ? 0 : segment.degree]);
    weighted_point row[TRAIL_MAX_DEGREE + 1];
    subdivide(segment, t, segment.degree, row);
    return point3_above(segment.nodes[0].point + row[0].plan / row[0].weight, row[0].height / row[0].weight);
}

point2 bezier_point(bezier segment, double t) {
    if (segment.degree == 1 && t != 1)
        return segment.nodes[0].point + t * (segment.nodes[1].point - segment.nodes[0].point);
    return point3_plan(bezier_point_in_space(segment, t));
}

double bezier_length(bezier segment) {
    const size_t chords = segment.degree == 1 ? 1 : 2 * segment.degree;
    double length = 0;
    point2 previous = segment.nodes[0].point;
    for (size_t i = 1; i <= chords; i++) {
        const point2 next = bezier_point(segment, (double)i / (double)chords);
        length += point2_length(next - previous);
        previous = next;
    }
    return length;
}

/* A long line across a drawing has most of that in its box. */
static bool is_beside_line(bezier line, point2 point, double distance) {
    const point2 chord = line.nodes[1].point - line.nodes[0].point;
    const double area = point2_cross(chord, point - line.nodes[0].point);
    return area * area > distance * distance * point2_dot(chord, chord);
}

bool bezier_may_reach(bezier segment, point2 point, double distance) {
    if (segment.degree == 1 && is_beside_line(segment, point, distance))
        return false;
    enum { LEFT = 1, RIGHT = 2, BELOW = 4, ABOVE = 8 };
    unsigned shared_sides = LEFT | RIGHT | BELOW | ABOVE;
    for (size_t i = 0; i <= segment.degree && shared_sides; i++) {
        const point2 offset = segment.nodes[i].point - point;
        const unsigned across = creal(offset) < -distance ? LEFT : creal(offset) > distance ? RIGHT : 0;
        const unsigned up = cimag(offset) < -distance ? BELOW : cimag(offset) > distance ? ABOVE : 0;
        shared_sides &= across | up;
    }
    return !shared_sides;
}

/* The change of t that would reach the foot of `point` if the segment went on along its tangent. */
static double newton_step(bezier segment, double t, point2 point) {
    weighted_point row[TRAIL_MAX_DEGREE + 1];
    subdivide(segment, t, segment.degree - 1, row);
    const weighted_point at = mix(row[0], row[1], t);
    const point2 position = at.plan / at.weight;
    const point2 velocity = (double)segment.degree *
                            (row[1].plan - row[0].plan - position * (row[1].weight - row[0].weight)) /
                            at.weight;
    const double speed_squared = point2_dot(velocity, velocity);
    const double step = point2_dot(point - segment.nodes[0].point - position, velocity) / speed_squared;
    return isfinite(step) ? step : t < 0.5 ? 0.1 : -0.1;
}

static bezier_foot foot_at(bezier segment, point2 point, double t) {
    return (bezier_foot){t, point2_length(bezier_point(segment, t) - point)};
}

bezier_foot bezier_nearest(bezier segment, point2 point, double from, double to) {
    const double low = fmin(from, to);
    const double high = fmax(from, to);
    if (segment.degree == 1) {
        const point2 chord = segment.nodes[1].point - segment.nodes[0].point;
        const double t = point2_dot(point - segment.nodes[0].point, chord) / point2_dot(chord, chord);
        return foot_at(segment, point, t > high ? high : t > low ? t : low);
    }

    bezier_foot best = foot_at(segment, point, high);
    const size_t samples = 3 * segment.degree;
    for (size_t i = 0; i < samples; i++) {
        const bezier_foot foot = foot_at(segment, point, low + (high - low) * (double)i / (double)samples);
        if (foot.distance < best.distance)
            best = foot;
    }
    double step = newton_step(segment, best.t, point);
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        const double t = fmin(fmax(best.t + step, low), high);
        if (fabs(t - best.t) < 1e-13)
            break;
        const bezier_foot foot = foot_at(segment, point, t);
        if (foot.distance < best.distance) {
            best = foot;
            step = newton_step(segment, t, point);
        } else {
            step = (t - best.t) / 4;
        }
    }
    return best;
}

static void reverse(bezier segment) {
    trail_reverse(&(trail){segment.nodes, segment.degree + 1, 0});
}

/* Weights w[i] · c · ρ^i give the same curve for any c and ρ; these make both ends' weights 1 again. */
static void keep_after(bezier segment, double t) {
    weighted_point row[TRAIL_MAX_DEGREE + 1];
    subdivide(segment, t, segment.degree, row);
    const point2 origin = segment.nodes[0].point;
    for (size_t i = 0; i < segment.degree; i++) {
        segment.nodes[i].point = origin + row[i].plan / row[i].weight;
        segment.nodes[i].weight = row[i].weight / pow(row[0].weight, 1 - (double)i / (double)segment.degree);
    }
}

void bezier_trim(bezier segment, double t, bool keep_before) {
    if (t == (keep_before ? 1 : 0))
        return;
    if (keep_before)
        reverse(segment);
    keep_after(segment, keep_before ? 1 - t : t);
    if (keep_before)
        reverse(segment);
}
