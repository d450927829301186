/* A family with its probes: the few sections on which a number of strips is tried before all are fitted. */
#ifndef FIT_SURFACE_COURSE_H
#define FIT_SURFACE_COURSE_H

#include "surface/sweep.h"

/* A number of strips is first tried on so many bands. Probes are added where it then fails, up to the second.
 */
enum { EVEN_BANDS = 16, MAX_PROBES = 64 };

typedef struct {
    plane_family family;
    surface_way way;
    /* The share of the crease angle that a chain may use. Where a seam runs at a slant to the planes, strips
     * meet at a wider angle than their pieces do. */
    double crease_share;
    size_t count;
    plane_section probes[MAX_PROBES]; /* by ascending w */
} sweep_course;

/* For a course that has its family. False without memory; release it either way. */
bool course_init(sweep_course *course, const sweep_brief *brief);
void course_release(sweep_course *course);

/* Adds a probe where a fit turned out harder than the probes showed. False where it cannot. */
bool course_add_probe(sweep_course *course, const sweep_brief *brief, double w);

/* The longest or, with `sign` −1, the shortest that a bay is. */
double bay_length(const sweep_course *course, int bay, double sign);

/* No fewer strips can span its sections, and no more can be long enough. */
int course_least_strips(const sweep_course *course, const sweep_brief *brief);
int course_most_strips(const sweep_course *course, const sweep_brief *brief);

/* A chain may be this share of the tolerance from its section. The rest is for the motion in between. */
#define SECTION_SHARE 0.93

/* How a station does against what is asked: 1 or less passes. */
double station_excess(const station *at, const sweep_brief *brief);

/* Makes a sweep with a station on each probe, with the seams laid out so that the strips are equally close.
 * `excess` is the worst station's. Release the sweep whatever the status. */
elastica_status course_fit(const sweep_course *course, const sweep_brief *brief, int strips,
                           strip_sweep *sweep, double *excess);

#endif
