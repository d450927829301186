/* Gathers the ends of strands that lie together, in linear time. */
#ifndef API_FORMATS_HEAL_JUNCTIONS_H
#define API_FORMATS_HEAL_JUNCTIONS_H

#include "formats/common/names.h"
#include "formats/heal/strands.h"

/* One end of a strand. The ends of a junction form a list, from the first on. */
typedef struct {
    point3 point;
    size_t group;
    size_t first;   /* end of its junction */
    size_t next;    /* or NO_INDEX */
    size_t members; /* of its junction, kept at the first end; 0 at the others, and for a closed strand */
} junction_end;

/* Both ends of every strand, each alone, in memory to free(). NULL with the error set. */
junction_end *junctions_new(file_reader *input, const strand_set *set);

/* Each end that is still alone joins the first such end of its group within `gap`. All points lie within 1e15
 * gaps of each other. */
bool junctions_gather(file_reader *input, junction_end *ends, size_t count, double gap);

/* The other end in a junction of two, or else NO_INDEX. */
static inline size_t junction_partner(const junction_end *ends, size_t end) {
    const size_t first = ends[end].first;
    return ends[first].members != 2 ? NO_INDEX : first == end ? ends[first].next : first;
}

static inline double junction_distance(const junction_end *ends, size_t a, size_t b) {
    return point3_distance(ends[a].point, ends[b].point);
}

#endif
