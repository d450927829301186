/* A drawing between reading and healing. A strand is a connected curve: at first one entity or subpath, and
 * in the end a path. */
#ifndef API_FORMATS_HEAL_STRANDS_H
#define API_FORMATS_HEAL_STRANDS_H

#include "formats/common/trail.h"

/* The strings are the reader's, and last until the strands are paths. */
typedef struct {
    const char *name, *layer;
    pen_colour colour, layer_colour;
} strand_style;

/* How far a strand is from the file as drawn. The first two add up. */
typedef struct {
    double shift;  /* of its own ends, to close gaps */
    double cover;  /* to the doubles that it stands for */
    double across; /* to its plane */
} strand_drift;

typedef struct {
    size_t first, count; /* of the nodes; a count of 0 once it is dropped */
    size_t line;
    strand_style style;
    size_t plane; /* among those of its drawing */
    size_t group; /* only strands of one group are joined or count as doubles */
    strand_drift drift;
    bool closed; /* then its last node repeats its first */
} strand;

/* In the file's order. Starts zeroed. */
typedef struct {
    trail nodes;
    LIST(strand) strands;
    LIST(surface_plane) planes;
    strand_style style; /* of those that are added next */
} strand_set;

/* Copies the trace, or counts it as having no length. */
bool strands_add(file_reader *input, strand_set *set, const trail *trace, bool closed);

/* Takes out the strands that were dropped. */
void strands_compact(strand_set *set);

void strands_release(strand_set *set);

/* The diagonal of the box round all nodes. */
double strands_size(const strand_set *set);

/* Adds each strand to the drawing as a path. */
bool strands_emit(file_reader *input, const strand_set *set);

static inline trail strand_nodes(const strand_set *set, size_t index) {
    const strand *which = &set->strands.items[index];
    return (trail){set->nodes.items + which->first, which->count, 0};
}

/* Strand i has the ends 2i, its start, and 2i + 1. */
static inline trail_node strand_end(const strand_set *set, size_t end) {
    const trail nodes = strand_nodes(set, end / 2);
    return nodes.items[end % 2 ? nodes.count - 1 : 0];
}

static inline strand_drift greater_drift(strand_drift a, strand_drift b) {
    return (strand_drift){fmax(a.shift, b.shift), fmax(a.cover, b.cover), fmax(a.across, b.across)};
}

#endif
