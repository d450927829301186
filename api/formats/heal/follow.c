/* Each step goes to the nearer of the two segments' ends, and to its foot on the other segment. Two lines are
 * furthest apart at the ends of such a step. Curves are also compared at points between. */
#include "formats/heal/follow.h"

/* The distance between two close segments has about as many peaks as their degree. The margin covers what
 * this many samples can miss of one. */
enum { SAMPLES_PER_DEGREE = 5 };
#define SAMPLING_MARGIN 1.05

/* Finding a foot on a curve takes as long as looking at this many segments, for each degree squared. */
enum { WORK_PER_FOOT = 4 };

/* What juts out past the end of its cover by more than this share of the limit is not covered. Dropping it
 * could open a gap too wide to close. */
#define MAX_OVERHANG 0.5

typedef struct {
    double covered_t, cover_t; /* where it ends */
    double distance;
} walk_step;

static double far_end(strand_cursor cursor) {
    return cursor.forward ? 1 : 0;
}

static bezier curve_at(const atlas *map, strand_cursor cursor) {
    return map->segments.items[cursor.segment].curve;
}

/* Moves a cursor at the far end of its segment onto the next. False at the end of the strand. */
static bool advance(const atlas *map, strand_cursor *cursor) {
    if (cursor->t != far_end(*cursor))
        return true;
    const atlas_range range = map->ranges[map->segments.items[cursor->segment].strand];
    if (cursor->segment == (cursor->forward ? range.end - 1 : range.first))
        return false;
    cursor->segment = cursor->forward ? cursor->segment + 1 : cursor->segment - 1;
    cursor->t = 1 - cursor->t;
    return true;
}

bezier_foot nearest_on(atlas *map, bezier curve, point2 point, double from, double to) {
    map->work_left -= WORK_PER_FOOT * (double)(curve.degree * curve.degree);
    return bezier_nearest(curve, point, from, to);
}

static walk_step next_step(atlas *map, strand_cursor covered, strand_cursor cover, double limit) {
    const bezier own = curve_at(map, covered);
    const bezier other = curve_at(map, cover);
    const bezier_foot on_cover =
        nearest_on(map, other, bezier_point(own, far_end(covered)), cover.t, far_end(cover));
    const bezier_foot on_own =
        nearest_on(map, own, bezier_point(other, far_end(cover)), covered.t, far_end(covered));
    walk_step step = {far_end(covered), on_cover.t, on_cover.distance};
    if (on_own.distance < on_cover.distance)
        step = (walk_step){on_own.t, far_end(cover), on_own.distance};

    const size_t degree = own.degree > other.degree ? own.degree : other.degree;
    const size_t samples = degree == 1 || step.covered_t == covered.t ? 0 : SAMPLES_PER_DEGREE * degree;
    for (size_t i = 1; i < samples && step.distance <= limit; i++) {
        const point2 point =
            bezier_point(own, covered.t + (step.covered_t - covered.t) * (double)i / (double)samples);
        step.distance = fmax(step.distance,
                             SAMPLING_MARGIN * nearest_on(map, other, point, cover.t, step.cover_t).distance);
    }
    return step;
}

/* Whether all that is left of the covered strand is within the limit of the cover's end. */
static void finish_beside(atlas *map, walk *done, point2 cover_end, double limit) {
    strand_cursor rest = done->reached;
    const point2 beside = cursor_point(map, rest);
    double distance = done->distance;
    while (distance <= limit && advance(map, &rest)) {
        const bezier curve = curve_at(map, rest);
        for (size_t i = 1; i <= 2 * curve.degree; i++) {
            const double t = rest.t + (far_end(rest) - rest.t) * (double)i / (double)(2 * curve.degree);
            const point2 point = bezier_point(curve, t);
            if (point2_length(point - beside) > MAX_OVERHANG * limit)
                return;
            distance = fmax(distance, point2_length(point - cover_end));
        }
        rest.t = far_end(rest);
        map->work_left--;
    }
    if (distance <= limit) {
        done->outcome = WALK_COMPLETE;
        done->distance = distance;
    }
}

static bool overhangs(atlas *map, strand_cursor covered, strand_cursor cover, double limit) {
    const point2 start = cursor_point(map, covered);
    if (point2_length(start - cursor_point(map, cover)) <= MAX_OVERHANG * limit)
        return false;
    while (advance(map, &covered)) {
        const bezier own = curve_at(map, covered);
        const bezier_foot foot = nearest_on(map, own, cursor_point(map, cover), covered.t, far_end(covered));
        if (point2_length(bezier_point(own, foot.t) - start) > MAX_OVERHANG * limit)
            return true;
        if (foot.t != far_end(covered))
            break;
        covered.t = foot.t;
    }
    return false;
}

walk follow(atlas *map, strand_cursor covered, strand_cursor cover, double limit) {
    const bool own_cover =
        map->segments.items[covered.segment].strand == map->segments.items[cover.segment].strand;
    const size_t cover_start = cover.segment;
    double apart = point2_length(cursor_point(map, covered) - cursor_point(map, cover));
    walk done = {.outcome = WALK_COMPLETE, .reached = covered, .distance = apart};
    if (overhangs(map, covered, cover, limit))
        return (walk){.outcome = WALK_PARTED, .reached = covered};
    while (advance(map, &done.reached)) {
        /* What a strand loses cannot also be what covers it. */
        if (!advance(map, &cover) || map->work_left < 0 ||
            (own_cover && done.reached.segment <= (cover.forward ? cover.segment : cover_start))) {
            done.outcome = WALK_COVER_ENDED;
            if (!own_cover)
                finish_beside(map, &done, cursor_point(map, cover), limit);
            break;
        }
        const walk_step step = next_step(map, done.reached, cover, limit);
        const point2 from = cursor_point(map, done.reached);
        const double length = point2_length(bezier_point(curve_at(map, done.reached), step.covered_t) - from);
        if (done.length == 0 && step.cover_t == cover.t && length > MAX_OVERHANG * limit)
            return (walk){.outcome = WALK_PARTED, .reached = covered}; /* the cover leads the other way */
        if (!(step.distance <= limit)) {
            done.outcome = WALK_PARTED;
            done.slope = (step.distance - apart) / fmax(length, step.distance);
            break;
        }
        apart = step.distance;
        done.distance = fmax(done.distance, step.distance);
        done.length += length;
        done.reached.t = step.covered_t;
        cover.t = step.cover_t;
    }
    return done;
}
