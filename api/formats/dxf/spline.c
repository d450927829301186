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
} dxf_spline;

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
static void span_points(const dxf_spline *spline, size_t span, weighted d[MAX_DEGREE + 1]) {
    size_t p = spline->degree;
    const double *t = spline->knots.items + span + 1 - p;
    double a = t[p - 1];
    double b = t[p];
    for (size_t i = 0; i <= p; i++)
        d[i] = spline->controls.items[span - p + i];
    for (size_t round = 1; round <= p; round++)
        for (size_t i = 0; i + round <= p; i++)
            d[i] = blend(d[i], d[i + 1], (a - t[i + round - 1]) / (t[i + p] - t[i + round - 1]));
    for (size_t round = 1; round <= p; round++)
        for (size_t i = p; i >= round; i--)
            d[i] = blend(d[i - 1], d[i], (b - a) / (t[p + i - round] - a));
}

/* Weights w[i] · c · ρ^i give the same curve for any c and ρ; these make both ends' weights 1. */
static bool add_span(dxf_entity *entity, const dxf_spline *spline, const weighted d[MAX_DEGREE + 1]) {
    size_t p = spline->degree;
    if (entity->trace->count == 0 && !trail_start_in_space(entity->r, entity->trace, position(d[0])))
        return false;
    if (point3_distance(position(d[0]), node_in_space(*trail_last(entity->trace))) >
        BREAK_GAP * spline->size + 1e-12 * point3_length(position(d[0])))
        return reader_invalid(entity->r,
                              "The SPLINE breaks apart at a knot that repeats more than its degree.");
    for (size_t i = 1; i < p; i++) {
        double scale = d[0].weight * pow(d[p].weight / d[0].weight, (double)i / (double)p);
        if (!trail_control_in_space(entity->r, entity->trace, position(d[i]), d[i].weight / scale))
            return false;
    }
    return trail_to_in_space(entity->r, entity->trace, position(d[p]));
}

static bool trace_spans(dxf_entity *entity, const dxf_spline *spline) {
    const double *knots = spline->knots.items;
    size_t count = spline->controls.count;
    if (count <= spline->degree || spline->knots.count != count + spline->degree + 1)
        return reader_invalid(entity->r,
                              "The SPLINE of degree %zu has %zu control points and %zu knots. It needs more "
                              "points than its degree, and points + degree + 1 knots.",
                              spline->degree, count, spline->knots.count);
    for (size_t i = 1; i < spline->knots.count; i++)
        if (knots[i] < knots[i - 1])
            return reader_invalid(entity->r, "The SPLINE's knots decrease, from %g to %g.", knots[i - 1],
                                  knots[i]);
    if (knots[spline->degree] == knots[count])
        return reader_invalid(entity->r, "The SPLINE's knots leave it no span.");
    for (size_t span = spline->degree; span < count; span++) {
        weighted d[MAX_DEGREE + 1];
        if (knots[span] == knots[span + 1])
            continue;
        span_points(spline, span, d);
        if (!add_span(entity, spline, d))
            return false;
    }
    return true;
}

static bool use_clamped_knots(file_reader *reader, dxf_spline *spline) {
    size_t p = spline->degree;
    size_t count = spline->controls.count;
    for (size_t i = 0; i <= count + p; i++)
        if (!list_push(reader, &spline->knots, (double)(i < p ? p : i > count ? count : i)))
            return false;
    return true;
}

/* Repeats the first control points at the end. `period` is count + 1 knots of one round, or NULL for even
 * ones. */
static bool wrap(file_reader *reader, dxf_spline *spline, const double *period) {
    size_t p = spline->degree;
    size_t count = spline->controls.count;
    dxf_numbers knots = {0};
    bool ok = list_push(reader, &knots, 0);
    for (size_t i = 0; ok && i < count + 2 * p; i++) {
        size_t step = (i + p * count - p) % count;
        double next = knots.items[i] + (period ? period[step + 1] - period[step] : 1);
        ok = list_push(reader, &knots, next);
    }
    for (size_t i = 0; ok && i < p; i++) {
        weighted repeated = spline->controls.items[i];
        ok = list_push(reader, &spline->controls, repeated);
    }
    free(spline->knots.items);
    spline->knots = knots;
    return ok;
}

/* A closed spline whose stored curve is open. LibreCAD marks such a one periodic, and means it to wrap round;
 * otherwise a clamped curve stands as stored, as it does in AutoCAD. */
static bool close_by_flag(dxf_entity *entity, dxf_spline *spline) {
    bool clamped = spline->knots.items[1] == spline->knots.items[spline->degree];
    if (clamped && !(dxf_integer(&entity->fields, DXF_FLAGS) & PERIODIC)) {
        reader_warn(entity->r, "Closed # {spline|splines} with a straight line: only a flag said closed.",
                    NULL);
        return true;
    }
    reader_warn(entity->r,
                "Closed # {spline|splines} by wrapping the control points: only a flag said closed.", NULL);
    entity->r->into->point_count -= entity->trace->count - 1;
    entity->trace->count = 0;
    return wrap(entity->r, spline, NULL) && trace_spans(entity, spline);
}

static bool trace_controls(dxf_entity *entity, dxf_spline *spline) {
    size_t count = spline->controls.count;
    bool ends_meet = point3_distance(position(spline->controls.items[0]),
                                     position(spline->controls.items[count - 1])) <= BREAK_GAP * spline->size;
    if (entity->closed && spline->knots.count == count + 1)
        return wrap(entity->r, spline, spline->knots.items) && trace_spans(entity, spline);
    if (spline->knots.count == 0 && !(entity->closed && !ends_meet ? wrap(entity->r, spline, NULL)
                                                                   : use_clamped_knots(entity->r, spline)))
        return false;
    if (!trace_spans(entity, spline))
        return false;
    double gap =
        point3_distance(node_in_space(*trail_last(entity->trace)), node_in_space(entity->trace->items[0]));
    if (entity->closed && gap <= BREAK_GAP * spline->size)
        *trail_last(entity->trace) = entity->trace->items[0];
    return !entity->closed || gap <= CLOSING_GAP * spline->size || close_by_flag(entity, spline);
}

/* Equal weights cancel, even the −1 by which AutoCAD means that there are none. */
static bool is_rational(const dxf_numbers *weights) {
    for (size_t i = 1; i < weights->count; i++)
        if (weights->items[i] != weights->items[0])
            return true;
    return false;
}

static bool place_controls(dxf_entity *entity, const dxf_vertices *points, const dxf_numbers *weights,
                           dxf_spline *spline) {
    int degree = entity->fields.given[DXF_DEGREE] ? dxf_integer(&entity->fields, DXF_DEGREE) : 3;
    if (degree < 1 || degree > MAX_DEGREE)
        return reader_invalid(entity->r, "The SPLINE's degree is %d, and must be 1 to %d.", degree,
                              MAX_DEGREE);
    if (weights->count && weights->count != points->count)
        return reader_invalid(entity->r, "The SPLINE has %zu weights for %zu control points.", weights->count,
                              points->count);
    spline->degree = (size_t)degree;
    bool rational = is_rational(weights);
    for (size_t i = 0; i < points->count; i++) {
        double weight = rational ? weights->items[i] : 1;
        point3 point = dxf_frame_point(&entity->frame, points->items[i].point);
        if (weight <= 0)
            return reader_invalid(entity->r, "The SPLINE has the weight %g, and each must be above 0.",
                                  weight);
        if (!list_push(entity->r, &spline->controls, (weighted){point3_scaled(point, weight), weight}))
            return false;
        spline->size = fmax(spline->size, point3_distance(point, position(spline->controls.items[0])));
    }
    return true;
}

bool dxf_trace_spline(dxf_entity *entity) {
    dxf_vertices points = {0};
    dxf_numbers weights = {0};
    dxf_spline spline = {0};
    entity->closed = dxf_integer(&entity->fields, DXF_FLAGS) & DXF_CLOSED;
    bool has_controls = entity->fields.given[DXF_POINT];
    bool ok = dxf_collect_vertices(entity, has_controls ? DXF_POINT : DXF_SECOND_POINT, &points);
    if (ok && points.count && has_controls)
        ok = dxf_collect_numbers(entity, KNOT, &spline.knots) &&
             dxf_collect_numbers(entity, entity->weight_code, &weights) &&
             place_controls(entity, &points, &weights, &spline) && trace_controls(entity, &spline);
    else if (ok && points.count)
        ok = dxf_trace_fit_points(entity, &points);
    free(points.items);
    free(weights.items);
    free(spline.controls.items);
    free(spline.knots.items);
    return ok;
}
