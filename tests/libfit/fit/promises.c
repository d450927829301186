#include "fit/promises.h"

#include <stdlib.h>

enum { DENSE = 2001, HALF_STEPS = 200, TRACED = 2 * HALF_STEPS + 1 };

static input dense_input(size_t count) {
    const input in = {.points = calloc(count + 1, sizeof(vec)), .count = count};
    cr_assert_not_null(in.points);
    return in;
}

static input measured(input in, elastica_curve *curve) {
    cr_assert_not_null(curve);
    in.curve = curve;
    for (size_t i = 1; i < in.count; i++)
        in.length += cabs(in.points[i] - in.points[i - 1]);
    return in;
}

input cubic_input(vec a, vec b, vec c, vec d) {
    input in = dense_input(DENSE);
    for (int i = 0; i < DENSE; i++) {
        const double t = (double)i / (DENSE - 1), s = 1 - t;
        in.points[i] = i + 1 < DENSE ? a + 3 * s * t * (s * (b - a) + t * (c - a)) + t * t * t * (d - a) : d;
    }
    const elastica_point points[] = {vec_point(a), vec_point(b), vec_point(c), vec_point(d)};
    return measured(in, elastica_curve_bezier(points, 4, NULL));
}

static elastica_curve *curve_through(const vec *points, size_t count, bool closed, bool smooth) {
    elastica_point *copy = calloc(count + 1, sizeof *copy);
    cr_assert_not_null(copy);
    for (size_t i = 0; i < count; i++)
        copy[i] = vec_point(points[i]);
    elastica_curve *curve =
        (smooth ? elastica_curve_points : elastica_curve_polyline)(copy, count, closed, NULL);
    free(copy);
    return curve;
}

input polyline_input(const vec *points, size_t count, bool closed) {
    input in = dense_input(count + closed);
    for (size_t i = 0; i < in.count; i++)
        in.points[i] = points[i < count ? i : 0];
    return measured(in, curve_through(points, count, closed, false));
}

input formula_input(vec (*at)(double t), bool closed) {
    input in = dense_input(DENSE);
    for (int i = 0; i < DENSE; i++)
        in.points[i] = at(closed && i + 1 == DENSE ? 0 : (double)i / (DENSE - 1));
    return measured(in, curve_through(in.points, DENSE, closed, true));
}

void input_release(input *in) {
    elastica_curve_free(in->curve);
    free(in->points);
}

/* ---- One piece, at length 1 and measured from one of its ends ---- */

typedef struct {
    vec point;
    double angle, curvature;
} motion;

static motion moved(motion from, motion by, vec force, double h) {
    const vec tangent = cexp(I * by.angle);
    return (motion){from.point + h * tangent, from.angle + h * by.curvature,
                    from.curvature + h * cimag(force * conj(tangent))};
}

static motion runge_kutta(motion m, vec force, double h) {
    const motion second = moved(m, m, force, h / 2), third = moved(m, second, force, h / 2);
    const motion fourth = moved(m, third, force, h);
    return moved(moved(moved(moved(m, m, force, h / 6), second, force, h / 3), third, force, h / 3), fourth,
                 force, h / 6);
}

/* Each half from its own end, since errors grow under tension. They must meet. */
static void trace(const elastica_piece *p, const elastica_limits *limits, vec points[TRACED]) {
    motion middles[2];
    double least = INFINITY, most = -INFINITY;
    for (int end = 0; end < 2; end++) {
        const elastica_state s = end ? p->end : p->start;
        motion m = {0, s.angle, s.curvature * p->length};
        for (int i = 0; i <= HALF_STEPS; i++) {
            points[end ? TRACED - 1 - i : i] = vec_from(s.point) + p->length * m.point;
            least = fmin(least, m.curvature);
            most = fmax(most, m.curvature);
            middles[end] = m;
            m = runge_kutta(m, vec_from(p->force) * p->length * p->length, (end ? -0.5 : 0.5) / HALF_STEPS);
        }
    }
    const vec chord = vec_from(p->end.point) - vec_from(p->start.point);
    cr_assert_leq(cabs(p->length * (middles[0].point - middles[1].point) - chord),
                  1e-4 * p->length + 1e-15 * cabs(points[0]));
    cr_assert_float_eq(middles[0].angle, middles[1].angle, 1e-3);
    cr_assert_leq(hypot(p->force.x, p->force.y) * p->length * p->length, 400);
    if (limits->max_curvature > 0)
        cr_assert_leq(fmax(most, -least), limits->max_curvature * p->length * (1 + 1e-6));
    if (limits->no_inflection)
        cr_assert_leq(fmin(most, -least), 1e-6);
    cr_assert(p->length >= limits->min_length * (1 - 1e-9));
    cr_assert(!(limits->max_length > 0) || p->length <= limits->max_length * (1 + 1e-9));
    cr_assert(!limits->stable || p->stable);
}

static void check_joint(const elastica_piece *a, const elastica_piece *b, elastica_joint continuity) {
    cr_assert(a->joint == ELASTICA_JOINT_CORNER || a->joint == continuity);
    cr_assert(a->end.point.x == b->start.point.x && a->end.point.y == b->start.point.y);
    if (a->joint >= ELASTICA_JOINT_G1)
        cr_assert_leq(fabs(remainder(a->end.angle - b->start.angle, 2 * M_PI)), 1e-9);
    if (a->joint == ELASTICA_JOINT_G2)
        cr_assert_leq(fabs(a->end.curvature - b->start.curvature) * fmax(a->length, b->length), 1e-9);
}

/* ---- Distances ---- */

static double square_to_chord(vec point, const vec *chord) {
    const vec along = chord[1] - chord[0], off = point - chord[0];
    return vec_square(off - along * clamp(vec_dot(off, along) / (vec_square(along) + 1e-300), 0, 1));
}

/* The search starts at the last point's chord, and stops once this point cannot be the farthest. */
static double farthest(const vec *points, size_t count, const vec *line, size_t line_count) {
    double largest = 0;
    for (size_t i = 0, start = 0; i < count; i++) {
        double least = INFINITY;
        for (size_t k = 0, first = start; k + 1 < line_count && least > largest; k++) {
            const size_t j = (first + k) % (line_count - 1);
            const double square = square_to_chord(points[i], line + j);
            if (square < least) {
                least = square;
                start = j;
            }
        }
        largest = fmax(largest, least);
    }
    return sqrt(largest);
}

static void check_deviation(const input *in, const vec *fitted, size_t count, double said, double tolerance) {
    const double found =
        fmax(farthest(fitted, count, in->points, in->count), farthest(in->points, in->count, fitted, count));
    const double slack = 1e-5 * in->length + 1e-15 * cabs(fitted[0]);
    cr_assert_leq(found, said + slack, "the deviation is %g, and is reported as %g", found, said);
    /* A sparse polyline's farthest place can lie between its points. */
    if (in->count == DENSE)
        cr_assert_leq(said, 1.05 * found + slack, "the deviation is %g, and is reported as %g", found, said);
    cr_assert(tolerance == 0 || said <= tolerance);
}

elastica_result *checked_fit(const input *in, elastica_options options) {
    elastica_result *result;
    elastica_error error;
    cr_assert_eq(elastica_fit(in->curve, &options, &result, &error), ELASTICA_OK, "%s", error.message);
    const size_t count = elastica_result_count(result);
    const bool closed = elastica_curve_closed(in->curve);
    vec *fitted = malloc(count * TRACED * sizeof *fitted);
    cr_assert_not_null(fitted);
    for (size_t i = 0; i < count; i++) {
        const elastica_piece *piece = elastica_result_piece(result, i);
        trace(piece, &options.limits, fitted + i * TRACED);
        cr_assert(piece->solver.converged);
        if (closed || i + 1 < count)
            check_joint(piece, elastica_result_piece(result, i + 1 < count ? i + 1 : 0), options.continuity);
    }
    if (!closed && options.ends != ELASTICA_ENDS_FREE)
        cr_assert(fitted[0] == in->points[0] && fitted[count * TRACED - 1] == in->points[in->count - 1]);
    cr_assert(!options.pieces || count == options.pieces);
    check_deviation(in, fitted, count * TRACED, elastica_result_max_deviation(result), options.tolerance);
    free(fitted);
    return result;
}

size_t checked_count(const input *in, elastica_options options) {
    elastica_result *result = checked_fit(in, options);
    const size_t count = elastica_result_count(result);
    elastica_result_free(result);
    return count;
}

elastica_piece checked_piece(const input *in, elastica_options options) {
    elastica_result *result = checked_fit(in, options);
    const elastica_piece piece = *elastica_result_piece(result, 0);
    elastica_result_free(result);
    return piece;
}
