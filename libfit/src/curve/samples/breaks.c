/* Sparse samples turn sharply without any corner, so a turn is judged by how far it exceeds what the
 * curvature on either side of it explains, and by how steady that curvature is. */
#include "curve/samples/insertion.h"

/* No smooth curve is sampled so coarsely that it turns this far at one sample. */
static const double ALWAYS_SHARP = 125 * M_PI / 180;

/* This turn is a corner beside a straight stretch or another corner, however few samples lie between. */
static const double SQUARE = 75 * M_PI / 180;

/* The margins that an excess must clear, in doubts and in explained turns. They are wider for two
 * neighbouring corners, which a sparse leading edge resembles. */
static const double DOUBTS = 5;
static const double EXPLAINED = 0.5;
static const double PAIR_DOUBTS = 30;
static const double PAIR_EXPLAINED = 2;
static const double DEVIATIONS = 5;

/* Sides that turn by more than this meet too far away for their apex to be trusted. */
static const double SHARPEST_APEX = 150 * M_PI / 180;

/* Chords are even if they differ by less than this share, and this many times the jitter. */
static const double EVEN_SPREAD = 0.2;
static const double JITTER_SPREAD = 4;

/* Teeth that have samples only at their corners: so many stations in a row turn this far, in both directions.
 * A few could as well be a smooth curve's waypoints. */
static const double TOOTH = 60 * M_PI / 180;
enum { LEAST_TOOTH_CORNERS = 4 };

/* How many samples to each side are looked at, for the usual chord and for a nose. */
enum { NEARBY_CHORDS = 4, NOSE_REACH = 2 };

/* The turn between a station's chord on one side and that side's tangent there. */
typedef struct {
    double explained, doubt, chord;
} break_side;

/* Next to an open end, the curvature is taken from the other side. */
static break_side side_of(const station_list *list, long i, int way) {
    const double chord = station_chord(list, way > 0 ? i : i - 1);
    if (!station_is_inner(list, i + way))
        way = -way;
    if (!station_is_inner(list, i + way))
        return (break_side){0, M_PI, chord};
    const double near = station_curvature(list, i + way);
    const double far = station_is_inner(list, i + 2 * way) ? station_curvature(list, i + 2 * way) : 0;
    return (break_side){near * chord / 2, fabs(near - far) * chord / 2, chord};
}

static double noise_margin(const station_list *list, long i) {
    double weight = INFINITY;
    for (long k = i - 1; k <= i + 1; k++)
        weight = lesser(weight, station_at(list, k)->weight);
    const double chord = lesser(station_chord(list, i - 1), station_chord(list, i));
    return DEVIATIONS * 4 * list->jitter / (sqrt(weight) * chord);
}

static double doubt_at(const station_list *list, long i) {
    return side_of(list, i, -1).doubt + side_of(list, i, 1).doubt;
}

/* A side's second station may be the next corner, so its doubt is no more than what it explains. */
static bool is_corner(const station_list *list, long i, double angle) {
    const double turn = station_turn(list, i);
    if (fabs(turn) < angle / 2)
        return false;
    double excess = turn;
    double margin = angle + noise_margin(list, i);
    for (int way = -1; way <= 1; way += 2) {
        const break_side side = side_of(list, i, way);
        excess -= side.explained;
        margin += DOUBTS * (side.doubt == M_PI ? M_PI : lesser(side.doubt, fabs(side.explained))) +
                  EXPLAINED * fabs(side.explained);
    }
    return fabs(excess) > margin || fabs(turn) > ALWAYS_SHARP + noise_margin(list, i) / DEVIATIONS;
}

/* Whether stations i and i + 1 share a sharp turn that neither has alone. */
static bool is_pair(const station_list *list, long i, double angle, double excess[2]) {
    if (!station_is_inner(list, i - 1) || !station_is_inner(list, i + 2))
        return false;
    excess[0] = station_turn(list, i);
    excess[1] = station_turn(list, i + 1);
    if (fabs(excess[0]) + fabs(excess[1]) < angle)
        return false;
    const break_side before = side_of(list, i, -1);
    const break_side after = side_of(list, i + 1, 1);
    const double doubt = before.doubt + after.doubt;
    excess[0] -= before.explained;
    excess[1] -= after.explained;
    const double margin =
        angle + PAIR_DOUBTS * doubt + PAIR_EXPLAINED * (fabs(before.explained) + fabs(after.explained));
    return fabs(excess[0]) + fabs(excess[1]) > margin + noise_margin(list, i) + noise_margin(list, i + 1) &&
           4 * doubt + 1e-6 < lesser(doubt_at(list, i), doubt_at(list, i + 1));
}

/* Where the sides of a pair meet. */
static vec apex_of(const station_list *list, long i, const double excess[2]) {
    const vec start = station_at(list, i)->point;
    const vec chord = station_at(list, i + 1)->point - start;
    return start + sin(excess[1]) / sin(excess[0] + excess[1]) * chord * vec_heading(-excess[0]);
}

/* Samples that cut a corner are as far apart by way of its apex as their neighbours are. A chamfer or a blunt
 * trailing edge looks the same but for that, and only even spacing is proof. Without it, a corner is put back
 * only where the tolerance could hide it anyway. */
static bool misses_apex(const station_list *list, long i, const double excess[2], double tolerance) {
    double shortest = INFINITY;
    double longest = 0;
    for (long k = i - NEARBY_CHORDS; k <= i + NEARBY_CHORDS; k++) {
        if (k != i && has_station(list, k) && has_station(list, k + 1)) {
            shortest = lesser(shortest, station_chord(list, k));
            longest = greater(longest, station_chord(list, k));
        }
    }
    if (excess[0] * excess[1] <= 0 || fabs(excess[0] + excess[1]) > SHARPEST_APEX)
        return false;
    const vec apex = apex_of(list, i, excess);
    const double to_apex = vec_length(apex - station_at(list, i)->point);
    const double from_apex = vec_length(station_at(list, i + 1)->point - apex);
    const double spread = longest - shortest;
    const double slack = 0.05 * longest + spread / 3;
    const double way = to_apex + from_apex;
    return (spread < EVEN_SPREAD * longest + JITTER_SPREAD * list->jitter ||
            lesser(to_apex, from_apex) < tolerance) &&
           way > greater(shortest - slack, shortest / 2) && way < longest + slack;
}

static bool beside_nose(const station_list *list, long i) {
    for (long k = i - NOSE_REACH; k <= i + NOSE_REACH; k++)
        if (has_station(list, k) && station_at(list, k)->nose)
            return true;
    return false;
}

static bool beside_corner(const station_list *list, long i, long reach) {
    for (long k = i - reach; k <= i + reach; k++)
        if (has_station(list, k) && station_at(list, k)->corner)
            return true;
    return false;
}

static void mark_pair(station_list *list, long i, double angle, const double excess[2]) {
    for (int k = 0; k < 2; k++)
        station_at(list, i + k)->corner = fabs(excess[k]) > lesser(angle, fabs(excess[1 - k]) - 1e-9);
}

/* Follows a row of right angles, as round a notch that has samples only at its corners. */
static void mark_square_rows(station_list *list, int way) {
    const long count = (long)list->count;
    for (long step = 0; step < (list->closed ? 2 : 1) * count; step++) {
        const long i = way > 0 ? step % count : count - 1 - step % count;
        if (!station_is_inner(list, i) || !station_is_inner(list, i - way) || beside_nose(list, i) ||
            fabs(station_turn(list, i)) < SQUARE + noise_margin(list, i))
            continue;
        station_at(list, i)->corner |=
            station_at(list, i - way)->corner || fabs(station_turn(list, i - way)) < 1e-3;
    }
}

static bool is_calm(const station_list *list, long i, double angle) {
    return station_is_inner(list, i) &&
           fabs(station_turn(list, i)) < angle + noise_margin(list, i) / DEVIATIONS;
}

/* Returns how many stations from `first` on turn as far as teeth do. They are corners if a calm stretch leads
 * into them or out of them, directly or by the foot of a tooth, which is then a corner too. */
static long mark_teeth(station_list *list, long first, double angle) {
    long count = 0;
    long leftward = 0;
    for (long i = first; i < (long)list->count && station_is_inner(list, i); i++) {
        const double turn = station_turn(list, i);
        if (fabs(turn) < TOOTH + noise_margin(list, i) / (2 * DEVIATIONS))
            break;
        count++;
        if (turn > 0)
            leftward++;
    }
    if (count < LEAST_TOOTH_CORNERS || leftward == 0 || leftward == count)
        return count;
    for (int way = -1; way <= 1; way += 2) {
        const long foot = way < 0 ? first - 1 : first + count;
        const bool level = is_calm(list, foot, angle);
        if (!level && !(is_calm(list, foot + way, angle) && is_calm(list, foot + 2 * way, angle)))
            continue;
        station_at(list, foot)->corner |= !level;
        for (long i = first; i < first + count; i++)
            list->at[i].corner = true;
    }
    return count;
}

bool stations_mark_corners(station_list *list, double corner_angle, double tolerance) {
    const long count = (long)list->count;
    if (list->closed && count < 4) {
        for (long i = 0; i < count; i++)
            list->at[i].corner = fabs(station_turn(list, i)) > ALWAYS_SHARP;
        return true;
    }
    insertion_plan apexes = {0};
    for (long i = 0; i < count; i++) {
        double excess[2], unused[2];
        if (!station_is_inner(list, i) || (list->jitter > 0 && beside_corner(list, i, 1)))
            continue;
        const bool pair = is_pair(list, i, corner_angle, excess);
        if (beside_nose(list, i) || (pair && beside_nose(list, i + 1)))
            continue;
        if (pair && misses_apex(list, i, excess, tolerance))
            plan_insertion(&apexes, i, apex_of(list, i, excess));
        else if (pair)
            mark_pair(list, i, corner_angle, excess);
        else if (is_corner(list, i, corner_angle) && !is_pair(list, i - 1, corner_angle, unused))
            list->at[i].corner = true;
    }
    if (!stations_insert(list, &apexes, true))
        return false;
    for (long i = 0; i < (long)list->count; i++)
        i += mark_teeth(list, i, corner_angle);
    mark_square_rows(list, -1);
    mark_square_rows(list, 1);
    return true;
}

/* A chord this many times as long as the next can be a line that meets a bend. */
static const double LONG_CHORD = 2.5;

/* A chord is straight if the bend beside it, if any, explains the whole turn at each of its ends. Sets how
 * near to each end the first brace goes: half the chord for none. */
static bool is_line(const station_list *list, long i, double length, double first[2]) {
    double bend = 0;
    double excess = 0;
    for (int end = 0; end < 2; end++) {
        first[end] = length / 2;
        if (!station_is_inner(list, i + end) || station_at(list, i + end)->corner)
            continue;
        const int way = end ? 1 : -1;
        break_side side = side_of(list, i + end, way);
        if (side.chord * LONG_CHORD < length && station_is_inner(list, i + end + way))
            first[end] = side.chord;
        else
            side.explained = 0;
        bend = greater(bend, fabs(side.explained));
        excess = greater(excess, fabs(station_turn(list, i + end) - side.explained));
    }
    return excess < bend / 2;
}

bool stations_brace_lines(station_list *list) {
    insertion_plan braces = {0};
    for (long i = 0; list->count > 3 && i < station_chords(list); i++) {
        const vec start = list->at[i].point;
        const vec chord = station_at(list, i + 1)->point - start;
        const double length = vec_length(chord);
        double first[2];
        const bool beside_short =
            (has_station(list, i - 1) && LONG_CHORD * station_chord(list, i - 1) < length) ||
            (has_station(list, i + 2) && LONG_CHORD * station_chord(list, i + 1) < length);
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
    return stations_insert(list, &braces, false);
}
