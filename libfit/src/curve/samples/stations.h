/* The way from samples to a spline. Samples are gathered into stations, the stations that are corners are
 * marked, and each run between corners gets a cubic spline through some or all of its stations. */
#ifndef FIT_STATIONS_H
#define FIT_STATIONS_H

#include "core/vec.h"

#include <stdint.h>
#include <stdlib.h>

/* Samples in order; those of a closed curve do not repeat the first. */
typedef struct {
    vec *points;
    bool *pinned; /* NULL, or those that smoothing must not move */
    size_t count;
    bool closed;
} sample_list;

/* One sample, or the mean of several that are nearer to each other than their noise can tell. */
typedef struct {
    vec point;
    vec value,
        handles[2];  /* at a knot: the spline's point, and the offsets of the handles before and after */
    float weight;    /* the number of samples */
    uint32_t sample; /* the first of them */
    bool corner, pinned, knot;
} station;

typedef struct {
    station *at;
    size_t count;
    bool closed;
    double noise; /* the standard deviation of a sample across the curve; 0 to go through every station */
} station_list;

/* Indices run on round a closed list, from −count to 2·count − 1. */
static inline station *station_at(const station_list *list, long i) {
    const long count = (long)list->count;
    return list->at + (i < 0 ? i + count : i >= count ? i - count : i);
}

static inline bool has_station(const station_list *list, long i) {
    return list->closed ? labs(i) < 2 * (long)list->count && i >= -(long)list->count
                        : i >= 0 && i < (long)list->count;
}

/* Drops the samples that repeat their neighbour, or so nearly that the chord between them points anywhere.
 * Returns the largest distance from a dropped sample to the one that stands for it. */
double samples_thin(sample_list *samples, double length, double tolerance);

/* The noise that is worth smoothing away, or 0. `crowded` is set where it is as large as the spacing. */
double samples_noise(const sample_list *samples, double tolerance, bool *crowded);

/* Stations gather the samples within this many times the noise. */
#define STATION_WIDTH 12.0

/* These are false without memory. Free `list->at` either way. */
bool stations_gather(station_list *list, const sample_list *samples, double noise);

/* Marks corners that stand out from their neighbours, and adds those that fell between two samples. */
bool stations_mark_corners(station_list *list, double corner_angle);

/* Marks corners that only many noisy stations together can show, and moves them to their apex. */
void stations_mark_noisy_corners(station_list *list, const sample_list *samples, double corner_angle);

/* Adds stations to long straight chords, which a spline would bow out to meet a bend. */
bool stations_brace_lines(station_list *list);

/* Chooses the knots, station 0 among them, and sets their values and handles. */
bool stations_fit_spline(station_list *list);

#endif
