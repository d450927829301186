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
} nurbs_input;

typedef struct {
    vec point;
    double weight;
} control;

static double knot(const nurbs_input *nurbs, size_t i) {
    return nurbs->knots ? nurbs->knots[i]
                        : clamp((double)i - nurbs->degree, 0, (double)nurbs->count - nurbs->degree);
}

static bool check_knots(const nurbs_input *nurbs, elastica_error *error) {
    for (size_t i = 0; i <= nurbs->count + nurbs->degree; i++) {
        const bool finite = fabs(knot(nurbs, i)) <= 1e300;
        if (!finite || (i && knot(nurbs, i) < knot(nurbs, i - 1))) {
            curve_reject(error, "knots", i,
                         finite ? "must not be less than the knot before" : "must be finite");
            return false;
        }
    }
    if (knot(nurbs, nurbs->degree) < knot(nurbs, nurbs->count))
        return true;
    fail(error, ELASTICA_INVALID, "knots", "the curve runs from knots[%d] to knots[%zu], which must differ",
         nurbs->degree, nurbs->count);
    return false;
}

static bool check(const nurbs_input *nurbs, elastica_error *error) {
    if (nurbs->degree < 1 || nurbs->degree > MAX_DEGREE) {
        fail(error, ELASTICA_INVALID, "degree", "degree must be 1 to %d, not %d", MAX_DEGREE, nurbs->degree);
        return false;
    }
    if (nurbs->count <= (size_t)nurbs->degree) {
        fail(error, ELASTICA_INVALID, "points", "degree %d needs at least %d points, and there are %zu",
             nurbs->degree, nurbs->degree + 1, nurbs->count);
        return false;
    }
    return curve_check_points(nurbs->points, nurbs->count, error) &&
           curve_check_weights(nurbs->weights, nurbs->count, error) && check_knots(nurbs, error);
}

/* The control point at `at`, between a at the knot `low` and b at `high`. */
static control blend(control a, control b, double low, double at, double high) {
    const double from_a = a.weight * ((high - at) / (high - low));
    const double from_b = b.weight * ((at - low) / (high - low));
    const double weight = from_a + from_b;
    if (from_a < from_b)
        return (control){b.point + (a.point - b.point) * (from_a / weight), weight};
    return (control){a.point + (b.point - a.point) * (from_b / weight), weight};
}

/* Inserts the knots on both sides of the span that starts at knot `span` until they are full. */
static void span_controls(const nurbs_input *nurbs, size_t span, vec origin, control *d) {
    const int p = nurbs->degree;
    const size_t first = span - p;
    for (int j = 0; j <= p; j++)
        d[j] = (control){vec_from(nurbs->points[first + j]) - origin,
                         nurbs->weights ? nurbs->weights[first + j] : 1};
    const double from = knot(nurbs, span);
    const double to = knot(nurbs, span + 1);
    for (int r = 1; r < p; r++)
        for (int j = 0; j < p - r; j++)
            d[j] = blend(d[j], d[j + 1], knot(nurbs, first + j + r), from, knot(nurbs, span + j + 1));
    for (int r = 1; r < p; r++)
        for (int j = p; j > r; j--)
            d[j] = blend(d[j - 1], d[j], from, to, knot(nurbs, span + 1 + j - r));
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

static double same_place_distance(const nurbs_input *nurbs) {
    double polygon = 0;
    for (size_t i = 1; i < nurbs->count; i++)
        polygon += vec_length(vec_from(nurbs->points[i]) - vec_from(nurbs->points[i - 1]));
    return lesser(SAME_PLACE * polygon + 4 * DBL_EPSILON * vec_length(vec_from(nurbs->points[0])),
                  1e-6 * polygon);
}

/* A clamped end is a control point, and keeps its bits. */
static elastica_point end_point(const elastica_curve *curve, vec offset, elastica_point nearest) {
    return offset == vec_from(nearest) - curve->origin ? nearest : vec_point(curve->origin + offset);
}

static bool convert(const nurbs_input *nurbs, elastica_curve *curve, elastica_error *error) {
    const double near = same_place_distance(nurbs);
    curve->origin = vec_from(nurbs->points[0]);
    for (size_t span = nurbs->degree; span < nurbs->count; span++) {
        if (knot(nurbs, span) == knot(nurbs, span + 1))
            continue;
        control d[MAX_DEGREE + 1];
        span_controls(nurbs, span, curve->origin, d);
        if (!curve->segment_count) {
            curve->first = end_point(curve, d[0].point, nurbs->points[span - nurbs->degree]);
        } else if (vec_length(d[0].point - curve->points[curve->point_count - 1]) > near) {
            curve_reject(error, "knots", span,
                         "is repeated more than `degree` times, and the curve breaks apart there: send each "
                         "part as a curve of its own");
            return false;
        }
        append_segment(curve, d, nurbs->degree);
        curve->last = end_point(curve, d[nurbs->degree].point, nurbs->points[span]);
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
    const nurbs_input nurbs = {degree, count, points, knots, weights};
    if (!check(&nurbs, error))
        return NULL;
    size_t spans = 0;
    for (size_t i = degree; i < count; i++)
        if (knot(&nurbs, i) < knot(&nurbs, i + 1))
            spans++;
    if (spans * degree > MAX_BEZIER_POINTS) {
        fail(error, ELASTICA_TOO_LARGE, "points", "degree × knot spans is %zu, and may be at most %zu",
             spans * degree, MAX_BEZIER_POINTS);
        return NULL;
    }
    elastica_curve *curve = curve_allocate(spans * degree + 1, spans, weights, error);
    if (curve && convert(&nurbs, curve, error))
        return curve_finish(curve, error);
    elastica_curve_free(curve);
    return NULL;
}
