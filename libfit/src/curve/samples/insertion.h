/* Stations that are added between those of the samples. */
#ifndef FIT_INSERTION_H
#define FIT_INSERTION_H

#include "curve/samples/stations.h"

typedef struct {
    size_t after; /* the index of the station before it */
    vec point;
} insertion;

/* Starts zeroed, and is filled in ascending order. */
typedef struct {
    insertion *at;
    size_t count, capacity;
    bool failed;
} insertion_plan;

void plan_insertion(insertion_plan *plan, size_t after, vec point);

/* Releases the plan. False without memory. */
bool stations_insert(station_list *list, insertion_plan *plan, bool corners);

#endif
