/* Corners: the places where a path turns abruptly, seen at the scale of the tolerance. */
#include "curve/kinks.h"

#include <stdlib.h>

/* Shares of the tolerance: sharp spots this near are one place, and a bend of this radius is a sharp spot. */
static const double SAME_PLACE = 0.75, TIGHT_RADIUS = 0.02, LONGEST_PLACE = 2;

/* Shares of the length. */
static const double TOLERANCE_IF_NONE = 1e-6, LEAST_TOLERANCE = 1e-11;

/* Radians of rounding, so that a turn of exactly the corner angle is no corner. */
static const double ANGLE_SLACK = 1e-9;

/* In waypoints: the length of the chords that a jagged line's turns are measured between. */
enum { REACH = 4 };

/* A kink, or a tightly bent cell. */
typedef struct {
    double from, to, turn;
} spot;

typedef struct {
    path *p;
    double angle, tolerance;
    double *kinks; /* of each cell */
    spot *spots;
    size_t count;
} search;

/* Counts the spots, and writes them if there is room. Mild kinks that crowd together are a tight bend too. */
static size_t list_spots(const search *f) {
    const cell_list *list = &f->p->geometry->list;
    const double radius = TIGHT_RADIUS * f->tolerance;
    double before = 1 - list->cells[list->count - 1].s;
    size_t count = 0;
    for (const cell *c = list->cells; c < list->cells + list->count; c++) {
        const double length = c[1].s - c->s, kink = f->kinks[c - list->cells];
        const spot found[2] = {{c->s, c->s, kink}, {c->s, c[1].s, c->bend}};
        const bool sharp[2] = {kink > f->angle || kink * radius > (before + length) / 2,
                               c->bend * radius > length};
        for (int i = 0; i < 2; i++) {
            if (sharp[i] && f->spots)
                f->spots[count] = found[i];
            count += sharp[i] ? 1 : 0;
        }
        before = length;
    }
    return count;
}

/* Indices run on round a closed path. */
static spot spot_at(const search *f, size_t i) {
    const spot s = f->spots[i < f->count ? i : i - f->count];
    return i < f->count ? s : (spot){s.from + 1, s.to + 1, s.turn};
}

static bool joins_next(const search *f, size_t i) {
    return spot_at(f, i + 1).from - spot_at(f, i).to <= SAME_PLACE * f->tolerance;
}

static double turn_across(const path *p, double from, double to) {
    return fabs(vec_turn(path_beside(p, from, -1).tangent, path_beside(p, to, 1).tangent));
}

static void add_corner(search *f, double s, double turn) {
    const double margin = SAME_PLACE * f->tolerance;
    if (turn > f->angle && f->p->corner_count < f->count && (f->p->closed || (s > margin && s < 1 - margin)))
        f->p->corners[f->p->corner_count++] = (path_corner){s < 1 ? s : s - 1, turn};
}

/* The spot's edge at which half of the place's turning is done. */
static double centre_of(const search *f, size_t first, size_t last) {
    double left = 0;
    for (size_t i = first; i <= last; i++)
        left += spot_at(f, i).turn / 2;
    size_t i = first;
    for (; i < last && left > spot_at(f, i).turn; i++)
        left -= spot_at(f, i).turn;
    const spot s = f->spots[i % f->count];
    return left < s.turn / 2 ? s.from : s.to;
}

/* A speck's turning trails off outside its spots, and a curve's own turning adds up there: the lesser of the
 * two views is the net turn. */
static void judge_place(search *f, size_t first, size_t last) {
    const double from = spot_at(f, first).from, to = spot_at(f, last).to;
    const double margin = SAME_PLACE * f->tolerance / 2;
    if (from == to) {
        add_corner(f, f->spots[first % f->count].from, spot_at(f, first).turn);
        return;
    }
    const double close = turn_across(f->p, from, to);
    if (turn_across(f->p, from - margin, to + margin) > f->angle)
        add_corner(f, centre_of(f, first, last), close);
}

static vec point_at(const path *p, double s) {
    return path_beside(p, s, 1).point;
}

/* The first place on from s that is half a tolerance away as the crow flies, or a lap on. */
static double waypoint_after(const search *f, double s, int way) {
    const vec start = point_at(f->p, s);
    const double end = f->p->closed ? s + way : way > 0;
    do
        s += way * f->tolerance / 8;
    while (way * (end - s) > 0 && vec_length(point_at(f->p, s) - start) < f->tolerance / 2);
    return way * (end - s) > 0 ? s : end;
}

static double turn_over(const vec *centre, int reach) {
    return fabs(vec_turn(*centre - centre[-reach], centre[reach] - *centre));
}

/* Twice the reach doubles the turn of a smooth bend, and leaves that of a corner as it is. */
static bool is_apex(const vec *centre, double least_turn) {
    const double turn = turn_over(centre, REACH);
    bool apex = turn > least_turn && turn_over(centre, 2 * REACH) < 1.4 * turn;
    for (int k = 1; apex && k <= REACH; k++)
        apex = turn_over(centre - k, REACH) < turn && turn_over(centre + k, REACH) <= turn;
    return apex;
}

/* Of the spots from `first` on that lie before s, the one that reaches furthest out. */
static size_t outermost(const search *f, size_t first, size_t last, double s, vec outwards) {
    size_t best = first;
    double furthest = -INFINITY;
    for (size_t i = first; i <= last && spot_at(f, i).from <= s; i++) {
        const double reach = vec_dot(point_at(f->p, spot_at(f, i).from), outwards);
        if (reach > furthest)
            best = i, furthest = reach;
    }
    return best;
}

/* A ring's first corner comes round again at its end. */
static bool is_known(const search *f, size_t first_corner, double s) {
    if (first_corner == f->p->corner_count)
        return false;
    const vec point = point_at(f->p, s);
    return vec_length(point - point_at(f->p, f->p->corners[first_corner].s)) < f->tolerance ||
           vec_length(point - point_at(f->p, f->p->corners[f->p->corner_count - 1].s)) < f->tolerance;
}

/* Spots that follow each other for longer than a place can be are a jagged line. Its corners are those of
 * waypoints along it, less what the jags themselves can turn those. */
static void judge_jagged(search *f, size_t first, size_t last) {
    enum { CENTRE = 2 * REACH, WINDOW = 2 * CENTRE + 1 };
    const double from = spot_at(f, first).from, to = spot_at(f, last).to;
    const double least_turn = f->angle + 2 * (to - from) / (last - first + 1) / f->tolerance;
    const size_t first_corner = f->p->corner_count;
    double s[WINDOW];
    vec points[WINDOW];
    s[CENTRE] = from;
    for (int k = 1; k <= CENTRE; k++)
        s[CENTRE + k] = waypoint_after(f, s[CENTRE + k - 1], 1),
                   s[CENTRE - k] = waypoint_after(f, s[CENTRE - k + 1], -1);
    for (int k = 0; k < WINDOW; k++)
        points[k] = point_at(f->p, s[k]);
    const vec *centre = points + CENTRE;
    while (s[CENTRE - 1] < to) {
        while (first < last && spot_at(f, first).from < s[CENTRE - 1])
            first++;
        if (is_apex(centre, least_turn)) {
            const size_t i =
                outermost(f, first, last, s[CENTRE + 1], 2 * *centre - centre[-REACH] - centre[REACH]);
            if (!is_known(f, first_corner, spot_at(f, i).from))
                add_corner(f, f->spots[i % f->count].from, turn_over(centre, REACH));
        }
        memmove(s, s + 1, (WINDOW - 1) * sizeof *s);
        memmove(points, points + 1, (WINDOW - 1) * sizeof *points);
        s[WINDOW - 1] = waypoint_after(f, s[WINDOW - 1], 1);
        points[WINDOW - 1] = point_at(f->p, s[WINDOW - 1]);
    }
}

static int by_arc_length(const void *a, const void *b) {
    const double s = ((const path_corner *)a)->s, t = ((const path_corner *)b)->s;
    return order_of(s, t);
}

static void judge_places(search *f) {
    size_t start = 0;
    if (f->p->closed) {
        while (start < f->count && joins_next(f, start))
            start++;
        start = start < f->count ? (start + 1) % f->count : 0;
    }
    for (size_t first = start, last = start; last < start + f->count; last++)
        if (last + 1 == start + f->count || !joins_next(f, last)) {
            const bool jagged = spot_at(f, last).to - spot_at(f, first).from > LONGEST_PLACE * f->tolerance;
            (jagged ? judge_jagged : judge_place)(f, first, last);
            first = last + 1;
        }
    qsort(f->p->corners, f->p->corner_count, sizeof *f->p->corners, by_arc_length);
}

bool path_find_corners(path *p, double corner_angle, double tolerance) {
    search f = {.p = p,
                .angle = corner_angle + ANGLE_SLACK,
                .tolerance = tolerance > 0 ? greater(tolerance, LEAST_TOLERANCE) : TOLERANCE_IF_NONE};
    f.kinks = path_kinks(p, f.angle, tolerance > 0 ? f.tolerance : 0);
    f.count = f.kinks ? list_spots(&f) : 0;
    if (f.count) {
        f.spots = calloc(f.count, sizeof *f.spots);
        p->corners = malloc(f.count * sizeof *p->corners);
    }
    const bool allocated = f.kinks && (!f.count || (f.spots && p->corners));
    if (allocated && f.count) {
        list_spots(&f);
        judge_places(&f);
    }
    free(f.kinks);
    free(f.spots);
    return allocated;
}
