#include "paper/oscillation.h"

typedef struct {
    double t, height, slope;
} station;

static station station_of(oscillation_band band, double t, vec point, vec tangent) {
    return (station){t, vec_dot(band.gradient, point) + band.offset, vec_dot(band.gradient, tangent)};
}

/* The share of a straight rise from a to b that is above 0. */
static inline double share_above(double a, double b) {
    const double span = fabs(a) + fabs(b);
    return (greater(a, 0) + greater(b, 0)) / greater(span, 1e-300);
}

typedef struct {
    double least, most, outside;
} oscillation_passage;

/* Between two stations where the height turns or meets an edge, by Hermite's cubic. */
static oscillation_passage passage_between(station from, station to, double low) {
    enum { STEPS = 8 };
    const double step = to.t - from.t;
    const double rise = to.height - from.height;
    const double c1 = step * from.slope;
    const double c3 = c1 + step * to.slope - 2 * rise;
    const double c2 = rise - c1 - c3;
    double heights[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
        const double x = (double)i / STEPS;
        heights[i] = from.height + x * (c1 + x * (c2 + x * c3));
    }
    oscillation_passage passage = {heights[STEPS], heights[STEPS], 0};
    for (int i = 0; i < STEPS; i++) {
        passage.least = lesser(passage.least, heights[i]);
        passage.most = greater(passage.most, heights[i]);
        passage.outside += share_above(heights[i] - 1, heights[i + 1] - 1) +
                           share_above(low - heights[i], low - heights[i + 1]);
    }
    passage.outside *= step / STEPS;
    return passage;
}

/* The last turn that counted. */
typedef struct {
    bool at_top;
    double height;
} turn;

/* A swing between two turns counts if it spans half the band. The first and the last are cut short by the
 * ends, so there it is enough that the turn is in its own half of the band. */
static void count_turn(curve_oscillation *oscillation, turn *last, turn next, double low) {
    const double half = (1 - low) / 2;
    if (oscillation->turns && next.at_top == last->at_top) {
        if ((next.height > last->height) == next.at_top)
            *last = next;
    } else if ((next.height > low + half) == next.at_top &&
               (!oscillation->turns || fabs(next.height - last->height) >= half)) {
        if (!oscillation->turns++)
            oscillation->starts_rising = next.at_top;
        *last = next;
    }
}

static inline int zone_of(double height, double low) {
    return height > 1 ? 1 : height < low ? -1 : 0;
}

curve_oscillation oscillation_in(const fit_target *target, oscillation_band band) {
    const station start = station_of(band, -0.5, target->start.point, target->start.tangent);
    const station end = station_of(band, 0.5, target->end.point, target->end.tangent);
    curve_oscillation oscillation = {clamp(start.height, band.low, 1), clamp(end.height, band.low, 1),
                                     end.height > start.height, 0, 0};
    turn last = {false, 0};
    station from = start;
    for (size_t i = 0; i <= target->count; i++) {
        const station to = i < target->count
                               ? station_of(band, target->t[i], vec_of(target->x[i], target->y[i]),
                                            vec_of(target->tx[i], target->ty[i]))
                               : end;
        const bool rising = from.slope > 0;
        const bool turns = rising != (to.slope > 0);
        const int zone = zone_of(from.height, band.low);
        if (turns || zone != zone_of(to.height, band.low)) {
            const oscillation_passage passage = passage_between(from, to, band.low);
            oscillation.outside += passage.outside;
            if (turns)
                count_turn(&oscillation, &last, (turn){rising, rising ? passage.most : passage.least},
                           band.low);
        } else if (zone) {
            oscillation.outside += to.t - from.t;
        }
        from = to;
    }
    oscillation.outside = lesser(oscillation.outside, 1);
    return oscillation;
}
