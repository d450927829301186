#include "formats/heal/chain.h"

#include "formats/heal/weld.h"

#include <stdlib.h>

typedef struct {
    healer *heal;
    const size_t *partners;
    const junction_end *junctions;
    strand_set chains; /* the last is being built, and is `chain` until it is whole */
    strand chain;
} chainer;

static outline chain_nodes(const chainer *build) {
    return (outline){build->chains.nodes.items + build->chain.first,
                     build->chains.nodes.count - build->chain.first, 0};
}

/* Empties the strand. Where the weld leaves a gap, its first node ends a line across that. */
static bool append_strand(chainer *build, size_t entry) {
    strand *member = &build->heal->set->strands.items[entry / 2];
    outline nodes = strand_nodes(build->heal->set, entry / 2);
    outline *all = &build->chains.nodes;
    if (entry % 2)
        outline_reverse(&nodes);
    member->count = 0;
    build->chain.drift = greater_drift(build->chain.drift, member->drift);
    if (!same_colour(build->chain.style.colour, member->style.colour))
        build->chain.style.colour = (pen_colour){0};

    size_t skipped = 0;
    if (all->count > build->chain.first) {
        if (!weld(build->heal, outline_last(all), nodes.items, &build->chain.drift))
            return false;
        skipped = outline_end(all) == nodes.items[0].point ? 1 : 0;
    }
    for (size_t i = skipped; i < nodes.count; i++)
        if (!list_push(build->heal->reader, all, nodes.items[i]))
            return false;
    return true;
}

/* The end at which the chain through a strand starts, when it runs the way that strand does. */
static size_t chain_start(const chainer *build, size_t member) {
    size_t start = 2 * member;
    while (build->partners[start] != NO_INDEX) {
        start = build->partners[start] ^ 1;
        if (start == 2 * member)
            break;
    }
    return start;
}

/* A chain that gets hardly further than its two ends are apart is a speck, not a loop. */
static bool close_loop(chainer *build) {
    const outline nodes = chain_nodes(build);
    const double width =
        build->heal->mending ? cabs(outline_end(&nodes) - nodes.items[0].point) : build->heal->gap;
    if (nodes.count <= 2 || outline_reach(&nodes) <= 2 * width)
        return true;
    build->chain.closed = true;
    if (!weld(build->heal, nodes.items + nodes.count - 1, nodes.items, &build->chain.drift))
        return false;
    const outline_node start = nodes.items[0];
    return outline_end(&nodes) == start.point || list_push(build->heal->reader, &build->chains.nodes, start);
}

static bool add_chain(chainer *build, size_t earliest) {
    build->chain = build->heal->set->strands.items[earliest];
    build->chain.first = build->chains.nodes.count;
    const size_t start = chain_start(build, earliest);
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
    build->chain.count = chain_nodes(build).count;
    return list_push(build->heal->reader, &build->chains.strands, build->chain);
}

static bool has_partners(const size_t *partners, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (partners[i] != NO_INDEX)
            return true;
    return false;
}

bool chain_strands(healer *heal, const size_t *partners, const junction_end *junctions) {
    strand_set *set = heal->set;
    if (!junctions && !has_partners(partners, 2 * set->strands.count))
        return true;
    chainer build = {.heal = heal, .partners = partners, .junctions = junctions};
    bool ok = true;
    for (size_t i = 0; ok && i < set->strands.count; i++)
        ok = set->strands.items[i].count == 0 || add_chain(&build, i);
    free(set->nodes.items);
    free(set->strands.items);
    set->nodes = build.chains.nodes;
    set->strands = build.chains.strands;
    return ok;
}
