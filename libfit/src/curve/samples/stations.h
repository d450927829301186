/* The way from samples to a spline. Samples are gathered into stations, the stations that are corners are
 * marked, and each run between corners gets a cubic spline through some or all of its stations. */
#ifndef FIT_STATIONS_H
#define FIT_STATIONS_H

#include "core/vec.h"

#include <stdint.h>
#include <stdlib.h>

typedef struct {
    double turn; /* unsigned; 0 for no corner */
    vec point;   /* the sample's, or the apex of a corner that fell just beside it */
} known_corner;

/* Samples in order; those of a closed curve do not repeat the first. */
typedef struct {
    vec *points;
    bool *pinned;          /* NULL, or those that smoothing must not move */
    known_corner *corners; /* NULL, or one for each sample */
    size_t count;
    bool closed;
} sample_list;

/* Indices run on round a closed list, from −count to 3·count − 1. */
static inline long sample_index(const sample_list *samples, long i) {
    const long count = (long)samples->count;
    return i < 0 ? i + count : i < count ? i : i < 2 * count ? i - count : i - 2 * count;
}

static inline vec sample_at(const sample_list *samples, long i) {
    return samples->points[sample_index(samples, i)];
}

static inline bool sample_is_inner(const sample_list *samples, long i) {
    return samples->closed || (i > 0 && i + 1 < (long)samples->count);
}

/* The signed turn between the chords at an inner sample. */
static inline double sample_turn(const sample_list *samples, long i) {
    const vec here = sample_at(samples, i);
    return vec_turn(here - sample_at(samples, i - 1), sample_at(samples, i + 1) - here);
}

/* One sample, or the mean of several that are nearer to each other than their noise can tell. */
typedef struct {
    vec point;
    vec value,
        handles[2];  /* at a knot: the spline's point, and the offsets of the handles before and after */
    float weight;    /* the number of samples */
    uint32_t sample; /* the middle one of them; for an added station, that of the one before */
    bool corner, nose, pinned, knot;
} sample_station;

typedef struct {
    sample_station *at;
    size_t count;
    bool closed;
    double noise;  /* the standard deviation of a sample across the curve; 0 to go through every station */
    double jitter; /* the same, as a corner must stand out from it; never less than the noise */
} station_list;

/* A closed list has one from its last station back to its first. */
static inline long station_chords(const station_list *list) {
    return list->closed ? (long)list->count : (long)list->count - 1;
}

/* Indices run on round a closed list, from −count to 2·count − 1. */
static inline sample_station *station_at(const station_list *list, long i) {
    const long count = (long)list->count;
    return list->at + (i < 0 ? i + count : i >= count ? i - count : i);
}

static inline bool has_station(const station_list *list, long i) {
    return list->closed ? labs(i) < 2 * (long)list->count && i >= -(long)list->count
                        : i >= 0 && i < (long)list->count;
}

/* The length of the chord after station i. */
static inline double station_chord(const station_list *list, long i) {
    return vec_length(station_at(list, i + 1)->point - station_at(list, i)->point);
}

static inline bool station_is_inner(const station_list *list, long i) {
    return has_station(list, i - 1) && has_station(list, i + 1);
}

static inline double station_turn(const station_list *list, long i) {
    const vec here = station_at(list, i)->point;
    return vec_turn(here - station_at(list, i - 1)->point, station_at(list, i + 1)->point - here);
}

static inline double station_curvature(const station_list *list, long i) {
    return 2 * station_turn(list, i) / (station_chord(list, i - 1) + station_chord(list, i));
}

/* Drops the samples that repeat their neighbour, or so nearly that the chord between them points anywhere.
 * Returns the largest distance from a dropped sample to the one that stands for it. */
double samples_thin(sample_list *samples, double length, double tolerance);

/* The size of the divided difference of order 2·reach across the curve, from p[−reach] to p[reach] at the
 * parameters t. It is scaled to keep white noise at its size. */
double samples_difference(const vec *p, const double *t, int reach);

/* The noise that is worth smoothing away, or 0. `crowded` is set where it is as large as the spacing. */
double samples_noise(const sample_list *samples, double tolerance, bool *crowded);

/* Whether there are samples enough to smooth, and so close that this noise is plainly not their shape. */
bool samples_disturbed_by(const sample_list *samples, double noise);

/* The most noise that is smoothed away, as a share of the tolerance, unless the samples are crowded. */
#define MOST_NOISE 0.33

/* Stations gather the samples within this many times the noise. */
#define STATION_WIDTH 12.0

/* These are false without memory. Free `list->at` either way. */
bool stations_gather(station_list *list, const sample_list *samples, double noise, double jitter);

/* Marks the tips of round noses, at and beside which there is then no corner. */
void stations_mark_noses(station_list *list);

/* Marks corners that stand out from their neighbours, and adds those that fell between two samples. */
bool stations_mark_corners(station_list *list, double corner_angle, double tolerance);

/* Adds stations to long straight chords, which a spline would bow out to meet a bend. */
bool stations_brace_lines(station_list *list);

/* Adds stations beside the tips of sparse noses, which a spline would make too pointed. */
bool stations_fill_noses(station_list *list);

/* Chooses the knots, station 0 among them, and sets their values and handles. */
bool stations_fit_spline(station_list *list);

#endif
