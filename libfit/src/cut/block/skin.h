/* The skin is the surface that the blade's centre sweeps through a block: contours in order, with a band from
 * each to the next. What is left of the block lies half the kerf below it. */
#ifndef FIT_CUT_SKIN_H
#define FIT_CUT_SKIN_H

#include "cut/block/blade.h"
#include "cut/block/trace.h"
#include "cut/block/witnesses.h"

/* One contour of a skin. */
typedef struct {
    contour line;
    trace trace;

    /* Of the band from here to the next contour, once it has passed */
    bool passed;
    double deviation, tilt;
} skin_rib;

/* Starts zeroed. */
typedef struct {
    skin_rib *ribs; /* by ascending `across` */
    size_t count, capacity;
} skin;

/* Puts a contour before the rib at `index`, and has the bands near it measured again. */
cut_cause skin_insert(skin *swept, size_t index, const contour *line);

/* The band that holds a place, or the nearest. */
size_t skin_band_at(const skin *swept, double across);

typedef struct {
    double depth; /* of a point under the skin, by the shortest way */
    vec3 normal;  /* of the band over it, upwards, as (along, across, height) */
} sounding;

/* `band` is the one that holds the point, and `near` is as for foot_between(). */
sounding skin_sound(const skin *swept, size_t band, const witness *point, int *near);

/* How the blade moves through a band. */
typedef struct {
    double bow;        /* how far it leaves the straight lines between matching points of the two contours */
    double turn, step; /* the most that a clamp, or an end or the middle of the contour, turns and moves */
    cut_cause cause;   /* of a fault on the way */
} band_travel;

band_travel travel_between(const cut_brief *brief, mounting held, rectangle block, const skin_rib *from,
                           const skin_rib *to);

#endif
