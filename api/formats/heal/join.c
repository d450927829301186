#include "formats/heal/join.h"

#include "formats/heal/weld.h"

#include <stdlib.h>

typedef struct {
    healer *heal;
    const size_t *partners;
    const junction_end *junctions;
    strand_set paths; /* the last is being built, and is `path` until it is whole */
    strand path;
} joiner;

static trail path_nodes(const joiner *build) {
    return (trail){build->paths.nodes.items + build->path.first, build->paths.nodes.count - build->path.first,
                   0};
}

/* Empties the strand. Where the weld leaves a gap, its first node ends a line across that. */
static bool append_strand(joiner *build, size_t entry) {
    strand *member = &build->heal->set->strands.items[entry / 2];
    trail nodes = strand_nodes(build->heal->set, entry / 2);
    trail *all = &build->paths.nodes;
    if (entry % 2)
        trail_reverse(&nodes);
    member->count = 0;
    build->path.drift = greater_drift(build->path.drift, member->drift);
    if (!same_colour(build->path.style.colour, member->style.colour))
        build->path.style.colour = (pen_colour){0};

    size_t skipped = 0;
    if (all->count > build->path.first) {
        if (!weld(build->heal, trail_last(all), nodes.items, &build->path.drift))
            return false;
        skipped = trail_end(all) == nodes.items[0].point ? 1 : 0;
    }
    for (size_t i = skipped; i < nodes.count; i++)
        if (!list_push(build->heal->reader, all, nodes.items[i]))
            return false;
    return true;
}

/* The end at which the path through a strand starts, when it runs the way that strand does. */
static size_t path_start(const joiner *build, size_t member) {
    size_t start = 2 * member;
    while (build->partners[start] != NO_INDEX) {
        start = build->partners[start] ^ 1;
        if (start == 2 * member)
            break;
    }
    return start;
}

/* A path that gets hardly further than its two ends are apart is a speck, not a loop. */
static bool close_loop(joiner *build) {
    const trail nodes = path_nodes(build);
    const double width =
        build->heal->mending ? cabs(trail_end(&nodes) - nodes.items[0].point) : build->heal->gap;
    if (nodes.count <= 2 || trail_reach(&nodes) <= 2 * width)
        return true;
    build->path.closed = true;
    if (!weld(build->heal, nodes.items + nodes.count - 1, nodes.items, &build->path.drift))
        return false;
    const trail_node start = nodes.items[0];
    return trail_end(&nodes) == start.point || list_push(build->heal->reader, &build->paths.nodes, start);
}

static bool add_path(joiner *build, size_t earliest) {
    build->path = build->heal->set->strands.items[earliest];
    build->path.first = build->paths.nodes.count;
    const size_t start = path_start(build, earliest);
    size_t entry = start;
    size_t last;
    do {
        if (!append_strand(build, entry))
            return false;
        last = entry ^ 1;
        entry = build->partners[last];
    } while (entry != NO_INDEX && entry != start);

    const junction_end *junctions = build->junctions;
    const bool returns = entry == start || (junctions && junctions[last].first == junctions[start].first);
    if (returns && !close_loop(build))
        return false;
    build->path.count = path_nodes(build).count;
    return list_push(build->heal->reader, &build->paths.strands, build->path);
}

static bool has_partners(const size_t *partners, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (partners[i] != NO_INDEX)
            return true;
    return false;
}

bool join_strands(healer *heal, const size_t *partners, const junction_end *junctions) {
    strand_set *set = heal->set;
    if (!junctions && !has_partners(partners, 2 * set->strands.count))
        return true;
    joiner build = {.heal = heal, .partners = partners, .junctions = junctions};
    bool ok = true;
    for (size_t i = 0; ok && i < set->strands.count; i++)
        ok = set->strands.items[i].count == 0 || add_path(&build, i);
    free(set->nodes.items);
    free(set->strands.items);
    set->nodes = build.paths.nodes;
    set->strands = build.paths.strands;
    return ok;
}
