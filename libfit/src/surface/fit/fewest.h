/* The search for the course, and the number of strips, that keeps every promise with the fewest. */
#ifndef FIT_SURFACE_FEWEST_H
#define FIT_SURFACE_FEWEST_H

#include "surface/fit/course.h"
#include "surface/fit/refine.h"

enum { MAX_COURSES = 2 * MAX_FAMILIES, MAX_STRIPS = 400 };

typedef struct {
    sweep sweep; /* measured; it has no stations where there is none */
    const course *course;
    size_t rough_count; /* of its stations, before it was measured closely */
    flaw flaw;          /* what kept it from passing */
} finding;

/* Tries from `least` to `most` strips. ELASTICA_TOLERANCE_NOT_MET says that none passed, and comes with the
 * nearest miss. Release the sweep whatever the status, and before the courses. */
elastica_status find_fewest(course *courses, int count, const brief *b, int least, int most, finding *found);

#endif
