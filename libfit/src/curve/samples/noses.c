/* Round noses among sparse samples. A thin airfoil turns by well over a right angle at its foremost sample,
 * just as a wedge does. What tells them apart is how they widen behind the tip: a wedge in proportion to the
 * depth, and a round nose with its square root. Widths leave out the camber, which bends both sides alike. */
#include "curve/samples/insertion.h"

/* A tip that turns less is never taken for a corner in the first place. */
static const double LEAST_TURN = 35 * M_PI / 180;

/* Bounds on bluntness(). Past the most, the tip is a flat end; and behind a cut-off corner the sides are
 * straight, so that the bluntness there is near 0. */
typedef struct {
    double least, most, least_behind;
} bounds;

/* Chosen on the generated airfoils of the tests. A closed table starts at its tail as a rule, and a tail that
 * was pinched shut must not pass for a nose. */
static const bounds ANY_TIP = {0.5, 2.5, 0.2};
static const bounds LIKELY_TAIL = {0.9, 1.3, 0.8};

/* A turn of this many standard deviations over a chord is no more than jitter gives. */
static const double JITTER_TURN = 7;

/* A side whose curvature changes by less than this share, or by less than this turn at a station, is an arc
 * or a line. Two of those that meet make a corner, however much they bulge. */
static const double STEADY_SHARE = 0.15;
static const double STEADY_TURN = 0.3 * M_PI / 180;

/* A share of the curve's length: a fifth of an airfoil's chord, behind which it is no nose any more. */
static const double DEEPEST = 0.1;

/* A spline rounds a tip that turns less well enough. The tip is not the nose's foremost point where the
 * root of one neighbour's depth is this many times the other's. */
static const double SPARSE_TURN = 70 * M_PI / 180;
static const double MOST_LOPSIDED = 1.6;

/* The widths are taken at this many depths. A side may have more stations than the other down to there. */
enum { DEPTHS = 4, LONGEST_SIDE = 16 };

typedef struct {
    const station_list *list;
    long tip;
    vec axis; /* of length 1, from the tip into the nose */
} nose;

typedef struct {
    double depth, width;
} nose_section;

/* The depth as x, and the distance from the axis as y. */
static vec in_nose(const nose *shape, long i) {
    return (station_at(shape->list, i)->point - station_at(shape->list, shape->tip)->point) *
           conj(shape->axis);
}

/* NaN where the side ends or turns back first. */
static double side_at(const nose *shape, int way, double depth) {
    vec before = 0;
    for (long k = 1; k <= LONGEST_SIDE && has_station(shape->list, shape->tip + way * k); k++) {
        const vec here = in_nose(shape, shape->tip + way * k);
        if (creal(here) >= depth)
            return cimag(before) + cimag(here - before) * (depth - creal(before)) / creal(here - before);
        if (k > 1 && creal(here) <= creal(before))
            break;
        before = here;
    }
    return NAN;
}

/* At the deeper of the two stations k from the tip. */
static nose_section section_at(const nose *shape, long k) {
    const double depth =
        greater(creal(in_nose(shape, shape->tip - k)), creal(in_nose(shape, shape->tip + k)));
    return (nose_section){depth, fabs(side_at(shape, 1, depth) - side_at(shape, -1, depth))};
}

/* The power of the width by which the widening slows, from one interval to a deeper one. It is 0 for a wedge,
 * and 1 for a parabola, whose widening times its mean width is the same over any interval. */
static double bluntness(nose_section a, nose_section b, nose_section c, nose_section d) {
    const double widening = (b.width - a.width) / (b.depth - a.depth);
    const double later = (d.width - c.width) / (d.depth - c.depth);
    return log(widening / greater(later, 1e-3 * widening)) / log((c.width + d.width) / (a.width + b.width));
}

static bool is_steady(const station_list *list, long tip, int way) {
    const double near = station_curvature(list, tip + way);
    const double allowed =
        STEADY_SHARE * fabs(near) + STEADY_TURN / station_chord(list, way > 0 ? tip : tip - 1);
    return fabs(station_curvature(list, tip + 2 * way) - near) < allowed &&
           fabs(station_curvature(list, tip + 3 * way) - near) < allowed;
}

static bool is_straight(const station_list *list, long tip, int way) {
    for (long k = 1; k < DEPTHS; k++)
        if (fabs(station_turn(list, tip + way * k)) >
            STEADY_TURN + JITTER_TURN * list->jitter / station_chord(list, tip + way * k))
            return false;
    return true;
}

static nose nose_at(const station_list *list, long tip) {
    const vec point = station_at(list, tip)->point;
    const vec before = station_at(list, tip - DEPTHS + 1)->point - point;
    const vec after = station_at(list, tip + DEPTHS - 1)->point - point;
    const vec between = before / vec_length(before) + after / vec_length(after);
    return (nose){list, tip, between / vec_length(between)};
}

static bool widens_roundly(const nose *shape, double deepest, bounds allowed) {
    nose_section sections[DEPTHS + 1] = {{0, 0}};
    long last = 2;
    for (long k = 1; k <= DEPTHS; k++) {
        sections[k] = section_at(shape, k);
        if (k > last && sections[k].depth < deepest)
            last = k;
    }
    const double at_tip = bluntness(sections[0], sections[1], sections[1], sections[last]);
    return at_tip > allowed.least && at_tip < allowed.most &&
           (last == 2 ||
            bluntness(sections[1], sections[2], sections[2], sections[last]) > allowed.least_behind);
}

static bool is_round_nose(const station_list *list, long tip, double length, bounds allowed) {
    if (!has_station(list, tip - DEPTHS) || !has_station(list, tip + DEPTHS))
        return false;
    const double turn = fabs(station_turn(list, tip));
    if (turn < LEAST_TURN || turn < fabs(station_turn(list, tip - 1)) ||
        turn <= fabs(station_turn(list, tip + 1)))
        return false;
    if (is_straight(list, tip, -1) || is_straight(list, tip, 1) ||
        (is_steady(list, tip, -1) && is_steady(list, tip, 1)))
        return false;
    const nose shape = nose_at(list, tip);
    return widens_roundly(&shape, DEEPEST * length, allowed);
}

void stations_mark_noses(station_list *list) {
    if (list->count <= 2 * DEPTHS)
        return;
    double length = 0;
    for (long i = 0; has_station(list, i + 1) && i < (long)list->count; i++)
        length += station_chord(list, i);
    bool has_tail = false;
    for (long i = (long)list->count; i--;) {
        sample_station *tip = &list->at[i];
        tip->nose = is_round_nose(list, i, length, i > 0 || has_tail ? ANY_TIP : LIKELY_TAIL);
        has_tail |= !tip->nose && station_is_inner(list, i) && fabs(station_turn(list, i)) > M_PI / 2;
        for (long k = i - 1; tip->nose && k <= i + 1; k++)
            station_at(list, k)->corner = false;
    }
}

/* Halfway from the tip to a neighbour, on Lagrange's polynomial in the signed square root of the depth, in
 * which a round nose is smooth. False where the depths show that the tip is off the nose's foremost point. */
static bool halfway_round(const station_list *list, long tip, int way, vec *point) {
    const nose shape = nose_at(list, tip);
    double roots[5];
    for (int k = 0; k < 5; k++) {
        roots[k] = copysign(sqrt(creal(in_nose(&shape, tip + k - 2))), k - 2);
        if (k > 0 && !(roots[k] > roots[k - 1]))
            return false;
    }
    if (greater(-roots[1] / roots[3], -roots[3] / roots[1]) > MOST_LOPSIDED)
        return false;
    const double root = roots[2 + way] / 2;
    *point = 0;
    for (int k = 0; k < 5; k++) {
        double weight = 1;
        for (int other = 0; other < 5; other++)
            if (other != k)
                weight *= (root - roots[other]) / (roots[k] - roots[other]);
        *point += weight * station_at(list, tip + k - 2)->point;
    }
    return true;
}

bool stations_fill_noses(station_list *list) {
    insertion_plan plan = {0};
    for (long i = 0; has_station(list, i + 1) && i < (long)list->count; i++) {
        const long tip = list->at[i].nose ? i : i + 1;
        vec point;
        if (station_at(list, tip)->nose && fabs(station_turn(list, tip)) > SPARSE_TURN &&
            halfway_round(list, tip, tip == i ? 1 : -1, &point))
            plan_insertion(&plan, (size_t)i, point);
    }
    return stations_insert(list, &plan, false);
}
