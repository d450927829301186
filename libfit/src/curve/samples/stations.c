#include "curve/samples/stations.h"

/* A chord this short beside its neighbours is a repeat; the second ratio holds far below the tolerance.
 * One that the tolerance could not hide never is. */
static const double REPEAT_RATIO = 1e-3;
static const double SPECK_RATIO = 0.05;
static const double SPECK = 0.125;

/* The most samples in a row that count as one stutter of a digitiser. */
enum { LONGEST_STUTTER = 3 };

static bool repeats(const sample_list *samples, size_t i, vec kept, double before, double tolerance) {
    const double chord = vec_length(samples->points[i] - kept);
    const double long_chord = chord / (chord < SPECK * tolerance ? SPECK_RATIO : REPEAT_RATIO);
    if (before < long_chord || (tolerance > 0 && chord > tolerance / 2))
        return false;
    for (size_t k = i + 1; k <= i + LONGEST_STUTTER; k++) {
        if (k == samples->count)
            return isfinite(before);
        if (vec_length(samples->points[k] - samples->points[k - 1]) > long_chord)
            return true;
    }
    return false;
}

/* On entry, a closed list still ends with its first point. The last point is always kept. */
double samples_thin(sample_list *samples, double length, double tolerance) {
    vec *p = samples->points;
    const vec last = p[samples->count - 1];
    double before = INFINITY;
    double dropped = 0;
    size_t count = 1;
    for (size_t i = 1; i < samples->count; i++) {
        const double chord = vec_length(p[i] - p[count - 1]);
        if (chord <= 1e-13 * length || repeats(samples, i, p[count - 1], before, tolerance))
            dropped = greater(dropped, chord);
        else {
            before = chord;
            p[count++] = p[i];
        }
    }
    if (count == 1)
        count = 2; /* both ends stay */
    p[count - 1] = last;
    samples->count = samples->closed ? count - 1 : count;
    return dropped;
}

static bool is_known_corner(const sample_list *samples, size_t i) {
    return samples->corners && samples->corners[i].turn > 0;
}

static bool stands_alone(const sample_list *samples, size_t i) {
    return (samples->pinned && samples->pinned[i]) || is_known_corner(samples, i) ||
           (!samples->closed && (i == 0 || i + 1 == samples->count));
}

static void absorb(sample_station *into, const sample_station *other) {
    into->weight += other->weight;
    into->point += (other->point - into->point) * (other->weight / into->weight);
}

/* Stations nearer than their noise could come out in the wrong order. */
static void add_station(station_list *list, sample_station next) {
    sample_station *last = list->count > 0 ? &list->at[list->count - 1] : list->at;
    const bool crowds =
        list->count > 0 && vec_length(next.point - last->point) < STATION_WIDTH / 4 * list->noise;
    if (crowds && !last->pinned && !next.pinned) {
        absorb(last, &next);
    } else if (crowds && !last->pinned) {
        *last = next;
    } else if (!crowds || next.pinned) {
        list->at[list->count++] = next;
    }
}

bool stations_gather(station_list *list, const sample_list *samples, double noise, double jitter) {
    *list = (station_list){malloc(samples->count * sizeof *list->at), 0, samples->closed, noise, jitter};
    const vec *p = samples->points;
    const double width = STATION_WIDTH * noise;
    for (size_t first = 0, end; list->at && first < samples->count; first = end) {
        const bool alone = stands_alone(samples, first);
        vec sum = 0;
        for (end = first + 1; !alone && end < samples->count && !stands_alone(samples, end) &&
                              vec_square(p[end] - p[first]) < width * width;
             end++)
            sum += p[end] - p[first];
        const bool corner = is_known_corner(samples, first);
        add_station(list, (sample_station){.point = corner ? samples->corners[first].point
                                                           : p[first] + sum / (double)(end - first),
                                           .weight = (float)(end - first),
                                           .sample = (first + end - 1) / 2,
                                           .corner = corner,
                                           .pinned = alone});
    }
    if (list->closed && list->count > 2 && !station_at(list, -1)->pinned &&
        vec_length(station_at(list, -1)->point - list->at->point) < width / 4)
        list->count--;
    return list->at;
}
