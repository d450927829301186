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
    source_path *p;
    const elastica_curve *curve;
    double corner_angle, tolerance;
    sample_list samples;
    double jitter;
} sample_smoothing;

static elastica_status add_spline(source_path *path, const station_list *list, double size) {
    cell_builder builder = builder_start(size);
    const sample_station *start = list->at;
    for (long i = 1; i <= station_chords(list); i++) {
        const sample_station *end = station_at(list, i);
        if (!end->knot)
            continue;
        builder_add(
            &builder,
            (vec[]){start->value, start->value + start->handles[1], end->value + end->handles[0], end->value},
            NULL, 3);
        start = end;
    }
    cell_list_release(&path->geometry->list);
    path->frame.scale = builder_finish(&builder, list->closed);
    path->geometry->list = builder.list;
    if (list->closed && list->at->value != 0)
        path->first = path->last = vec_point(path->frame.origin + list->at->value);
    return builder.status || path->frame.scale > 0 ? builder.status : ELASTICA_INVALID;
}

/* The distance from a corner's station to the nearest of the samples round it. */
static double distance_from_samples(const sample_smoothing *smoothing, const sample_station *corner) {
    double least = INFINITY;
    for (long i = (long)corner->sample - 1; i <= (long)corner->sample + 1; i++)
        if (smoothing->samples.closed || (i >= 0 && i < (long)smoothing->samples.count))
            least = lesser(least, vec_length(corner->point - sample_at(&smoothing->samples, i)));
    return least;
}

static void count_invented_corners(const sample_smoothing *smoothing, const station_list *list,
                                   double length) {
    struct path_geometry *geometry = smoothing->p->geometry;
    memset(&geometry->invented, 0, sizeof geometry->invented);
    for (const sample_station *corner = list->at; corner < list->at + list->count; corner++) {
        const double distance = corner->corner ? distance_from_samples(smoothing, corner) : 0;
        if (distance <= (smoothing->tolerance > 0 ? smoothing->tolerance : NEGLIGIBLE * length))
            continue;
        geometry->invented.count++;
        if (distance > geometry->invented.distance) {
            geometry->invented.distance = distance;
            geometry->invented.point = corner->point;
        }
    }
}

static elastica_status build(sample_smoothing *smoothing, double noise) {
    station_list list;
    bool done = stations_gather(&list, &smoothing->samples, noise, smoothing->jitter);
    if (done)
        stations_mark_noses(&list);
    done = done && stations_mark_corners(&list, smoothing->corner_angle, smoothing->tolerance) &&
           stations_fill_noses(&list) && stations_brace_lines(&list) && stations_fit_spline(&list);
    smoothing->p->first = smoothing->curve->first;
    smoothing->p->last = smoothing->curve->last;
    const double length = curve_polygon_length(smoothing->curve);
    if (done)
        count_invented_corners(smoothing, &list, length);
    const elastica_status status = done ? add_spline(smoothing->p, &list, length) : ELASTICA_NO_MEMORY;
    free(list.at);
    return status;
}

static int by_arc_length(const void *a, const void *b) {
    const double s = ((const raw_sample *)a)->s;
    const double t = ((const raw_sample *)b)->s;
    return order_of(s, t);
}

/* Files every point of the input under its nearest place on the path, and measures the furthest. */
static bool keep_raw_samples(const sample_smoothing *smoothing, const span_row *spline, double *furthest) {
    struct path_geometry *g = smoothing->p->geometry;
    g->sample_count = smoothing->curve->point_count;
    if (!g->samples && !(g->samples = malloc(g->sample_count * sizeof *g->samples)))
        return false;
    for (size_t i = 0; i < g->sample_count; i++) {
        const vec point = smoothing->curve->points[i] / smoothing->p->frame.scale;
        place nearest;
        *furthest =
            greater(*furthest, span_row_nearest(spline, point, 0, &nearest) * smoothing->p->frame.scale);
        g->samples[i] = (raw_sample){point, path_place(smoothing->p, 0, 1, nearest)};
    }
    qsort(g->samples, g->sample_count, sizeof *g->samples, by_arc_length);
    return true;
}

static bool pin_outliers(sample_smoothing *smoothing, const span_row *spline) {
    sample_list *samples = &smoothing->samples;
    if (!samples->pinned && !(samples->pinned = calloc(samples->count, sizeof *samples->pinned)))
        return false;
    const double scale = smoothing->p->frame.scale;
    const double allowed = OUTLIER * smoothing->tolerance / scale;
    for (size_t i = 0; i < samples->count; i++) {
        place nearest;
        const double distance = span_row_nearest(spline, samples->points[i] / scale, allowed, &nearest);
        if (distance <= allowed)
            continue;
        const polynomial_span *span = spline->spans + nearest.span;
        const vec foot = polynomial_at(span->powers, span->degree, nearest.v) * scale;
        samples->points[i] += (foot - samples->points[i]) * (allowed / 2 / distance);
        samples->pinned[i] = true;
    }
    return true;
}

/* Sets `*fits` if no sample is an outlier, and otherwise pins those that are if `pin` says so. */
static elastica_status check_samples(sample_smoothing *smoothing, bool pin, bool *fits) {
    span_row spline;
    double furthest = 0;
    bool done = span_row_of_path(&spline, smoothing->p, 0, 1) && span_row_index(&spline) &&
                keep_raw_samples(smoothing, &spline, &furthest);
    *fits = smoothing->tolerance == 0 || furthest <= (pin ? OUTLIER : 0.97) * smoothing->tolerance;
    if (done && !*fits && pin)
        done = pin_outliers(smoothing, &spline);
    span_row_release(&spline);
    return done ? ELASTICA_OK : ELASTICA_NO_MEMORY;
}

/* Returns how far thinning left a point from the samples. */
static double load_samples(sample_smoothing *smoothing) {
    free(smoothing->samples.pinned);
    smoothing->samples.pinned = NULL;
    smoothing->samples.count = smoothing->curve->point_count;
    smoothing->samples.closed = smoothing->curve->closed;
    memcpy(smoothing->samples.points, smoothing->curve->points, smoothing->samples.count * sizeof(vec));
    return samples_thin(&smoothing->samples, curve_polygon_length(smoothing->curve), smoothing->tolerance);
}

static elastica_status interpolate(sample_smoothing *smoothing) {
    const double dropped = load_samples(smoothing);
    const elastica_status status = build(smoothing, 0);
    bool fits;
    smoothing->p->geometry->sample_count = 0;
    return !status && dropped > 1e-13 * smoothing->p->frame.scale ? check_samples(smoothing, false, &fits)
                                                                  : status;
}

/* Noise that the tolerance cannot hold is part of the curve, unless the samples are too crowded to trace it.
 */
static elastica_status smooth(sample_smoothing *smoothing, double noise, bool crowded) {
    elastica_status status = ELASTICA_OK;
    bool fits = false;
    for (int round = 0; round <= PINNING_ROUNDS && !fits && !status; round++) {
        const bool pin = round < PINNING_ROUNDS && noise < smoothing->tolerance / 2;
        status = build(smoothing, noise);
        status = status ? status : check_samples(smoothing, pin, &fits);
        if (!pin)
            break;
    }
    return status == ELASTICA_INVALID || (!status && !fits && !crowded) ? interpolate(smoothing) : status;
}

/* Sets the jitter, and finds the corners that stand out from it. The noise grows to a jitter that few of the
 * samples show, as where only the slanting sides of an outline are rounded. False without memory. */
static bool survey_jitter(sample_smoothing *smoothing, double *noise) {
    bend_list bends;
    bool done = bends_of(&smoothing->samples, &bends);
    const double jitter =
        done && smoothing->tolerance > 0 ? jitter_of(&smoothing->samples, &bends, smoothing->tolerance) : 0;
    smoothing->jitter = *noise;
    if (jitter > *noise && (*noise > 0 || samples_disturbed_by(&smoothing->samples, jitter))) {
        smoothing->jitter = jitter;
        *noise = greater(*noise, lesser(jitter, MOST_NOISE * smoothing->tolerance));
    }
    if (done && smoothing->jitter > 0) {
        corner_rules rules = {smoothing->jitter, smoothing->tolerance > 0 ? smoothing->tolerance : INFINITY,
                              smoothing->corner_angle, false};
        smoothing->samples.corners = malloc(smoothing->samples.count * sizeof *smoothing->samples.corners);
        done = smoothing->samples.corners &&
               jitter_find_corners(&smoothing->samples, &bends, &rules, smoothing->samples.corners);
        if (rules.jitter < smoothing->jitter) {
            smoothing->jitter = rules.jitter;
            *noise = lesser(*noise, rules.jitter);
        }
    }
    bends_release(&bends);
    return done;
}

elastica_status path_through_samples(source_path *path, const elastica_curve *curve, double corner_angle,
                                     double tolerance) {
    sample_smoothing smoothing = {
        path, curve, corner_angle, tolerance, {.points = malloc(curve->point_count * sizeof(vec))}, 0};
    if (!smoothing.samples.points)
        return ELASTICA_NO_MEMORY;
    path->geometry->sampled = true;
    load_samples(&smoothing);
    bool crowded;
    double noise = samples_noise(&smoothing.samples, tolerance, &crowded);
    elastica_status status = ELASTICA_NO_MEMORY;
    if (survey_jitter(&smoothing, &noise))
        status = noise > 0 ? smooth(&smoothing, noise, crowded) : interpolate(&smoothing);
    free(smoothing.samples.points);
    free(smoothing.samples.pinned);
    free(smoothing.samples.corners);
    return status;
}
