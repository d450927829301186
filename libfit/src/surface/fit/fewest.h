/* The search for the course, and the number of strips, that keeps every promise with the fewest. */
#ifndef FIT_SURFACE_FEWEST_H
#define FIT_SURFACE_FEWEST_H

#include "surface/fit/course.h"
#include "surface/fit/subdivide.h"

/* Each family may run along u or v. More strips than the second are refused as too large. */
enum { MAX_COURSES = 2 * MAX_FAMILIES, MAX_STRIPS = 400 };

typedef struct {
    strip_sweep sweep; /* it has no stations where there is none */
    const sweep_course *course;
    size_t rough_count; /* of its stations, before it was measured closely */
    flaw flaw;          /* what kept it from passing */
    double effort;      /* that the search took */
} finding;

typedef struct {
    sweep_course *courses;
    int course_count;
    const sweep_brief *brief;
    int least, most; /* strips */
} strip_hunt;

/* ELASTICA_TOLERANCE_NOT_MET says that no sweep passed, and comes with the nearest miss, measured. Release
 * the sweep whatever the status, and before the courses. */
elastica_status find_fewest(const strip_hunt *hunt, finding *found);

/* Takes the close look at a sweep that has passed the rough one. That takes most of the time, and seldom
 * finds what more sections cannot mend; where it does, the search goes on. */
elastica_status confirm_fewest(const strip_hunt *hunt, finding *found);

#endif
