#include "curve/samples/samples.h"

#include "curve/cells/builder.h"
#include "curve/distance/span_row.h"
#include "curve/input/curve.h"
#include "curve/samples/jitter.h"

/* A sample that smoothing leaves further off than this share of the tolerance is no noise to the fitter: the
 * spline is pinned halfway to it. */
static const double OUTLIER = 0.9;

/* Without a tolerance, a corner within this share of the length of a sample is at it. */
static const double NEGLIGIBLE = 1e-3;

/* Times that samples which smoothing left too far are pinned, and the rest smoothed again. */
enum { PINNING_ROUNDS = 3 };

typedef struct {
    path *p;
    const elastica_curve *curve;
    double corner_angle, tolerance;
    sample_list samples;
    double jitter;
} smoothing;

static elastica_status add_spline(path *p, const station_list *list, double size) {
    cell_builder b = builder_start(size);
    const station *start = list->at;
    for (long i = 1; i <= station_chords(list); i++) {
        const station *end = station_at(list, i);
        if (!end->knot)
            continue;
        builder_add(
            &b,
            (vec[]){start->value, start->value + start->handles[1], end->value + end->handles[0], end->value},
            NULL, 3);
        start = end;
    }
    cell_list_release(&p->geometry->list);
    p->frame.scale = builder_finish(&b, list->closed);
    p->geometry->list = b.list;
    if (list->closed && list->at->value != 0)
        p->first = p->last = vec_point(p->frame.origin + list->at->value);
    return b.status || p->frame.scale > 0 ? b.status : ELASTICA_INVALID;
}

/* The distance from a corner's station to the nearest of the samples round it. */
static double distance_from_samples(const smoothing *j, const station *corner) {
    double least = INFINITY;
    for (long i = (long)corner->sample - 1; i <= (long)corner->sample + 1; i++)
        if (j->samples.closed || (i >= 0 && i < (long)j->samples.count))
            least = lesser(least, vec_length(corner->point - sample_at(&j->samples, i)));
    return least;
}

static void count_invented_corners(const smoothing *j, const station_list *list, double length) {
    struct path_geometry *geometry = j->p->geometry;
    memset(&geometry->invented, 0, sizeof geometry->invented);
    for (const station *corner = list->at; corner < list->at + list->count; corner++) {
        const double distance = corner->corner ? distance_from_samples(j, corner) : 0;
        if (distance <= (j->tolerance > 0 ? j->tolerance : NEGLIGIBLE * length))
            continue;
        geometry->invented.count++;
        if (distance > geometry->invented.distance) {
            geometry->invented.distance = distance;
            geometry->invented.point = corner->point;
        }
    }
}

static elastica_status build(smoothing *j, double noise) {
    station_list list;
    bool done = stations_gather(&list, &j->samples, noise, j->jitter);
    if (done)
        stations_mark_noses(&list);
    done = done && stations_mark_corners(&list, j->corner_angle, j->tolerance) &&
           stations_fill_noses(&list) && stations_brace_lines(&list) && stations_fit_spline(&list);
    j->p->first = j->curve->first, j->p->last = j->curve->last;
    const double length = curve_polygon_length(j->curve);
    if (done)
        count_invented_corners(j, &list, length);
    const elastica_status status = done ? add_spline(j->p, &list, length) : ELASTICA_NO_MEMORY;
    free(list.at);
    return status;
}

static int by_arc_length(const void *a, const void *b) {
    const double s = ((const raw_sample *)a)->s, t = ((const raw_sample *)b)->s;
    return order_of(s, t);
}

/* Files every point of the input under its nearest place on the path, and measures the furthest. */
static bool keep_raw_samples(const smoothing *j, const span_row *spline, double *furthest) {
    struct path_geometry *g = j->p->geometry;
    g->sample_count = j->curve->point_count;
    if (!g->samples && !(g->samples = malloc(g->sample_count * sizeof *g->samples)))
        return false;
    for (size_t i = 0; i < g->sample_count; i++) {
        const vec point = j->curve->points[i] / j->p->frame.scale;
        place nearest;
        *furthest = greater(*furthest, span_row_nearest(spline, point, 0, &nearest) * j->p->frame.scale);
        g->samples[i] = (raw_sample){point, path_place(j->p, 0, 1, nearest)};
    }
    qsort(g->samples, g->sample_count, sizeof *g->samples, by_arc_length);
    return true;
}

static bool pin_outliers(smoothing *j, const span_row *spline) {
    sample_list *samples = &j->samples;
    if (!samples->pinned && !(samples->pinned = calloc(samples->count, sizeof *samples->pinned)))
        return false;
    const double scale = j->p->frame.scale, allowed = OUTLIER * j->tolerance / scale;
    for (size_t i = 0; i < samples->count; i++) {
        place nearest;
        const double distance = span_row_nearest(spline, samples->points[i] / scale, allowed, &nearest);
        if (distance <= allowed)
            continue;
        const span *g = spline->spans + nearest.span;
        const vec foot = polynomial_at(g->powers, g->degree, nearest.v) * scale;
        samples->points[i] += (foot - samples->points[i]) * (allowed / 2 / distance);
        samples->pinned[i] = true;
    }
    return true;
}

/* Sets `*fits` if no sample is an outlier, and otherwise pins those that are if `pin` says so. */
static elastica_status check_samples(smoothing *j, bool pin, bool *fits) {
    span_row spline;
    double furthest = 0;
    bool done = span_row_of_path(&spline, j->p, 0, 1) && span_row_index(&spline) &&
                keep_raw_samples(j, &spline, &furthest);
    *fits = j->tolerance == 0 || furthest <= (pin ? OUTLIER : 0.97) * j->tolerance;
    if (done && !*fits && pin)
        done = pin_outliers(j, &spline);
    span_row_release(&spline);
    return done ? ELASTICA_OK : ELASTICA_NO_MEMORY;
}

/* Returns how far thinning left a point from the samples. */
static double load_samples(smoothing *j) {
    free(j->samples.pinned);
    j->samples.pinned = NULL;
    j->samples.count = j->curve->point_count;
    j->samples.closed = j->curve->closed;
    memcpy(j->samples.points, j->curve->points, j->samples.count * sizeof(vec));
    return samples_thin(&j->samples, curve_polygon_length(j->curve), j->tolerance);
}

static elastica_status interpolate(smoothing *j) {
    const double dropped = load_samples(j);
    const elastica_status status = build(j, 0);
    bool fits;
    j->p->geometry->sample_count = 0;
    return !status && dropped > 1e-13 * j->p->frame.scale ? check_samples(j, false, &fits) : status;
}

/* Noise that the tolerance cannot hold is part of the curve, unless the samples are too crowded to trace it.
 */
static elastica_status smooth(smoothing *j, double noise, bool crowded) {
    elastica_status status = ELASTICA_OK;
    bool fits = false;
    for (int round = 0; round <= PINNING_ROUNDS && !fits && !status; round++) {
        const bool pin = round < PINNING_ROUNDS && noise < j->tolerance / 2;
        status = build(j, noise);
        status = status ? status : check_samples(j, pin, &fits);
        if (!pin)
            break;
    }
    return status == ELASTICA_INVALID || (!status && !fits && !crowded) ? interpolate(j) : status;
}

/* Sets the jitter, and finds the corners that stand out from it. The noise grows to a jitter that few of the
 * samples show, as where only the slanting sides of an outline are rounded. False without memory. */
static bool survey_jitter(smoothing *j, double *noise) {
    bend_list bends;
    bool done = bends_of(&j->samples, &bends);
    const double jitter = done && j->tolerance > 0 ? jitter_of(&j->samples, &bends, j->tolerance) : 0;
    j->jitter = *noise;
    if (jitter > *noise && (*noise > 0 || samples_disturbed_by(&j->samples, jitter))) {
        j->jitter = jitter;
        *noise = greater(*noise, lesser(jitter, MOST_NOISE * j->tolerance));
    }
    if (done && j->jitter > 0) {
        const corner_rules rules = {j->jitter, j->tolerance > 0 ? j->tolerance : INFINITY, j->corner_angle,
                                    false};
        j->samples.corners = malloc(j->samples.count * sizeof *j->samples.corners);
        done = j->samples.corners && jitter_find_corners(&j->samples, &bends, rules, j->samples.corners);
    }
    bends_release(&bends);
    return done;
}

elastica_status path_through_samples(path *p, const elastica_curve *curve, double corner_angle,
                                     double tolerance) {
    smoothing j = {p, curve, corner_angle, tolerance, {.points = malloc(curve->point_count * sizeof(vec))},
                   0};
    if (!j.samples.points)
        return ELASTICA_NO_MEMORY;
    p->geometry->sampled = true;
    load_samples(&j);
    bool crowded;
    double noise = samples_noise(&j.samples, tolerance, &crowded);
    elastica_status status = ELASTICA_NO_MEMORY;
    if (survey_jitter(&j, &noise))
        status = noise > 0 ? smooth(&j, noise, crowded) : interpolate(&j);
    free(j.samples.points);
    free(j.samples.pinned);
    free(j.samples.corners);
    return status;
}
