#include "formats/heal/strands.h"

#include "formats/common/plane.h"

#include <stdlib.h>

/* Relative steps add up their rounding, and a closing chord that short would point anywhere. */
static bool close_last(file_reader *input, trail *nodes, const trail *trace) {
    const trail_node start = trace->items[0];
    trail_node *end = trail_last(nodes);
    if (point3_distance(node_in_space(*end), node_in_space(start)) >
        trail_rounding(trace) * sqrt((double)trace->count))
        return list_push(input, nodes, start);
    *end = start;
    return true;
}

bool strands_add(file_reader *input, strand_set *set, const trail *trace, bool closed) {
    bool drawn;
    bool ok = trail_check(input, trace, &drawn);
    if (!ok || !drawn)
        return ok;
    strand added = {.first = set->nodes.count, .line = input->line, .style = set->style, .closed = closed};
    for (size_t i = 0; ok && i < trace->count; i++)
        ok = list_push(input, &set->nodes, trace->items[i]);
    ok = ok && (!closed || close_last(input, &set->nodes, trace));
    added.count = set->nodes.count - added.first;
    return ok && list_push(input, &set->strands, added);
}

void strands_compact(strand_set *set) {
    size_t kept = 0;
    for (size_t i = 0; i < set->strands.count; i++)
        if (set->strands.items[i].count)
            set->strands.items[kept++] = set->strands.items[i];
    set->strands.count = kept;
}

void strands_release(strand_set *set) {
    free(set->nodes.items);
    free(set->strands.items);
    free(set->planes.items);
    *set = (strand_set){0};
}

double strands_size(const strand_set *set) {
    point3 low = {INFINITY, INFINITY, INFINITY};
    point3 high = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < set->nodes.count; i++) {
        const point3 p = node_in_space(set->nodes.items[i]);
        low = (point3){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
        high = (point3){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
    }
    return point3_distance(high, low);
}

bool strands_emit(file_reader *input, const strand_set *set) {
    for (size_t i = 0; i < set->strands.count; i++) {
        const strand *emitted = &set->strands.items[i];
        const trail nodes = strand_nodes(set, i);
        const double moved = emitted->drift.shift + emitted->drift.cover;
        const drawing_path path = {
            .name = emitted->style.name,
            .layer = emitted->style.layer,
            .colour = emitted->style.colour,
            .layer_colour = emitted->style.layer_colour,
            .plane = set->planes.count ? set->planes.items[emitted->plane] : GROUND_PLANE,
            .drift = {moved > trail_rounding(&nodes) ? moved : 0, emitted->drift.across},
        };
        input->line = emitted->line;
        if (!trail_emit(input, &nodes, emitted->closed, path))
            return false;
    }
    return true;
}
