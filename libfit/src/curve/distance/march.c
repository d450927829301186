#include "curve/distance/march.h"

/* Spans that a foot is followed across before it is sought afresh. */
enum { MAX_SLIDE = 8 };

/* Against spans shorter than this share of the deviation, halving the source needs fewer parts. */
static const double SHORT_SPAN = 0.1;

SIMD_CLONES static void enter(distance_march *march, size_t index) {
    const polynomial_span *span = march->goal->spans + index;
    lanes v = lanes_of(span->low + span->margins[0]);
    v[1] = span->high - span->margins[1];
    lane_points slope;
    const lane_points point = polynomial_lanes(span->powers, span->degree, v, &slope);
    march->gates[0] = (march_gate){vec_of(point.x[0], point.y[0]), -vec_of(slope.x[0], slope.y[0])};
    march->gates[1] = (march_gate){vec_of(point.x[1], point.y[1]), vec_of(slope.x[1], slope.y[1])};
    march->across = (place){index, NAN};
}

distance_march march_start(const span_row *source, const span_row *goal, place across) {
    distance_march march = {.source = source, .goal = goal};
    enter(&march, across.span);
    march.across = across;
    return march;
}

static inline double beyond(const march_gate *gate, vec point) {
    return vec_dot(point - gate->point, gate->outwards);
}

/* ±1 for the gate that a point lies beyond, if a span follows there and that is not a turn back; else 0. */
static int way_out(const distance_march *march, vec point) {
    if (march->heading >= 0 && march->across.span + 1 < march->goal->count &&
        beyond(march->gates + 1, point) > 0)
        return 1;
    return march->heading <= 0 && march->across.span > 0 && beyond(march->gates, point) > 0 ? -1 : 0;
}

void march_along(distance_march *march, size_t index, double from, double to) {
    const polynomial_span *span = march->source->spans + index;
    const vec start = polynomial_at(span->powers, span->degree, from);
    march->index = index;
    march->from = from;
    march->to = to;
    march->heading = 0;
    for (int i = 0; i < MAX_SLIDE && isnan(march->across.v) && (march->heading = way_out(march, start)); i++)
        enter(march, march->across.span + march->heading);
    march->heading = 0;
}

/* Where the span passes a gate that it ends beyond: Newton's method, kept inside a bracket. */
static double crossing(const polynomial_span *span, double low, double high, const march_gate *door,
                       double at_high) {
    const double at_low = beyond(door, polynomial_at(span->powers, span->degree, low));
    if (at_low >= 0)
        return low;
    double v = low + (high - low) * at_low / (at_low - at_high);
    for (int i = 0; i < 12 && span->degree > 1; i++) {
        vec slope;
        const double at = beyond(door, span_point(span, v, &slope));
        const double step = at / vec_dot(slope, door->outwards);
        *(at > 0 ? &high : &low) = v;
        v = v - step >= low && v - step <= high ? v - step : (low + high) / 2;
        if (fabs(step) < 1e-8)
            break;
    }
    return lesser(v, high);
}

/* A short part stays with the span that is known to be nearest to it. */
static bool stays(const distance_march *march, double scale) {
    const polynomial_span *goal = march->goal->spans + march->across.span;
    return span_length(goal, goal->low, goal->high) < SHORT_SPAN * scale ||
           (!isnan(march->across.v) &&
            span_length(march->source->spans + march->index, march->from, march->to) < 2 * scale);
}

bool march_next(distance_march *march, double scale, foot_pairing *next) {
    const polynomial_span *source = march->source->spans + march->index;
    if (march->from > march->to)
        return false;
    const vec end = polynomial_at(source->powers, source->degree, march->to);
    for (;;) {
        const polynomial_span *goal = march->goal->spans + march->across.span;
        const int way = stays(march, scale) ? 0 : way_out(march, end);
        const march_gate *door = &march->gates[way > 0 ? 1 : 0];
        const double cut =
            way ? crossing(source, march->from, march->to, door, beyond(door, end)) : march->to;
        const bool found = !way || cut > march->from;
        if (found) {
            *next = (foot_pairing){
                .source = march->index, .goal = march->across.span, .from = march->from, .to = cut};
            pairing_measure(next, source, goal, march->across.v, scale);
        }
        march->from = cut < march->to || !found ? cut : INFINITY;
        if (way) {
            enter(march, march->across.span + way);
            march->heading = way;
        }
        if (found)
            return true;
    }
}
