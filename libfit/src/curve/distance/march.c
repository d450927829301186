#include "curve/distance/march.h"

/* Spans that a foot is followed across before it is sought afresh. */
enum { MAX_SLIDE = 8 };

/* Against spans shorter than this share of the deviation, halving the source needs fewer parts. */
static const double SHORT_SPAN = 0.1;

SIMD_CLONES static void enter(march *m, size_t index) {
    const span *g = m->goal->spans + index;
    lanes v = lanes_of(g->low + g->margins[0]);
    v[1] = g->high - g->margins[1];
    lane_points slope;
    const lane_points point = polynomial_lanes(g->powers, g->degree, v, &slope);
    m->gates[0] = (gate){vec_of(point.x[0], point.y[0]), -vec_of(slope.x[0], slope.y[0])};
    m->gates[1] = (gate){vec_of(point.x[1], point.y[1]), vec_of(slope.x[1], slope.y[1])};
    m->across = (place){index, NAN};
}

march march_start(const span_row *source, const span_row *goal, place across) {
    march m = {.source = source, .goal = goal};
    enter(&m, across.span);
    m.across = across;
    return m;
}

static inline double beyond(const gate *g, vec point) {
    return vec_dot(point - g->point, g->outwards);
}

/* ±1 for the gate that a point lies beyond, if a span follows there and that is not a turn back; else 0. */
static int way_out(const march *m, vec point) {
    if (m->heading >= 0 && m->across.span + 1 < m->goal->count && beyond(m->gates + 1, point) > 0)
        return 1;
    return m->heading <= 0 && m->across.span > 0 && beyond(m->gates, point) > 0 ? -1 : 0;
}

void march_along(march *m, size_t index, double from, double to) {
    const span *g = m->source->spans + index;
    const vec start = polynomial_at(g->powers, g->degree, from);
    m->index = index, m->from = from, m->to = to, m->heading = 0;
    for (int i = 0; i < MAX_SLIDE && isnan(m->across.v) && (m->heading = way_out(m, start)); i++)
        enter(m, m->across.span + m->heading);
    m->heading = 0;
}

/* Where the span passes a gate that it ends beyond: Newton's method, kept inside a bracket. */
static double crossing(const span *g, double low, double high, const gate *door, double at_high) {
    const double at_low = beyond(door, polynomial_at(g->powers, g->degree, low));
    if (at_low >= 0)
        return low;
    double v = low + (high - low) * at_low / (at_low - at_high);
    for (int i = 0; i < 12 && g->degree > 1; i++) {
        vec slope;
        const double at = beyond(door, span_point(g, v, &slope)), step = at / vec_dot(slope, door->outwards);
        *(at > 0 ? &high : &low) = v;
        v = v - step >= low && v - step <= high ? v - step : (low + high) / 2;
        if (fabs(step) < 1e-8)
            break;
    }
    return lesser(v, high);
}

/* A short part stays with the span that is known to be nearest to it. */
static bool stays(const march *m, double scale) {
    const span *goal = m->goal->spans + m->across.span;
    return span_length(goal, goal->low, goal->high) < SHORT_SPAN * scale ||
           (!isnan(m->across.v) && span_length(m->source->spans + m->index, m->from, m->to) < 2 * scale);
}

bool march_next(march *m, double scale, pairing *next) {
    const span *source = m->source->spans + m->index;
    if (m->from > m->to)
        return false;
    const vec end = polynomial_at(source->powers, source->degree, m->to);
    for (;;) {
        const span *goal = m->goal->spans + m->across.span;
        const int way = stays(m, scale) ? 0 : way_out(m, end);
        const gate *door = &m->gates[way > 0 ? 1 : 0];
        const double cut = way ? crossing(source, m->from, m->to, door, beyond(door, end)) : m->to;
        const bool found = !way || cut > m->from;
        if (found) {
            *next = (pairing){.source = m->index, .goal = m->across.span, .from = m->from, .to = cut};
            pairing_measure(next, source, goal, m->across.v, scale);
        }
        m->from = cut < m->to || !found ? cut : INFINITY;
        if (way)
            enter(m, m->across.span + way), m->heading = way;
        if (found)
            return true;
    }
}
