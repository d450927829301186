/* Corners: the places where a path turns abruptly, seen at the scale of the tolerance. */
#include "curve/kinks.h"

#include <stdlib.h>

/* Shares of the tolerance: sharp spots this near are one place, and a bend of this radius is a sharp spot. */
static const double SAME_PLACE = 0.75;
static const double TIGHT_RADIUS = 0.02;
static const double LONGEST_PLACE = 2;

/* Shares of the length. */
static const double TOLERANCE_IF_NONE = 1e-6;
static const double LEAST_TOLERANCE = 1e-11;

/* Radians of rounding, so that a turn of exactly the corner angle is no corner. */
static const double ANGLE_SLACK = 1e-9;

/* In waypoints: the length of the chords that a jagged line's turns are measured between. */
enum { REACH = 4 };

/* A kink, or a tightly bent cell. */
typedef struct {
    double from, to, turn;
} corner_spot;

typedef struct {
    source_path *p;
    double angle, tolerance;
    double *kinks; /* of each cell */
    corner_spot *spots;
    size_t count;
} corner_search;

/* Counts the spots, and writes them if there is room. Mild kinks that crowd together are a tight bend too. */
static size_t list_spots(const corner_search *search) {
    const cell_list *list = &search->p->geometry->list;
    const double radius = TIGHT_RADIUS * search->tolerance;
    double before = 1 - list->cells[list->count - 1].s;
    size_t count = 0;
    for (const path_cell *cell = list->cells; cell < list->cells + list->count; cell++) {
        const double length = cell[1].s - cell->s;
        const double kink = search->kinks[cell - list->cells];
        const corner_spot found[2] = {{cell->s, cell->s, kink}, {cell->s, cell[1].s, cell->bend}};
        const bool sharp[2] = {kink > search->angle || kink * radius > (before + length) / 2,
                               cell->bend * radius > length};
        for (int i = 0; i < 2; i++) {
            if (sharp[i] && search->spots)
                search->spots[count] = found[i];
            count += sharp[i] ? 1 : 0;
        }
        before = length;
    }
    return count;
}

/* Indices run on round a closed path. */
static corner_spot spot_at(const corner_search *search, size_t i) {
    const corner_spot spot = search->spots[i < search->count ? i : i - search->count];
    return i < search->count ? spot : (corner_spot){spot.from + 1, spot.to + 1, spot.turn};
}

static bool joins_next(const corner_search *search, size_t i) {
    return spot_at(search, i + 1).from - spot_at(search, i).to <= SAME_PLACE * search->tolerance;
}

static double turn_across(const source_path *path, double from, double to) {
    return fabs(vec_turn(path_beside(path, from, -1).tangent, path_beside(path, to, 1).tangent));
}

static void add_corner(corner_search *search, double s, double turn) {
    const double margin = SAME_PLACE * search->tolerance;
    if (turn > search->angle && search->p->corner_count < search->count &&
        (search->p->closed || (s > margin && s < 1 - margin)))
        search->p->corners[search->p->corner_count++] = (path_corner){s < 1 ? s : s - 1, turn};
}

/* The spot's edge at which half of the place's turning is done. */
static double centre_of(const corner_search *search, size_t first, size_t last) {
    double left = 0;
    for (size_t i = first; i <= last; i++)
        left += spot_at(search, i).turn / 2;
    size_t i = first;
    for (; i < last && left > spot_at(search, i).turn; i++)
        left -= spot_at(search, i).turn;
    const corner_spot spot = search->spots[i % search->count];
    return left < spot.turn / 2 ? spot.from : spot.to;
}

/* A speck's turning trails off outside its spots, and a curve's own turning adds up there: the lesser of the
 * two views is the net turn. */
static void judge_place(corner_search *search, size_t first, size_t last) {
    const double from = spot_at(search, first).from;
    const double to = spot_at(search, last).to;
    const double margin = SAME_PLACE * search->tolerance / 2;
    if (from == to) {
        add_corner(search, search->spots[first % search->count].from, spot_at(search, first).turn);
        return;
    }
    const double close = turn_across(search->p, from, to);
    if (turn_across(search->p, from - margin, to + margin) > search->angle)
        add_corner(search, centre_of(search, first, last), close);
}

static vec point_at(const source_path *path, double s) {
    return path_beside(path, s, 1).point;
}

/* The first place on from s that is half a tolerance away as the crow flies, or a lap on. */
static double waypoint_after(const corner_search *search, double s, int way) {
    const vec start = point_at(search->p, s);
    const double end = search->p->closed ? s + way : way > 0;
    do
        s += way * search->tolerance / 8;
    while (way * (end - s) > 0 && vec_length(point_at(search->p, s) - start) < search->tolerance / 2);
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
static size_t outermost(const corner_search *search, size_t first, size_t last, double s, vec outwards) {
    size_t best = first;
    double furthest = -INFINITY;
    for (size_t i = first; i <= last && spot_at(search, i).from <= s; i++) {
        const double reach = vec_dot(point_at(search->p, spot_at(search, i).from), outwards);
        if (reach > furthest) {
            best = i;
            furthest = reach;
        }
    }
    return best;
}

/* A ring's first corner comes round again at its end. */
static bool is_known(const corner_search *search, size_t first_corner, double s) {
    if (first_corner == search->p->corner_count)
        return false;
    const vec point = point_at(search->p, s);
    return vec_length(point - point_at(search->p, search->p->corners[first_corner].s)) < search->tolerance ||
           vec_length(point - point_at(search->p, search->p->corners[search->p->corner_count - 1].s)) <
               search->tolerance;
}

/* Spots that follow each other for longer than a place can be are a jagged line. Its corners are those of
 * waypoints along it, less what the jags themselves can turn those. */
static void judge_jagged(corner_search *search, size_t first, size_t last) {
    enum { CENTRE = 2 * REACH, WINDOW = 2 * CENTRE + 1 };
    const double from = spot_at(search, first).from;
    const double to = spot_at(search, last).to;
    const double least_turn = search->angle + 2 * (to - from) / (last - first + 1) / search->tolerance;
    const size_t first_corner = search->p->corner_count;
    double s[WINDOW];
    vec points[WINDOW];
    s[CENTRE] = from;
    for (int k = 1; k <= CENTRE; k++) {
        s[CENTRE + k] = waypoint_after(search, s[CENTRE + k - 1], 1);
        s[CENTRE - k] = waypoint_after(search, s[CENTRE - k + 1], -1);
    }
    for (int k = 0; k < WINDOW; k++)
        points[k] = point_at(search->p, s[k]);
    const vec *centre = points + CENTRE;
    while (s[CENTRE - 1] < to) {
        while (first < last && spot_at(search, first).from < s[CENTRE - 1])
            first++;
        if (is_apex(centre, least_turn)) {
            const size_t i =
                outermost(search, first, last, s[CENTRE + 1], 2 * *centre - centre[-REACH] - centre[REACH]);
            if (!is_known(search, first_corner, spot_at(search, i).from))
                add_corner(search, search->spots[i % search->count].from, turn_over(centre, REACH));
        }
        memmove(s, s + 1, (WINDOW - 1) * sizeof *s);
        memmove(points, points + 1, (WINDOW - 1) * sizeof *points);
        s[WINDOW - 1] = waypoint_after(search, s[WINDOW - 1], 1);
        points[WINDOW - 1] = point_at(search->p, s[WINDOW - 1]);
    }
}

static int by_arc_length(const void *a, const void *b) {
    const double s = ((const path_corner *)a)->s;
    const double t = ((const path_corner *)b)->s;
    return order_of(s, t);
}

static void judge_places(corner_search *search) {
    size_t start = 0;
    if (search->p->closed) {
        while (start < search->count && joins_next(search, start))
            start++;
        start = start < search->count ? (start + 1) % search->count : 0;
    }
    for (size_t first = start, last = start; last < start + search->count; last++)
        if (last + 1 == start + search->count || !joins_next(search, last)) {
            const bool jagged =
                spot_at(search, last).to - spot_at(search, first).from > LONGEST_PLACE * search->tolerance;
            (jagged ? judge_jagged : judge_place)(search, first, last);
            first = last + 1;
        }
    qsort(search->p->corners, search->p->corner_count, sizeof *search->p->corners, by_arc_length);
}

bool path_find_corners(source_path *path, double corner_angle, double tolerance) {
    corner_search search = {.p = path,
                            .angle = corner_angle + ANGLE_SLACK,
                            .tolerance =
                                tolerance > 0 ? greater(tolerance, LEAST_TOLERANCE) : TOLERANCE_IF_NONE};
    search.kinks = path_kinks(path, search.angle, tolerance > 0 ? search.tolerance : 0);
    search.count = search.kinks ? list_spots(&search) : 0;
    if (search.count) {
        search.spots = calloc(search.count, sizeof *search.spots);
        path->corners = malloc(search.count * sizeof *path->corners);
    }
    const bool allocated = search.kinks && (!search.count || (search.spots && path->corners));
    if (allocated && search.count) {
        list_spots(&search);
        judge_places(&search);
    }
    free(search.kinks);
    free(search.spots);
    return allocated;
}
