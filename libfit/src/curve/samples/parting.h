/* Jittered points, parted at breaks into the fewest lines and arcs that explain them. */
#ifndef FIT_PARTING_H
#define FIT_PARTING_H

#include "curve/samples/jitter.h"
#include "curve/samples/stretch.h"

/* In standard deviations: a point this far from a chord stands out from the jitter. */
#define PROMINENT 4.0

/* Each break knows how many points on the next one is, and how many back the one before. */
typedef struct {
    long ahead, behind; /* 0 at a point that is no break, and beyond an open end */
    bool fixed;
} break_link;

typedef struct {
    const sample_list *samples;
    corner_rules rules;
    scatter errors;
    break_link *links;
} parting;

static inline break_link *link_at(const parting *parts, long i) {
    return parts->links + sample_index(parts->samples, i);
}

/* Links the breaks. On entry the links are zero but for `fixed`, which an open list's ends must be. */
void part_into_stretches(const parting *parts);

#endif
