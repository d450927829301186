#include "paper/oscillation.h"

typedef struct {
    double t, height, slope;
} station;

static station station_of(band b, double t, vec point, vec tangent) {
    return (station){t, vec_dot(b.gradient, point) + b.offset, vec_dot(b.gradient, tangent)};
}

/* The share of a straight rise from a to b that is above 0. */
static inline double share_above(double a, double b) {
    const double span = fabs(a) + fabs(b);
    return (greater(a, 0) + greater(b, 0)) / greater(span, 1e-300);
}

typedef struct {
    double least, most, outside;
} passage;

/* Between two stations where the height turns or meets an edge, by Hermite's cubic. */
static passage passage_between(station from, station to, double low) {
    enum { STEPS = 8 };
    const double step = to.t - from.t, rise = to.height - from.height, c1 = step * from.slope;
    const double c3 = c1 + step * to.slope - 2 * rise, c2 = rise - c1 - c3;
    double heights[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
        const double x = (double)i / STEPS;
        heights[i] = from.height + x * (c1 + x * (c2 + x * c3));
    }
    passage p = {heights[STEPS], heights[STEPS], 0};
    for (int i = 0; i < STEPS; i++) {
        p.least = lesser(p.least, heights[i]), p.most = greater(p.most, heights[i]);
        p.outside += share_above(heights[i] - 1, heights[i + 1] - 1) +
                     share_above(low - heights[i], low - heights[i + 1]);
    }
    p.outside *= step / STEPS;
    return p;
}

/* The last turn that counted. */
typedef struct {
    bool at_top;
    double height;
} turn;

/* A swing between two turns counts if it spans half the band. The first and the last are cut short by the
 * ends, so there it is enough that the turn is in its own half of the band. */
static void count_turn(oscillation *o, turn *last, turn next, double low) {
    const double half = (1 - low) / 2;
    if (o->turns && next.at_top == last->at_top) {
        if ((next.height > last->height) == next.at_top)
            *last = next;
    } else if ((next.height > low + half) == next.at_top &&
               (!o->turns || fabs(next.height - last->height) >= half)) {
        if (!o->turns++)
            o->starts_rising = next.at_top;
        *last = next;
    }
}

static inline int zone_of(double height, double low) {
    return height > 1 ? 1 : height < low ? -1 : 0;
}

oscillation oscillation_in(const target *g, band b) {
    const station start = station_of(b, -0.5, g->start.point, g->start.tangent);
    const station end = station_of(b, 0.5, g->end.point, g->end.tangent);
    oscillation o = {clamp(start.height, b.low, 1), clamp(end.height, b.low, 1), end.height > start.height, 0,
                     0};
    turn last = {false, 0};
    station from = start;
    for (size_t i = 0; i <= g->count; i++) {
        const station to =
            i < g->count ? station_of(b, g->t[i], vec_of(g->x[i], g->y[i]), vec_of(g->tx[i], g->ty[i])) : end;
        const bool rising = from.slope > 0, turns = rising != (to.slope > 0);
        const int zone = zone_of(from.height, b.low);
        if (turns || zone != zone_of(to.height, b.low)) {
            const passage p = passage_between(from, to, b.low);
            o.outside += p.outside;
            if (turns)
                count_turn(&o, &last, (turn){rising, rising ? p.most : p.least}, b.low);
        } else if (zone) {
            o.outside += to.t - from.t;
        }
        from = to;
    }
    o.outside = lesser(o.outside, 1);
    return o;
}
