#include "surface/fit/course.h"

#include <string.h>

bool course_add_probe(sweep_course *course, const sweep_brief *brief, double w) {
    size_t index = 0;
    while (index < course->count && course->probes[index].w < w - 1e-9)
        index++;
    if (course->count == MAX_PROBES || (index < course->count && course->probes[index].w < w + 1e-9))
        return false;
    plane_section added;
    if (!section_init(&added, &course->family, w, brief->corner_angle)) {
        section_release(&added);
        return false;
    }
    memmove(course->probes + index + 1, course->probes + index, (course->count++ - index) * sizeof added);
    course->probes[index] = added;
    return true;
}

/* The seams turn where a section passes a corner of the patch, so there is a probe at each. */
bool course_init(sweep_course *course, const sweep_brief *brief) {
    plane_family *family = &course->family;
    family_find_creases(family, brief->corner_angle);
    course->crease_share = 0.6;
    double corners[4];
    for (int k = 0; k < 4; k++) {
        corners[k] = family_edge_height(family, k / 2, k % 2);
        if (corners[k] > family->from + 1e-6 && corners[k] < family->to - 1e-6)
            course_add_probe(course, brief, corners[k]);
        else
            corners[k] = -1;
    }
    for (int i = 0; i <= EVEN_BANDS; i++) {
        const double w = i == EVEN_BANDS ? family->to : MIX(family->from, family->to, (double)i / EVEN_BANDS);
        bool taken = false;
        for (int k = 0; k < 4 && i % EVEN_BANDS; k++)
            taken |= fabs(corners[k] - w) < 0.3 / EVEN_BANDS;
        if (!taken && !course_add_probe(course, brief, w))
            return false;
    }
    return true;
}

void course_release(sweep_course *course) {
    for (size_t i = 0; i < course->count; i++)
        section_release(&course->probes[i]);
    course->count = 0;
}

double bay_length(const sweep_course *course, int bay, double sign) {
    double most = -INFINITY;
    for (size_t i = 0; i < course->count; i++)
        most = greater(most, sign * (course->probes[i].bounds[bay + 1] - course->probes[i].bounds[bay]));
    return sign * most;
}

/* A chain can be shorter or longer than its section by about this share. */
static const double LENGTH_SLACK = 0.003;

int course_least_strips(const sweep_course *course, const sweep_brief *brief) {
    const double longest = brief->limits.of.max_length > 0 ? brief->limits.of.max_length : INFINITY;
    double count = 0;
    for (int bay = 0; bay < course->probes->bay_count; bay++)
        count += greater(1, ceil(bay_length(course, bay, 1) * (1 - LENGTH_SLACK) / longest));
    return (int)lesser(count, 1e6);
}

int course_most_strips(const sweep_course *course, const sweep_brief *brief) {
    double count = 0;
    for (int bay = 0; bay < course->probes->bay_count; bay++)
        count +=
            floor(bay_length(course, bay, -1) * (1 + LENGTH_SLACK) / (brief->limits.of.min_length + 1e-30));
    return (int)lesser(count, 1e6);
}
