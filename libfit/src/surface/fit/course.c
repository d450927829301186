#include "surface/fit/course.h"

#include <string.h>

bool course_add_probe(course *c, const brief *b, double w) {
    size_t index = 0;
    while (index < c->count && c->probes[index].w < w - 1e-9)
        index++;
    if (c->count == MAX_PROBES || (index < c->count && c->probes[index].w < w + 1e-9))
        return false;
    section added;
    if (!section_init(&added, &c->family, w, b->corner_angle)) {
        section_release(&added);
        return false;
    }
    memmove(c->probes + index + 1, c->probes + index, (c->count++ - index) * sizeof added);
    c->probes[index] = added;
    return true;
}

/* The seams turn where a section passes a corner of the patch, so there is a probe at each. */
bool course_init(course *c, const brief *b) {
    family *f = &c->family;
    family_find_creases(f, b->corner_angle);
    c->crease_share = 0.6;
    double corners[4];
    for (int k = 0; k < 4; k++) {
        corners[k] = family_edge_height(f, k / 2, k % 2);
        if (corners[k] > f->from + 1e-6 && corners[k] < f->to - 1e-6)
            course_add_probe(c, b, corners[k]);
        else
            corners[k] = -1;
    }
    for (int i = 0; i <= EVEN_BANDS; i++) {
        const double w = i == EVEN_BANDS ? f->to : MIX(f->from, f->to, (double)i / EVEN_BANDS);
        bool taken = false;
        for (int k = 0; k < 4 && i % EVEN_BANDS; k++)
            taken |= fabs(corners[k] - w) < 0.3 / EVEN_BANDS;
        if (!taken && !course_add_probe(c, b, w))
            return false;
    }
    return true;
}

void course_release(course *c) {
    for (size_t i = 0; i < c->count; i++)
        section_release(&c->probes[i]);
    c->count = 0;
}

double bay_length(const course *c, int bay, double sign) {
    double most = -INFINITY;
    for (size_t i = 0; i < c->count; i++)
        most = greater(most, sign * (c->probes[i].bounds[bay + 1] - c->probes[i].bounds[bay]));
    return sign * most;
}

/* A chain can be shorter or longer than its section by about this share. */
static const double LENGTH_SLACK = 0.003;

int course_least_strips(const course *c, const brief *b) {
    const double longest = b->limits.of.max_length > 0 ? b->limits.of.max_length : INFINITY;
    double count = 0;
    for (int bay = 0; bay < c->probes->bay_count; bay++)
        count += greater(1, ceil(bay_length(c, bay, 1) * (1 - LENGTH_SLACK) / longest));
    return (int)lesser(count, 1e6);
}

int course_most_strips(const course *c, const brief *b) {
    double count = 0;
    for (int bay = 0; bay < c->probes->bay_count; bay++)
        count += floor(bay_length(c, bay, -1) * (1 + LENGTH_SLACK) / (b->limits.of.min_length + 1e-30));
    return (int)lesser(count, 1e6);
}
