/* Sparse samples turn sharply without any corner, so a turn is judged by how far it exceeds what the
 * curvature on either side of it explains, and by how steady that curvature is. */
#include "curve/samples/stations.h"

/* No smooth curve is sampled so coarsely that it turns this far at one sample. */
static const double ALWAYS_SHARP = 125 * M_PI / 180;

/* This turn is a corner beside a straight stretch or another corner, however few samples lie between. */
static const double SQUARE = 75 * M_PI / 180;

/* The margins that an excess must clear, in doubts and in explained turns. They are wider for two
 * neighbouring corners, which a sparse leading edge resembles. */
static const double DOUBTS = 5, EXPLAINED = 0.5, PAIR_DOUBTS = 30, PAIR_EXPLAINED = 2, DEVIATIONS = 5;

static const double SHARPEST_APEX = 120 * M_PI / 180, SHARPEST_EVEN_APEX = 150 * M_PI / 180;

enum { NEARBY_CHORDS = 4 };

static double chord_after(const station_list *list, long i) {
    return vec_length(station_at(list, i + 1)->point - station_at(list, i)->point);
}

static bool is_inner(const station_list *list, long i) {
    return has_station(list, i - 1) && has_station(list, i + 1);
}

static double turn_at(const station_list *list, long i) {
    const vec here = station_at(list, i)->point;
    return vec_turn(here - station_at(list, i - 1)->point, station_at(list, i + 1)->point - here);
}

static double curvature_at(const station_list *list, long i) {
    return 2 * turn_at(list, i) / (chord_after(list, i - 1) + chord_after(list, i));
}

/* The turn between a station's chord on one side and that side's tangent there. */
typedef struct {
    double explained, doubt, chord;
} side;

/* Next to an open end, the curvature is taken from the other side. */
static side side_of(const station_list *list, long i, int way) {
    const double chord = chord_after(list, way > 0 ? i : i - 1);
    if (!is_inner(list, i + way))
        way = -way;
    if (!is_inner(list, i + way))
        return (side){0, M_PI, chord};
    const double near = curvature_at(list, i + way);
    const double far = is_inner(list, i + 2 * way) ? curvature_at(list, i + 2 * way) : 0;
    return (side){near * chord / 2, fabs(near - far) * chord / 2, chord};
}

static double noise_margin(const station_list *list, long i) {
    double weight = INFINITY;
    for (long k = i - 1; k <= i + 1; k++)
        weight = lesser(weight, station_at(list, k)->weight);
    const double chord = lesser(chord_after(list, i - 1), chord_after(list, i));
    return DEVIATIONS * 4 * list->noise / (sqrt(weight) * chord);
}

static double doubt_at(const station_list *list, long i) {
    return side_of(list, i, -1).doubt + side_of(list, i, 1).doubt;
}

/* A side's second station may be the next corner, so its doubt is no more than what it explains. */
static bool is_corner(const station_list *list, long i, double angle) {
    const double turn = turn_at(list, i);
    if (fabs(turn) < angle / 2)
        return false;
    double excess = turn, margin = angle + noise_margin(list, i);
    for (int way = -1; way <= 1; way += 2) {
        const side s = side_of(list, i, way);
        excess -= s.explained;
        margin += DOUBTS * (s.doubt == M_PI ? M_PI : lesser(s.doubt, fabs(s.explained))) +
                  EXPLAINED * fabs(s.explained);
    }
    return fabs(excess) > margin || fabs(turn) > ALWAYS_SHARP + noise_margin(list, i) / DEVIATIONS;
}

/* Whether stations i and i + 1 share a sharp turn that neither has alone. */
static bool is_pair(const station_list *list, long i, double angle, double excess[2]) {
    if (!is_inner(list, i - 1) || !is_inner(list, i + 2))
        return false;
    excess[0] = turn_at(list, i), excess[1] = turn_at(list, i + 1);
    if (fabs(excess[0]) + fabs(excess[1]) < angle)
        return false;
    const side before = side_of(list, i, -1), after = side_of(list, i + 1, 1);
    const double doubt = before.doubt + after.doubt;
    excess[0] -= before.explained, excess[1] -= after.explained;
    const double margin =
        angle + PAIR_DOUBTS * doubt + PAIR_EXPLAINED * (fabs(before.explained) + fabs(after.explained));
    return fabs(excess[0]) + fabs(excess[1]) > margin + noise_margin(list, i) + noise_margin(list, i + 1) &&
           4 * doubt + 1e-6 < lesser(doubt_at(list, i), doubt_at(list, i + 1));
}

/* Samples that cut a corner are as far apart by way of its apex as their neighbours are. A sharp apex lies
 * far out, and a blunt trailing edge looks the same, so that needs the proof of even spacing. */
static bool find_missed_apex(const station_list *list, long i, const double excess[2], vec *apex) {
    const double turn = excess[0] + excess[1];
    double shortest = INFINITY, longest = 0;
    for (long k = i - NEARBY_CHORDS; k <= i + NEARBY_CHORDS; k++)
        if (k != i && has_station(list, k) && has_station(list, k + 1))
            shortest = lesser(shortest, chord_after(list, k)),
            longest = greater(longest, chord_after(list, k));
    const double spread = longest - shortest, slack = 0.05 * longest + spread / 3;
    if (excess[0] * excess[1] <= 0 ||
        fabs(turn) > (spread < 0.2 * longest ? SHARPEST_EVEN_APEX : SHARPEST_APEX))
        return false;
    const vec start = station_at(list, i)->point, chord = station_at(list, i + 1)->point - start;
    const double to_apex = sin(excess[1]) / sin(turn), from_apex = sin(excess[0]) / sin(turn);
    const double way = (to_apex + from_apex) * vec_length(chord);
    *apex = start + to_apex * chord * vec_heading(-excess[0]);
    return way > greater(shortest - slack, shortest / 2) && way < longest + slack;
}

static bool beside_corner(const station_list *list, long i, long reach) {
    for (long k = i - reach; k <= i + reach; k++)
        if (has_station(list, k) && station_at(list, k)->corner)
            return true;
    return false;
}

/* Stations to add, each after the one at its index, in ascending order. */
typedef struct {
    struct insertion {
        size_t after;
        vec point;
    } * at;
    size_t count, capacity;
    bool failed;
} insertions;

static void plan_insertion(insertions *plan, size_t after, vec point) {
    if (plan->count == plan->capacity) {
        struct insertion *larger = realloc(plan->at, (2 * plan->count + 16) * sizeof *larger);
        plan->failed |= !larger;
        if (!larger)
            return;
        plan->at = larger, plan->capacity = 2 * plan->count + 16;
    }
    plan->at[plan->count++] = (struct insertion){after, point};
}

static bool insert(station_list *list, insertions *plan, bool corners) {
    station *at = plan->count ? realloc(list->at, (list->count + plan->count) * sizeof *at) : list->at;
    if (at) {
        for (size_t left = plan->count, old = list->count; left > 0; left--) {
            for (; old > plan->at[left - 1].after + 1; old--)
                at[old - 1 + left] = at[old - 1];
            at[old - 1 + left] = (station){.point = plan->at[left - 1].point, .weight = 1, .corner = corners};
        }
        list->at = at, list->count += plan->count;
    }
    free(plan->at);
    return at && !plan->failed;
}

static void mark_pair(station_list *list, long i, double angle, const double excess[2], insertions *apexes) {
    vec apex;
    if (find_missed_apex(list, i, excess, &apex)) {
        plan_insertion(apexes, i, apex);
        return;
    }
    for (int k = 0; k < 2; k++)
        station_at(list, i + k)->corner = fabs(excess[k]) > lesser(angle, fabs(excess[!k]) - 1e-9);
}

/* Follows a row of right angles, as round a notch that has samples only at its corners. */
static void mark_square_rows(station_list *list, int way) {
    const long count = (long)list->count;
    for (long step = 0; step < (list->closed ? 2 : 1) * count; step++) {
        const long i = way > 0 ? step % count : count - 1 - step % count;
        if (!is_inner(list, i) || !is_inner(list, i - way) ||
            fabs(turn_at(list, i)) < SQUARE + noise_margin(list, i))
            continue;
        station_at(list, i)->corner |=
            station_at(list, i - way)->corner || fabs(turn_at(list, i - way)) < 1e-3;
    }
}

bool stations_mark_corners(station_list *list, double corner_angle) {
    const long count = (long)list->count;
    if (list->closed && count < 4) {
        for (long i = 0; i < count; i++)
            list->at[i].corner = fabs(turn_at(list, i)) > ALWAYS_SHARP;
        return true;
    }
    insertions apexes = {0};
    for (long i = 0; i < count; i++) {
        double excess[2], unused[2];
        if (!is_inner(list, i) || (list->noise > 0 && beside_corner(list, i, 1)))
            continue;
        if (is_pair(list, i, corner_angle, excess))
            mark_pair(list, i, corner_angle, excess, &apexes);
        else if (is_corner(list, i, corner_angle) && !is_pair(list, i - 1, corner_angle, unused))
            list->at[i].corner = true;
    }
    if (!insert(list, &apexes, true))
        return false;
    mark_square_rows(list, -1);
    mark_square_rows(list, 1);
    return true;
}

/* A chord this many times as long as the next can be a line that meets a bend. */
static const double LONG_CHORD = 2.5;

/* A chord is straight if the bend beside it, if any, explains the whole turn at each of its ends. Sets how
 * near to each end the first brace goes: half the chord for none. */
static bool is_line(const station_list *list, long i, double length, double first[2]) {
    double bend = 0, excess = 0;
    for (int end = 0; end < 2; end++) {
        first[end] = length / 2;
        if (!is_inner(list, i + end) || station_at(list, i + end)->corner)
            continue;
        const int way = end ? 1 : -1;
        side s = side_of(list, i + end, way);
        if (s.chord * LONG_CHORD < length && is_inner(list, i + end + way))
            first[end] = s.chord;
        else
            s.explained = 0;
        bend = greater(bend, fabs(s.explained));
        excess = greater(excess, fabs(turn_at(list, i + end) - s.explained));
    }
    return excess < bend / 2;
}

bool stations_brace_lines(station_list *list) {
    insertions braces = {0};
    for (long i = 0; list->count > 3 && i < (long)list->count - !list->closed; i++) {
        const vec start = list->at[i].point, chord = station_at(list, i + 1)->point - start;
        const double length = vec_length(chord);
        double first[2];
        const bool beside_short =
            (has_station(list, i - 1) && LONG_CHORD * chord_after(list, i - 1) < length) ||
            (has_station(list, i + 2) && LONG_CHORD * chord_after(list, i + 1) < length);
        if (!beside_short || !is_line(list, i, length, first))
            continue;
        for (int end = 0; end < 2; end++) {
            const int count = (int)ceil(log2(0.45 * length / first[end]));
            for (int k = 0; k < count; k++) {
                const double share = ldexp(first[end] / length, end ? count - 1 - k : k);
                plan_insertion(&braces, i, start + (end ? 1 - share : share) * chord);
            }
        }
    }
    return insert(list, &braces, false);
}
