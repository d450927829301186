/* Corners among jittered points. The points are parted into the fewest lines and arcs that explain them as
 * well as the jitter allows, and a corner is a break at which those meet at an angle. A stretch is as long as
 * the design lets it be, so its direction is far surer than a chord's. */
#include "curve/samples/jitter.h"
#include "curve/samples/parting.h"

/* The constants were chosen on the seeded designs of the tests. */

/* In standard deviations: how far a point can lie from the curve. */
static const double FURTHEST = 2.5;

/* In χ²: how much worse another place for a break may be, and still be plausible. */
static const double PLAUSIBLE = 9;

/* In standard errors: by how much a corner's turn must pass the corner angle. */
static const double SURE = 2.5;

/* A lesser turn may come of taking a short part of a bend for a line, so arcs must show it too. */
static const double STEEP = 32 * M_PI / 180;

/* The chords on each side that vouch for a corner between two samples, and by what share a step round it may
 * differ from theirs. */
enum { LEAST_SIDE = 3 };
static const double STEP_SLACK = 0.1;

/* Rounded points that are only a few steps of their grid apart zigzag, and seem two or three times as rough
 * as they are. A tight fillet then passes for a corner. So where long stretches are left with less than
 * OVERRATED of the jitter, that is measured from them, with a margin. */
static const double OVERRATED = 0.75;
static const double MARGIN = 1.1;
static const double LEAST_SCATTER = 0.25;
enum { TELLING_CHORDS = 30 };

/* Fixes the breaks whose turn no jitter could have made, and an open list's ends. */
static void fix_plain_corners(const parting *parts, const bend_list *bends, known_corner *corners) {
    const sample_list *list = &bends->list;
    const double error = lesser(FURTHEST * parts->rules.jitter, parts->rules.tolerance);
    for (long i = 0; i < (long)list->count; i++) {
        break_link *link = &parts->links[bends->index[i]];
        if (!sample_is_inner(list, i)) {
            link->fixed = true;
            continue;
        }
        double doubt = 0;
        for (int way = -1; way <= 1; way += 2) {
            const double chord = vec_length(sample_at(list, i + way) - sample_at(list, i));
            doubt += chord > 2 * error ? asin(2 * error / chord) : M_PI;
        }
        const double turn = fabs(sample_turn(list, i));
        link->fixed = turn > parts->rules.corner_angle + doubt;
        corners[bends->index[i]].turn = link->fixed ? turn : 0;
    }
}

typedef struct {
    double cost, turn;
    bool sharp; /* beyond doubt */
    vec apex;   /* where the two sides cross */
} meeting;

static bool turns_past(double angle, double errors, end_directions before, end_directions after) {
    return fabs(vec_turn(before.at[1], after.at[0])) >
           angle + errors * sqrt(before.variance + after.variance);
}

static meeting meeting_at(const parting *parts, long first, long place, long last) {
    const stretch_fit before = stretch_fit_to(parts->samples, first, place, parts->errors);
    const stretch_fit after = stretch_fit_to(parts->samples, place, last, parts->errors);
    const double turn = fabs(vec_turn(before.likely.at[1], after.likely.at[0]));
    const double angle = parts->rules.corner_angle;
    const double shorter =
        lesser(vec_length(before.ends[1] - before.ends[0]), vec_length(after.ends[1] - after.ends[0]));
    const bool sharp = turn * shorter > PROMINENT * parts->rules.jitter &&
                       turns_past(angle, SURE, before.likely, after.likely) &&
                       (turn > STEEP || turns_past(angle, SURE, before.of_arc, after.of_arc));
    const vec arriving = before.likely.at[1];
    const vec leaving = after.likely.at[0];
    const double along = vec_cross(after.ends[0] - before.ends[1], leaving) / vec_cross(arriving, leaving);
    return (meeting){before.cost + after.cost, turn, sharp, before.ends[1] + along * arriving};
}

/* Where a line runs smoothly into an arc, the break could be anywhere near, and off the true place the two
 * meet at an angle. So they must meet sharply wherever the break could be. */
static bool could_be_smooth(const parting *parts, long first, long place, long last, meeting best) {
    for (int way = -1; way <= 1; way += 2) {
        for (long step = 1; first < place + way * step && place + way * step < last; step += 1 + step / 4) {
            const meeting moved = meeting_at(parts, first, place + way * step, last);
            if (!(moved.cost < best.cost + PLAUSIBLE))
                break;
            if (moved.turn < best.turn / 2 && !moved.sharp)
                return true;
        }
    }
    return false;
}

/* The corner moves off its point to where the sides cross, if the jitter can account for that. */
static known_corner corner_at(const parting *parts, long i, double plain_turn) {
    const break_link link = parts->links[i];
    const long least_chords = parts->rules.chords_drawn ? 1 : 2;
    const vec point = parts->samples->points[i];
    if (link.behind < least_chords || link.ahead < least_chords)
        return (known_corner){0, point};
    if (link.fixed && parts->rules.chords_drawn)
        return (known_corner){plain_turn, point};
    const meeting best = meeting_at(parts, i - link.behind, i, i + link.ahead);
    if (!best.sharp ||
        (best.turn < STEEP && could_be_smooth(parts, i - link.behind, i, i + link.ahead, best)))
        return (known_corner){0, point};
    const double reach = lesser(PROMINENT * parts->rules.jitter, parts->rules.tolerance);
    return (known_corner){best.turn, vec_length(best.apex - point) < reach ? best.apex : point};
}

/* The mean length of the chords that lead to a lone chord and away from it. */
static double spacing_beside(const sample_list *samples, long i) {
    return (vec_length(sample_at(samples, i) - sample_at(samples, i - LEAST_SIDE)) +
            vec_length(sample_at(samples, i + 1 + LEAST_SIDE) - sample_at(samples, i + 1))) /
           (2 * LEAST_SIDE);
}

/* Among samples, one chord between two stretches cuts a corner if the way round by its apex is as long as a
 * step. Otherwise it is a chamfer. */
static void judge_lone_chord(const parting *parts, long i, known_corner *corners) {
    const sample_list *samples = parts->samples;
    const corner_rules *rules = &parts->rules;
    const long behind = link_at(parts, i)->behind;
    const long ahead = link_at(parts, i + 1)->ahead;
    if (behind < LEAST_SIDE || ahead < LEAST_SIDE)
        return;
    const end_directions before = stretch_fit_to(samples, i - behind, i, parts->errors).likely;
    const end_directions after = stretch_fit_to(samples, i + 1, i + 1 + ahead, parts->errors).likely;
    const vec arriving = before.at[1] / vec_length(before.at[1]);
    const vec leaving = after.at[0] / vec_length(after.at[0]);
    const vec chord = sample_at(samples, i + 1) - sample_at(samples, i);
    const double to_apex = vec_cross(chord, leaving) / vec_cross(arriving, leaving);
    const double from_apex = vec_cross(arriving, chord) / vec_cross(arriving, leaving);
    const double spacing = spacing_beside(samples, i);
    const double slack = STEP_SLACK * spacing + 2 * FURTHEST * rules->jitter;
    known_corner *ends[2] = {corners + i, corners + sample_index(samples, i + 1)};
    if (lesser(to_apex, from_apex) > -slack && fabs(to_apex + from_apex - spacing) < slack) {
        if (turns_past(rules->corner_angle, SURE, before, after))
            *ends[to_apex < from_apex ? 0 : 1] =
                (known_corner){fabs(vec_turn(arriving, leaving)), sample_at(samples, i) + to_apex * arriving};
        return;
    }
    const end_directions of_chord = stretch_fit_to(samples, i, i + 1, parts->errors).likely;
    if (turns_past(STEEP, SURE, before, of_chord))
        ends[0]->turn = fabs(vec_turn(arriving, chord));
    if (turns_past(STEEP, SURE, of_chord, after))
        ends[1]->turn = fabs(vec_turn(chord, leaving));
}

/* Parts the points anew for another jitter. The plain corners stay those of the first. */
static void part_again(parting *parts, double jitter) {
    parts->rules.jitter = jitter;
    parts->errors = scatter_of(parts->samples, jitter);
    for (size_t i = 0; i < parts->samples->count; i++)
        parts->links[i] = (break_link){.fixed = parts->links[i].fixed};
    part_into_stretches(parts);
}

/* How far the points of the roughest long stretch lie from it, in jitters; 0 where none tells. One that is
 * all but exact may be a side along a grid, which is not rounded as the rest is. */
static double scatter_left(const parting *parts) {
    double most = 0;
    for (long i = 0; i < (long)parts->samples->count; i++) {
        const long chords = parts->links[i].ahead;
        if (chords >= TELLING_CHORDS) {
            const double cost = stretch_fit_to(parts->samples, i, i + chords, parts->errors).cost;
            most = greater(most, sqrt(greater(cost, 0) * parts->errors.crowding / (double)chords));
        }
    }
    return most > LEAST_SCATTER ? most : 0;
}

bool jitter_find_corners(const sample_list *samples, const bend_list *bends, corner_rules *rules,
                         known_corner *corners) {
    parting parts = {samples, *rules, scatter_of(samples, rules->jitter),
                     calloc(samples->count, sizeof *parts.links)};
    if (!parts.links)
        return false;
    fix_plain_corners(&parts, bends, corners);
    part_into_stretches(&parts);
    const double left = scatter_left(&parts);
    if (left > 0 && left < OVERRATED) {
        rules->jitter *= MARGIN * left;
        part_again(&parts, rules->jitter);
    }
    for (long i = 0; i < (long)samples->count; i++)
        corners[i] = corner_at(&parts, i, parts.links[i].fixed ? corners[i].turn : 0);
    for (long i = 0; !rules->chords_drawn && i < (long)samples->count; i++)
        if (parts.links[i].ahead == 1)
            judge_lone_chord(&parts, i, corners);
    free(parts.links);
    return true;
}
