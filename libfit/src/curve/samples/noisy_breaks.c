/* A corner in noise is where two parabolas that meet at an angle fit the stations as well as the noise
 * allows, and one smooth polynomial fits them clearly worse. Shallow corners need many stations to show. */
#include "curve/samples/regression.h"

enum { WIDEST = 40, MIN_SIDE = 3, MIN_SIDE_FOR_CURVATURE = 5 };

static const int WIDTHS[] = {4, 6, 9, 14, 20, 28, WIDEST};

/* In χ²: by how much the smooth fit must be worse, and the misfit at the centre that shows a rounded corner.
 */
static const double CLEARLY_WORSE = 20, ROUNDED = 6;

/* Sides that bend towards a turn may be the flanks of a tight bend, so it must be this many times as large.
 */
static const double BENDING = 2;

/* Tangents that meet at a sharper turn than this cross at an uncertain place. */
static const double FOLD = 140 * M_PI / 180;

typedef struct {
    long centre, before, after; /* a station, and how many are used on each side of it */
    double t[2 * WIDEST + 1];
    vec point[2], slope[2]; /* of each side's fit, carried on to the centre */
    vec apex;
    double bend;   /* how far the sides turn along their fits */
    double misfit; /* χ² */
} wedge;

static double misfit_of(const station_list *list, const regression *r, long first, const double *t,
                        long count) {
    double sum = 0;
    for (long i = 0; i < count; i++) {
        const station *s = station_at(list, first + i);
        vec slope;
        const vec point = regression_at(r, t[i], &slope);
        const double off = across_tangent(s->point, point, slope) / list->noise;
        sum += s->weight * off * off;
    }
    return sum;
}

/* A side ends before the next corner, and at an open end. */
static long side_length(const station_list *list, long centre, int way, long width) {
    long count = 0;
    if (list->closed && 2 * width >= (long)list->count)
        width = ((long)list->count - 1) / 2;
    while (count < width && has_station(list, centre + way * (count + 1)) &&
           !station_at(list, centre + way * (count + 1))->corner)
        count++;
    return count;
}

/* The centre lies on one of the sides, or inside the corner as far as gathering can have cut it off. */
static double centre_misfit(const station_list *list, const wedge *w) {
    const station *s = station_at(list, w->centre);
    const double off = lesser(fabs(across_tangent(s->point, w->point[0], w->slope[0])),
                              fabs(across_tangent(s->point, w->point[1], w->slope[1])));
    const double cut =
        STATION_WIDTH / 5.5 * (1 - 1 / s->weight) * fabs(sin(vec_turn(w->slope[0], w->slope[1])));
    return s->weight * pow(greater(off / list->noise - cut, 0), 2);
}

static double turn_of(const wedge *w) {
    return vec_turn(w->slope[0], w->slope[1]);
}

/* Where the sides cross; false unless that is between the centre's neighbours. */
static bool find_crossing(const station_list *list, const wedge *w, vec *crossing) {
    const double along =
        vec_cross(w->point[1] - w->point[0], w->slope[1]) / vec_cross(w->slope[0], w->slope[1]);
    *crossing = w->point[0] + along * w->slope[0];
    return vec_dot(*crossing - station_at(list, w->centre - 1)->point, w->slope[0]) > list->noise &&
           vec_dot(station_at(list, w->centre + 1)->point - *crossing, w->slope[1]) > list->noise;
}

static vec outwards_of(const wedge *w) {
    return w->slope[0] / vec_length(w->slope[0]) - w->slope[1] / vec_length(w->slope[1]);
}

static bool is_tip(const station_list *list, const wedge *w) {
    const vec centre = station_at(list, w->centre)->point;
    return vec_dot(centre - station_at(list, w->centre - 1)->point, outwards_of(w)) >= 0 &&
           vec_dot(centre - station_at(list, w->centre + 1)->point, outwards_of(w)) >= 0;
}

static bool fit_wedge(const station_list *list, long centre, long width, wedge *w) {
    if (!has_station(list, centre) || station_at(list, centre)->corner)
        return false;
    *w = (wedge){.centre = centre,
                 .before = side_length(list, centre, -1, width),
                 .after = side_length(list, centre, 1, width)};
    if (w->before < MIN_SIDE || w->after < MIN_SIDE)
        return false;
    const long first = centre - w->before;
    for (long i = 1; i <= w->before + w->after; i++)
        w->t[i] = w->t[i - 1] +
                  vec_length(station_at(list, first + i)->point - station_at(list, first + i - 1)->point);
    for (int side = 0; side < 2; side++) {
        const long skip = side ? w->before + 1 : 0, count = side ? w->after : w->before;
        const regression r =
            regress(list, first + skip, w->t + skip, count, count < MIN_SIDE_FOR_CURVATURE ? 1 : 2);
        w->point[side] = regression_at(&r, w->t[w->before], w->slope + side);
        vec far;
        regression_at(&r, w->t[side ? w->before + w->after : 0], &far);
        w->bend += side ? vec_turn(w->slope[1], far) : vec_turn(far, w->slope[0]);
        w->misfit += misfit_of(list, &r, first + skip, w->t + skip, count);
    }
    w->misfit += centre_misfit(list, w);
    return fabs(turn_of(w)) > FOLD ? is_tip(list, w) : find_crossing(list, w, &w->apex);
}

static bool is_convincing(const station_list *list, const wedge *w, double angle) {
    const long count = w->before + w->after + 1, first = w->centre - w->before;
    const double freedom = count - 5, turn = fabs(vec_turn(w->slope[0], w->slope[1]));
    if (turn <= angle + BENDING * greater(turn_of(w) < 0 ? -w->bend : w->bend, 0) ||
        w->misfit > 1.3 * freedom + 5 * sqrt(freedom) || centre_misfit(list, w) > ROUNDED)
        return false;
    const regression smooth = regress(list, first, w->t, count, 5);
    return turn > FOLD || misfit_of(list, &smooth, first, w->t, count) > 1.5 * w->misfit + CLEARLY_WORSE;
}

/* The sample near the centre that reaches furthest out of a fold. */
static vec tip_of(const station_list *list, const wedge *w, const sample_list *samples) {
    const station *s = station_at(list, w->centre);
    const vec outwards = outwards_of(w);
    const double reach = 2 * STATION_WIDTH * list->noise;
    vec tip = s->point;
    for (long way = -1; way <= 1; way += 2)
        for (size_t i = s->sample; i < samples->count && vec_length(samples->points[i] - s->point) < reach;
             i += way)
            if (vec_dot(samples->points[i] - tip, outwards) > 0)
                tip = samples->points[i];
    return tip;
}

/* The turn between the chords to the stations `width` away, or to the open ends if those are nearer. */
static double turn_over(const station_list *list, long i, long width) {
    const long last = (long)list->count - 1;
    if (!list->closed && (i <= 0 || i >= last))
        return 0;
    const long before = list->closed || i > width ? i - width : 0,
               after = list->closed || i + width < last ? i + width : last;
    const vec here = station_at(list, i)->point;
    return vec_turn(here - station_at(list, before)->point, station_at(list, after)->point - here);
}

/* Whether the turning near i peaks there, and stands out from that a little further off. */
static bool is_peak(const station_list *list, long i, long width, double angle) {
    const long half = width / 2;
    const double turn = turn_over(list, i, half);
    const double around[2] = {turn_over(list, i - half, half), turn_over(list, i + half, half)};
    const double excess = turn - (around[0] + around[1]) / 2, sign = excess < 0 ? -1 : 1;
    if (fabs(excess) < angle / 2)
        return false;
    for (long k = 1; k <= (half + 1) / 2; k++)
        if (sign * turn_over(list, i - k, half) >= sign * turn ||
            sign * turn_over(list, i + k, half) > sign * turn)
            return false;
    return true;
}

static void try_corner(station_list *list, long near, long width, const sample_list *samples, double angle) {
    wedge best = {.misfit = INFINITY}, tried;
    double least = INFINITY;
    for (long i = near - width / 4; i <= near + width / 4; i++)
        if (fit_wedge(list, i, width, &tried) && tried.misfit / (tried.before + tried.after) < least)
            best = tried, least = tried.misfit / (tried.before + tried.after);
    if (!isfinite(least) || !is_convincing(list, &best, angle))
        return;
    station *s = station_at(list, best.centre);
    s->corner = true;
    if (!s->pinned)
        s->point = fabs(turn_of(&best)) > FOLD ? tip_of(list, &best, samples) : best.apex;
}

void stations_mark_noisy_corners(station_list *list, const sample_list *samples, double corner_angle) {
    for (size_t k = 0; k < sizeof WIDTHS / sizeof *WIDTHS && 2 * WIDTHS[k] < (long)list->count; k++)
        for (long i = 0; i < (long)list->count; i++)
            if (is_peak(list, i, WIDTHS[k], corner_angle))
                try_corner(list, i, WIDTHS[k], samples, corner_angle);
}
