/* NURBS to Bézier segments, one for each knot span. */
#include "core/error.h"
#include "curve/input/curve.h"

#include <float.h>

/* A span takes `degree` Bézier points, so a high degree multiplies the memory. */
static const size_t MAX_BEZIER_POINTS = 2000000;

/* Ends this near, as a share of the control polygon, meet: files round their knots and points. */
static const double SAME_PLACE = 1e-10;

typedef struct {
    int degree;
    size_t count;
    const elastica_point *points;
    const double *knots, *weights;
} nurbs;

typedef struct {
    vec point;
    double weight;
} control;

static double knot(const nurbs *n, size_t i) {
    return n->knots ? n->knots[i] : clamp((double)i - n->degree, 0, (double)n->count - n->degree);
}

static bool check_knots(const nurbs *n, elastica_error *error) {
    for (size_t i = 0; i <= n->count + n->degree; i++) {
        const bool finite = fabs(knot(n, i)) <= 1e300;
        if (!finite || (i && knot(n, i) < knot(n, i - 1))) {
            curve_reject(error, "knots", i,
                         finite ? "must not be less than the knot before" : "must be finite");
            return false;
        }
    }
    if (knot(n, n->degree) < knot(n, n->count))
        return true;
    fail(error, ELASTICA_INVALID, "knots", "the curve runs from knots[%d] to knots[%zu], which must differ",
         n->degree, n->count);
    return false;
}

static bool check(const nurbs *n, elastica_error *error) {
    if (n->degree < 1 || n->degree > MAX_DEGREE) {
        fail(error, ELASTICA_INVALID, "degree", "degree must be 1 to %d, not %d", MAX_DEGREE, n->degree);
        return false;
    }
    if (n->count <= (size_t)n->degree) {
        fail(error, ELASTICA_INVALID, "points", "degree %d needs at least %d points, and there are %zu",
             n->degree, n->degree + 1, n->count);
        return false;
    }
    return curve_check_points(n->points, n->count, error) &&
           curve_check_weights(n->weights, n->count, error) && check_knots(n, error);
}

/* The control point at `at`, between a at the knot `low` and b at `high`. */
static control blend(control a, control b, double low, double at, double high) {
    const double from_a = a.weight * ((high - at) / (high - low));
    const double from_b = b.weight * ((at - low) / (high - low)), weight = from_a + from_b;
    if (from_a < from_b)
        return (control){b.point + (a.point - b.point) * (from_a / weight), weight};
    return (control){a.point + (b.point - a.point) * (from_b / weight), weight};
}

/* Inserts the knots on both sides of the span that starts at knot `span` until they are full. */
static void span_controls(const nurbs *n, size_t span, vec origin, control *d) {
    const int p = n->degree;
    const size_t first = span - p;
    for (int j = 0; j <= p; j++)
        d[j] = (control){vec_from(n->points[first + j]) - origin, n->weights ? n->weights[first + j] : 1};
    const double from = knot(n, span), to = knot(n, span + 1);
    for (int r = 1; r < p; r++)
        for (int j = 0; j < p - r; j++)
            d[j] = blend(d[j], d[j + 1], knot(n, first + j + r), from, knot(n, span + j + 1));
    for (int r = 1; r < p; r++)
        for (int j = p; j > r; j--)
            d[j] = blend(d[j - 1], d[j], from, to, knot(n, span + 1 + j - r));
}

static void append_segment(elastica_curve *curve, const control *d, int degree) {
    const size_t start = curve->segment_count * degree;
    for (int j = start ? 1 : 0; j <= degree; j++)
        curve->points[start + j] = d[j].point;
    if (curve->weights) {
        for (int j = 0; j <= degree; j++)
            curve->weights[start + j] = d[j].weight;
        standardise_weights(curve->weights + start, degree);
    }
    curve->degrees[curve->segment_count++] = degree;
    curve->point_count = start + degree + 1;
}

static double same_place_distance(const nurbs *n) {
    double polygon = 0;
    for (size_t i = 1; i < n->count; i++)
        polygon += vec_length(vec_from(n->points[i]) - vec_from(n->points[i - 1]));
    return lesser(SAME_PLACE * polygon + 4 * DBL_EPSILON * vec_length(vec_from(n->points[0])),
                  1e-6 * polygon);
}

/* A clamped end is a control point, and keeps its bits. */
static elastica_point end_point(const elastica_curve *curve, vec offset, elastica_point nearest) {
    return offset == vec_from(nearest) - curve->origin ? nearest : vec_point(curve->origin + offset);
}

static bool convert(const nurbs *n, elastica_curve *curve, elastica_error *error) {
    const double near = same_place_distance(n);
    curve->origin = vec_from(n->points[0]);
    for (size_t span = n->degree; span < n->count; span++) {
        if (knot(n, span) == knot(n, span + 1))
            continue;
        control d[MAX_DEGREE + 1];
        span_controls(n, span, curve->origin, d);
        if (!curve->segment_count) {
            curve->first = end_point(curve, d[0].point, n->points[span - n->degree]);
        } else if (vec_length(d[0].point - curve->points[curve->point_count - 1]) > near) {
            curve_reject(error, "knots", span,
                         "is repeated more than `degree` times, and the curve breaks apart there: send each "
                         "part as a curve of its own");
            return false;
        }
        append_segment(curve, d, n->degree);
        curve->last = end_point(curve, d[n->degree].point, n->points[span]);
    }
    vec *end = curve->points + curve->point_count - 1;
    curve->closed = vec_length(*end - curve->points[0]) <= near;
    if (curve->closed) {
        *end = curve->points[0];
        curve->last = curve->first;
    }
    return true;
}

elastica_curve *elastica_curve_nurbs(int degree, const elastica_point *points, size_t count,
                                     const double *knots, const double *weights, elastica_error *error) {
    const nurbs n = {degree, count, points, knots, weights};
    if (!check(&n, error))
        return NULL;
    size_t spans = 0;
    for (size_t i = degree; i < count; i++)
        if (knot(&n, i) < knot(&n, i + 1))
            spans++;
    if (spans * degree > MAX_BEZIER_POINTS) {
        fail(error, ELASTICA_TOO_LARGE, "points", "degree × knot spans is %zu, and may be at most %zu",
             spans * degree, MAX_BEZIER_POINTS);
        return NULL;
    }
    elastica_curve *curve = curve_allocate(spans * degree + 1, spans, weights, error);
    if (curve && convert(&n, curve, error))
        return curve_finish(curve, error);
    elastica_curve_free(curve);
    return NULL;
}
