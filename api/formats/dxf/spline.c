/* A SPLINE as Bézier segments, so that it can be joined to its neighbours. */
#include "formats/dxf/fit_points.h"

#include <stdlib.h>

enum { KNOT = 40, MAX_DEGREE = TRAIL_MAX_DEGREE };
enum { PERIODIC = 2 };

/* As shares of the spline's size: ends this near are meant to meet, and a break this wide is no rounding. */
#define CLOSING_GAP 1e-3
#define BREAK_GAP 1e-6

typedef struct {
    point3 scaled; /* by the weight */
    double weight;
} weighted;

typedef struct {
    size_t degree;
    LIST(weighted) controls;
    dxf_numbers knots;
    double size;
} spline;

static weighted blend(weighted a, weighted b, double share) {
    return share == 1
               ? b
               : (weighted){point3_sum(a.scaled, point3_scaled(point3_difference(b.scaled, a.scaled), share)),
                            a.weight + share * (b.weight - a.weight)};
}

static point3 position(weighted w) {
    return point3_divided(w.scaled, w.weight);
}

/* The Bézier points of the span that starts at knot `span`: de Boor's recurrence at its start a, then at its
 * end b, leaves the blossoms f(a, …, a, b, …, b). */
static void span_points(const spline *s, size_t span, weighted d[MAX_DEGREE + 1]) {
    size_t p = s->degree;
    const double *t = s->knots.items + span + 1 - p;
    double a = t[p - 1];
    double b = t[p];
    for (size_t i = 0; i <= p; i++)
        d[i] = s->controls.items[span - p + i];
    for (size_t round = 1; round <= p; round++)
        for (size_t i = 0; i + round <= p; i++)
            d[i] = blend(d[i], d[i + 1], (a - t[i + round - 1]) / (t[i + p] - t[i + round - 1]));
    for (size_t round = 1; round <= p; round++)
        for (size_t i = p; i >= round; i--)
            d[i] = blend(d[i - 1], d[i], (b - a) / (t[p + i - round] - a));
}

/* Weights w[i] · c · ρ^i give the same curve for any c and ρ; these make both ends' weights 1. */
static bool add_span(dxf_entity *e, const spline *s, const weighted d[MAX_DEGREE + 1]) {
    size_t p = s->degree;
    if (e->trace->count == 0 && !trail_start_in_space(e->r, e->trace, position(d[0])))
        return false;
    if (point3_distance(position(d[0]), node_in_space(*trail_last(e->trace))) >
        BREAK_GAP * s->size + 1e-12 * point3_length(position(d[0])))
        return reader_invalid(e->r, "The SPLINE breaks apart at a knot that repeats more than its degree.");
    for (size_t i = 1; i < p; i++) {
        double scale = d[0].weight * pow(d[p].weight / d[0].weight, (double)i / (double)p);
        if (!trail_control_in_space(e->r, e->trace, position(d[i]), d[i].weight / scale))
            return false;
    }
    return trail_to_in_space(e->r, e->trace, position(d[p]));
}

static bool trace_spans(dxf_entity *e, const spline *s) {
    const double *knots = s->knots.items;
    size_t count = s->controls.count;
    if (count <= s->degree || s->knots.count != count + s->degree + 1)
        return reader_invalid(e->r,
                              "The SPLINE of degree %zu has %zu control points and %zu knots. It needs more "
                              "points than its degree, and points + degree + 1 knots.",
                              s->degree, count, s->knots.count);
    for (size_t i = 1; i < s->knots.count; i++)
        if (knots[i] < knots[i - 1])
            return reader_invalid(e->r, "The SPLINE's knots decrease, from %g to %g.", knots[i - 1],
                                  knots[i]);
    if (knots[s->degree] == knots[count])
        return reader_invalid(e->r, "The SPLINE's knots leave it no span.");
    for (size_t span = s->degree; span < count; span++) {
        weighted d[MAX_DEGREE + 1];
        if (knots[span] == knots[span + 1])
            continue;
        span_points(s, span, d);
        if (!add_span(e, s, d))
            return false;
    }
    return true;
}

static bool use_clamped_knots(reader *r, spline *s) {
    size_t p = s->degree;
    size_t count = s->controls.count;
    for (size_t i = 0; i <= count + p; i++)
        if (!list_push(r, &s->knots, (double)(i < p ? p : i > count ? count : i)))
            return false;
    return true;
}

/* Repeats the first control points at the end. `period` is count + 1 knots of one round, or NULL for even
 * ones. */
static bool wrap(reader *r, spline *s, const double *period) {
    size_t p = s->degree;
    size_t count = s->controls.count;
    dxf_numbers knots = {0};
    bool ok = list_push(r, &knots, 0);
    for (size_t i = 0; ok && i < count + 2 * p; i++) {
        size_t step = (i + p * count - p) % count;
        double next = knots.items[i] + (period ? period[step + 1] - period[step] : 1);
        ok = list_push(r, &knots, next);
    }
    for (size_t i = 0; ok && i < p; i++) {
        weighted repeated = s->controls.items[i];
        ok = list_push(r, &s->controls, repeated);
    }
    free(s->knots.items);
    s->knots = knots;
    return ok;
}

/* A closed spline whose stored curve is open. LibreCAD marks such a one periodic, and means it to wrap round;
 * otherwise a clamped curve stands as stored, as it does in AutoCAD. */
static bool close_by_flag(dxf_entity *e, spline *s) {
    bool clamped = s->knots.items[1] == s->knots.items[s->degree];
    if (clamped && !(dxf_integer(&e->fields, DXF_FLAGS) & PERIODIC)) {
        reader_warn(e->r, "Closed # {spline|splines} with a straight line: only a flag said closed.", NULL);
        return true;
    }
    reader_warn(e->r, "Closed # {spline|splines} by wrapping the control points: only a flag said closed.",
                NULL);
    e->r->into->point_count -= e->trace->count - 1;
    e->trace->count = 0;
    return wrap(e->r, s, NULL) && trace_spans(e, s);
}

static bool trace_controls(dxf_entity *e, spline *s) {
    size_t count = s->controls.count;
    bool ends_meet = point3_distance(position(s->controls.items[0]),
                                     position(s->controls.items[count - 1])) <= BREAK_GAP * s->size;
    if (e->closed && s->knots.count == count + 1)
        return wrap(e->r, s, s->knots.items) && trace_spans(e, s);
    if (s->knots.count == 0 && !(e->closed && !ends_meet ? wrap(e->r, s, NULL) : use_clamped_knots(e->r, s)))
        return false;
    if (!trace_spans(e, s))
        return false;
    double gap = point3_distance(node_in_space(*trail_last(e->trace)), node_in_space(e->trace->items[0]));
    if (e->closed && gap <= BREAK_GAP * s->size)
        *trail_last(e->trace) = e->trace->items[0];
    return !e->closed || gap <= CLOSING_GAP * s->size || close_by_flag(e, s);
}

/* Equal weights cancel, even the −1 by which AutoCAD means that there are none. */
static bool is_rational(const dxf_numbers *weights) {
    for (size_t i = 1; i < weights->count; i++)
        if (weights->items[i] != weights->items[0])
            return true;
    return false;
}

static bool place_controls(dxf_entity *e, const dxf_vertices *points, const dxf_numbers *weights, spline *s) {
    int degree = e->fields.given[DXF_DEGREE] ? dxf_integer(&e->fields, DXF_DEGREE) : 3;
    if (degree < 1 || degree > MAX_DEGREE)
        return reader_invalid(e->r, "The SPLINE's degree is %d, and must be 1 to %d.", degree, MAX_DEGREE);
    if (weights->count && weights->count != points->count)
        return reader_invalid(e->r, "The SPLINE has %zu weights for %zu control points.", weights->count,
                              points->count);
    s->degree = (size_t)degree;
    bool rational = is_rational(weights);
    for (size_t i = 0; i < points->count; i++) {
        double weight = rational ? weights->items[i] : 1;
        point3 point = dxf_frame_point(&e->frame, points->items[i].point);
        if (weight <= 0)
            return reader_invalid(e->r, "The SPLINE has the weight %g, and each must be above 0.", weight);
        if (!list_push(e->r, &s->controls, (weighted){point3_scaled(point, weight), weight}))
            return false;
        s->size = fmax(s->size, point3_distance(point, position(s->controls.items[0])));
    }
    return true;
}

bool dxf_trace_spline(dxf_entity *e) {
    dxf_vertices points = {0};
    dxf_numbers weights = {0};
    spline s = {0};
    e->closed = dxf_integer(&e->fields, DXF_FLAGS) & DXF_CLOSED;
    bool has_controls = e->fields.given[DXF_POINT];
    bool ok = dxf_collect_vertices(e, has_controls ? DXF_POINT : DXF_SECOND_POINT, &points);
    if (ok && points.count && has_controls)
        ok = dxf_collect_numbers(e, KNOT, &s.knots) && dxf_collect_numbers(e, e->weight_code, &weights) &&
             place_controls(e, &points, &weights, &s) && trace_controls(e, &s);
    else if (ok && points.count)
        ok = dxf_trace_fit_points(e, &points);
    free(points.items);
    free(weights.items);
    free(s.controls.items);
    free(s.knots.items);
    return ok;
}
