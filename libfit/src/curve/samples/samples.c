#include "curve/samples/samples.h"

#include "curve/cells/builder.h"
#include "curve/distance/chain.h"
#include "curve/input/curve.h"
#include "curve/samples/stations.h"

/* A sample that smoothing leaves further off than this share of the tolerance is no noise to the fitter: the
 * spline is pinned halfway to it. */
static const double OUTLIER = 0.9;

enum { PINNING_ROUNDS = 3 };

typedef struct {
    path *p;
    const elastica_curve *curve;
    double corner_angle, tolerance;
    sample_list samples;
} job;

static elastica_status add_spline(path *p, const station_list *list, double size) {
    cell_builder b = builder_start(size);
    const station *start = list->at;
    for (long i = 1; i < (long)list->count + list->closed; i++) {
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

static elastica_status build(job *j, double noise) {
    station_list list;
    bool done = stations_gather(&list, &j->samples, noise);
    if (done && noise > 0)
        stations_mark_noisy_corners(&list, &j->samples, j->corner_angle);
    done = done && stations_mark_corners(&list, j->corner_angle) && stations_brace_lines(&list) &&
           stations_fit_spline(&list);
    j->p->first = j->curve->first, j->p->last = j->curve->last;
    const elastica_status status =
        done ? add_spline(j->p, &list, curve_polygon_length(j->curve)) : ELASTICA_NO_MEMORY;
    free(list.at);
    return status;
}

static int by_arc_length(const void *a, const void *b) {
    const double s = ((const raw_sample *)a)->s, t = ((const raw_sample *)b)->s;
    return (s > t) - (s < t);
}

/* Files every point of the input under its nearest place on the path, and measures the furthest. */
static bool keep_raw_samples(const job *j, const chain *spline, double *furthest) {
    struct path_geometry *g = j->p->geometry;
    g->sample_count = j->curve->point_count;
    if (!g->samples && !(g->samples = malloc(g->sample_count * sizeof *g->samples)))
        return false;
    for (size_t i = 0; i < g->sample_count; i++) {
        const vec point = j->curve->points[i] / j->p->frame.scale;
        place nearest;
        *furthest = greater(*furthest, chain_nearest(spline, point, 0, &nearest) * j->p->frame.scale);
        g->samples[i] = (raw_sample){point, path_place(j->p, 0, 1, nearest)};
    }
    qsort(g->samples, g->sample_count, sizeof *g->samples, by_arc_length);
    return true;
}

static bool pin_outliers(job *j, const chain *spline) {
    sample_list *samples = &j->samples;
    if (!samples->pinned && !(samples->pinned = calloc(samples->count, sizeof *samples->pinned)))
        return false;
    const double scale = j->p->frame.scale, allowed = OUTLIER * j->tolerance / scale;
    for (size_t i = 0; i < samples->count; i++) {
        place nearest;
        const double distance = chain_nearest(spline, samples->points[i] / scale, allowed, &nearest);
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
static elastica_status check_samples(job *j, bool pin, bool *fits) {
    chain spline;
    double furthest = 0;
    bool done =
        chain_of_path(&spline, j->p, 0, 1) && chain_index(&spline) && keep_raw_samples(j, &spline, &furthest);
    *fits = j->tolerance == 0 || furthest <= (pin ? OUTLIER : 0.97) * j->tolerance;
    if (done && !*fits && pin)
        done = pin_outliers(j, &spline);
    chain_release(&spline);
    return done ? ELASTICA_OK : ELASTICA_NO_MEMORY;
}

/* Returns how far thinning left a point from the samples. */
static double load_samples(job *j) {
    free(j->samples.pinned);
    j->samples = (sample_list){j->samples.points, NULL, j->curve->point_count, j->curve->closed};
    memcpy(j->samples.points, j->curve->points, j->samples.count * sizeof(vec));
    return samples_thin(&j->samples, curve_polygon_length(j->curve), j->tolerance);
}

static elastica_status interpolate(job *j) {
    const double dropped = load_samples(j);
    const elastica_status status = build(j, 0);
    bool fits;
    j->p->geometry->sample_count = 0;
    return !status && dropped > 1e-13 * j->p->frame.scale ? check_samples(j, false, &fits) : status;
}

/* Noise that the tolerance cannot hold is part of the curve, unless the samples are too crowded to trace it.
 */
static elastica_status smooth(job *j, double noise, bool crowded) {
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

elastica_status path_through_samples(path *p, const elastica_curve *curve, double corner_angle,
                                     double tolerance) {
    job j = {p, curve, corner_angle, tolerance, {.points = malloc(curve->point_count * sizeof(vec))}};
    if (!j.samples.points)
        return ELASTICA_NO_MEMORY;
    p->geometry->sampled = true;
    load_samples(&j);
    bool crowded;
    const double noise = samples_noise(&j.samples, tolerance, &crowded);
    const elastica_status status = noise > 0 ? smooth(&j, noise, crowded) : interpolate(&j);
    free(j.samples.points);
    free(j.samples.pinned);
    return status;
}
