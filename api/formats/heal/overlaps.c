/* Drops what would be cut twice. Strands are taken in turn, the closed and the long first, and each is peeled
 * from its ends for as long as those before it cover it. So a double is found however either copy is split
 * into entities or segments, and a closed strand is dropped whole or stays whole. */
#include "formats/heal/follow.h"
#include "formats/heal/healer.h"

#include <stdlib.h>

/* Two curves that only taper together, as d = k · xⁿ, part at a slope of n · d / x. So where slope · length
 * is more than this many times the limit, they ran together and then turned apart. */
#define STEEPEST_TAPER 8

/* A strand is no cover for what is less than this many limits further along it, and a closed one is no double
 * unless it is this long. */
#define LEAST_LOOP 8

/* A loop that is drawn twice, or there and back, loses about half its length. */
#define LEAST_SHARE_OF_LOOP 0.45

typedef enum { BY_GROUP, BY_ITSELF, BY_OTHER_GROUPS } cover_kind;

typedef struct {
    healer *heal;
    atlas map;
    bool exact; /* only exact doubles are looked for */
    size_t current;
    double limit;        /* for the current strand */
    LIST(size_t) covers; /* the strands that covered it on the last peel */
    bool from_tip;       /* that peel started at an end of its first cover */
} peeler;

static strand *strand_at(const peeler *peel, size_t index) {
    return &peel->heal->set->strands.items[index];
}

static bool may_cover(const peeler *peel, cover_kind kind, strand_cursor covered, strand_cursor cover) {
    const atlas_segment *segments = peel->map.segments.items;
    const size_t other = segments[cover.segment].strand;
    if (kind != BY_ITSELF)
        return (strand_at(peel, other)->group == strand_at(peel, peel->current)->group) == (kind == BY_GROUP);
    if (other != peel->current || cover.segment >= covered.segment)
        return false;
    /* Near its own way back, a strand is a slot or a tip. */
    return cover.forward ? peel->exact
                         : segments[covered.segment].along - segments[cover.segment + 1].along >
                               LEAST_LOOP * peel->limit;
}

static bool goes_further(walk a, walk b) {
    return b.outcome != WALK_COMPLETE && (a.outcome == WALK_COMPLETE || a.length > b.length);
}

/* The longest walk from `start` along any one cover. *cover stays NO_INDEX where none gets anywhere. */
static bool longest_walk(peeler *peel, cover_kind kind, strand_cursor start, walk *best, size_t *cover) {
    atlas *map = &peel->map;
    const point2 point = cursor_point(map, start);
    *best = (walk){.outcome = WALK_PARTED, .length = peel->limit / 2};
    *cover = NO_INDEX;
    if (!atlas_search(map, strand_at(peel, peel->current)->plane, point, peel->limit))
        return false;
    for (size_t i = 0; i < map->found.count && best->outcome != WALK_COMPLETE && map->work_left >= 0; i++) {
        const atlas_segment *segment = &map->segments.items[map->found.items[i]];
        strand_cursor ways[] = {{map->found.items[i], 0, true}, {map->found.items[i], 0, false}};
        if (!may_cover(peel, kind, start, ways[0]) && !may_cover(peel, kind, start, ways[1]))
            continue;
        const bezier_foot foot = nearest_on(map, segment->curve, point, 0, 1);
        for (size_t way = 0; way < COUNT_OF(ways) && foot.distance <= peel->limit; way++) {
            ways[way].t = foot.t;
            if (!may_cover(peel, kind, start, ways[way]))
                continue;
            const walk tried = follow(map, start, ways[way], peel->limit);
            if (goes_further(tried, *best)) {
                *best = tried;
                *cover = segment->strand;
            }
        }
    }
    return true;
}

static bool is_tip(const peeler *peel, size_t index, point2 point) {
    const strand_set *set = peel->heal->set;
    return !strand_at(peel, index)->closed &&
           fmin(point2_length(strand_end(set, 2 * index).point - point),
                point2_length(strand_end(set, 2 * index + 1).point - point)) <= peel->limit;
}

/* Walks in from one end of the current strand, from one cover to the next. */
static bool peel_end(peeler *peel, cover_kind kind, bool forward, walk *total) {
    const atlas_range range = peel->map.ranges[peel->current];
    const strand_cursor start = {forward ? range.first : range.end - 1, forward ? 0 : 1, forward};
    *total = (walk){.outcome = WALK_PARTED, .reached = start};
    peel->covers.count = 0;
    while (total->outcome != WALK_COMPLETE) {
        walk next;
        size_t cover;
        if (!longest_walk(peel, kind, total->reached, &next, &cover))
            return false;
        if (cover == NO_INDEX)
            break;
        if (peel->covers.count == 0)
            peel->from_tip = is_tip(peel, cover, cursor_point(&peel->map, start));
        if (!list_push(peel->heal->reader, &peel->covers, cover))
            return false;
        next.length += total->length;
        next.distance =
            kind == BY_ITSELF ? next.distance + total->distance : fmax(next.distance, total->distance);
        *total = next;
    }
    return true;
}

static bool is_loop(const peeler *peel) {
    const trail nodes = strand_nodes(peel->heal->set, peel->current);
    return point2_length(trail_end(&nodes) - nodes.items[0].point) <= peel->limit;
}

static bool is_overlap(const peeler *peel, cover_kind kind, walk peeled) {
    const double length = peel->map.ranges[peel->current].length;
    if (peeled.outcome == WALK_COMPLETE)
        return kind != BY_ITSELF &&
               (!is_loop(peel) || length <= peel->limit || length > LEAST_LOOP * peel->limit);
    if (peeled.length == 0 || peeled.distance > peel->limit)
        return false;
    if (is_loop(peel))
        return kind == BY_ITSELF && peeled.length >= LEAST_SHARE_OF_LOOP * length;
    return peeled.outcome == WALK_COVER_ENDED ||
           ((peel->exact || !peel->from_tip) && peeled.slope * peeled.length > STEEPEST_TAPER * peel->limit);
}

/* Whether all that lies ahead of a cursor on its segment is one point. A loop ends where it starts, so its
 * end alone does not tell. */
static bool is_used_up(const peeler *peel, strand_cursor at) {
    const bezier curve = peel->map.segments.items[at.segment].curve;
    const double ahead = at.forward ? 1 - at.t : -at.t;
    for (size_t i = 1; i <= curve.degree; i++) {
        const point2 point = bezier_point(curve, at.t + ahead * (double)i / (double)curve.degree);
        if (point2_length(point - cursor_point(&peel->map, at)) > peel->heal->exact)
            return false;
    }
    return true;
}

/* Cuts the current strand off at a cursor, and keeps what lies ahead of that. */
static void trim(peeler *peel, strand_cursor at) {
    strand *trimmed = strand_at(peel, peel->current);
    atlas_range *range = &peel->map.ranges[peel->current];
    /* What rounding leaves of a segment would point anywhere. */
    if (is_used_up(peel, at) && at.segment != (at.forward ? range->end - 1 : range->first))
        at = (strand_cursor){at.forward ? at.segment + 1 : at.segment - 1, at.forward ? 0 : 1, at.forward};
    const bezier curve = peel->map.segments.items[at.segment].curve;
    const size_t node = (size_t)(curve.nodes - peel->heal->set->nodes.items);
    bezier_trim(curve, at.t, !at.forward);
    trimmed->closed = false;
    if (at.forward) {
        trimmed->count -= node - trimmed->first;
        trimmed->first = node;
        range->first = at.segment;
    } else {
        trimmed->count = node + curve.degree + 1 - trimmed->first;
        range->end = at.segment + 1;
    }
}

/* The covers now stand for what was peeled. */
static void hand_over(peeler *peel, double distance) {
    const strand_drift own = strand_at(peel, peel->current)->drift;
    const strand_drift handed = {
        0, distance > peel->heal->exact ? distance + own.shift + own.cover : own.shift + own.cover,
        own.across};
    for (size_t i = 0; i < peel->covers.count; i++) {
        strand *cover = strand_at(peel, peel->covers.items[i]);
        cover->drift = greater_drift(cover->drift, handed);
    }
}

static bool drop_covered_end(peeler *peel, cover_kind kind, bool forward) {
    walk peeled;
    if (!peel_end(peel, kind, forward, &peeled))
        return false;
    if (!is_overlap(peel, kind, peeled))
        return true;
    hand_over(peel, peeled.distance);
    if (peeled.outcome == WALK_COMPLETE) {
        strand_at(peel, peel->current)->count = 0;
        reader_warn(peel->heal->reader, "Dropped # doubled {curve|curves}, which would be cut twice.", NULL);
    } else {
        trim(peel, peeled.reached);
        reader_warn(peel->heal->reader, "Trimmed # overlapping {end|ends}, which would be cut twice.", NULL);
    }
    return true;
}

static bool warn_of_unlike_double(peeler *peel) {
    walk peeled;
    if (!peel_end(peel, BY_OTHER_GROUPS, true, &peeled))
        return false;
    if (peeled.outcome == WALK_COMPLETE && peeled.length > peel->limit)
        reader_warn(
            peel->heal->reader,
            "Kept # doubled {path that lies|paths that lie} on another of different name, layer or colour.",
            NULL);
    return true;
}

static bool peel_strand(peeler *peel, size_t index, double distance) {
    const strand *current = strand_at(peel, index);
    const double allowed = peel->heal->max_move - current->drift.shift - current->drift.cover;
    peel->current = index;
    peel->limit = fmax(fmin(distance, allowed), peel->heal->exact);
    if (!drop_covered_end(peel, BY_GROUP, true))
        return false;
    if (current->count == 0)
        return true;
    if (!current->closed && !drop_covered_end(peel, BY_GROUP, false))
        return false;
    if (current->count == 0)
        return true;
    if (!peel->exact && peel->heal->group_count > 1 && !warn_of_unlike_double(peel))
        return false;
    return atlas_enter(&peel->map, index) &&
           (current->count == 2 || drop_covered_end(peel, BY_ITSELF, false));
}

typedef struct {
    bool closed;
    double length; /* in whole limits, so that of two copies the first in the file stays */
    size_t index;
} strand_rank;

static int by_rank(const void *left, const void *right) {
    const strand_rank *a = left;
    const strand_rank *b = right;
    if (a->closed != b->closed)
        return a->closed ? -1 : 1;
    if (a->length != b->length)
        return a->length > b->length ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

bool drop_overlaps(healer *heal, double distance) {
    const size_t count = heal->set->strands.count;
    peeler peel = {.heal = heal, .exact = distance <= heal->exact};
    strand_rank *ranks = calloc(count, sizeof *ranks);
    bool ok = atlas_start(&peel.map, heal->reader, heal->set, distance) &&
              (ranks || reader_no_memory(heal->reader));
    for (size_t i = 0; ok && i < count; i++)
        ranks[i] = (strand_rank){strand_at(&peel, i)->closed, round(peel.map.ranges[i].length / distance), i};
    if (ok)
        qsort(ranks, count, sizeof *ranks, by_rank);
    for (size_t i = 0; ok && i < count && peel.map.work_left >= 0; i++)
        ok = peel_strand(&peel, ranks[i].index, distance);
    if (ok && peel.map.work_left < 0 && !peel.exact)
        reader_warn(heal->reader, "Stopped looking for doubled curves: too many cross each other.", NULL);
    atlas_release(&peel.map);
    free(peel.covers.items);
    free(ranks);
    strands_compact(heal->set);
    return ok;
}
