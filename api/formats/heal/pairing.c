/* Decides which end of a strand goes on into which. */
#include "formats/heal/join.h"

#include <stdlib.h>

/* The cosine of 30°. A curve that turns less at a junction runs through it, even if it is flattened to twelve
 * chords a circle. Strands that leave a point less far apart form a fold. */
#define ALIGNED 0.866

/* A direction is taken over this many gaps, since over less it may be rounding alone. */
#define DIRECTION_GAPS 4

/* Pairs are looked for within the gap halved this often, then twice that, and so on. So the nearest are found
 * first, and segments far shorter than the gap stay in their order. */
enum { HALVINGS = 10 };

/* Where more ends meet, as in the middle of a fan, a smooth pair is chance. */
enum { MAX_JUNCTION_SIZE = 12 };

typedef struct {
    healer *heal;
    size_t count;
    junction_end *ends;
    size_t *partners;
} pairing;

static bool pairing_start(pairing *pairs, healer *heal) {
    *pairs = (pairing){heal, 2 * heal->set->strands.count, junctions_new(heal->reader, heal->set), NULL};
    pairs->partners = calloc(pairs->count + 1, sizeof *pairs->partners);
    if (!pairs->ends || !pairs->partners)
        return reader_no_memory(heal->reader);
    for (size_t i = 0; i < pairs->count; i++)
        pairs->partners[i] = NO_INDEX;
    return true;
}

static void pairing_release(pairing *pairs) {
    free(pairs->ends);
    free(pairs->partners);
}

static void pair_up(pairing *pairs, size_t a, size_t b) {
    pairs->partners[a] = b;
    pairs->partners[b] = a;
}

point2 leaving_direction(const healer *heal, size_t end) {
    const trail nodes = strand_nodes(heal->set, end / 2);
    const point2 origin = strand_end(heal->set, end).point;
    const double reach = DIRECTION_GAPS * heal->gap;
    point2 offset = 0;
    for (size_t i = 1; i < nodes.count && point2_length(offset) < reach; i++)
        offset = nodes.items[end % 2 ? nodes.count - 1 - i : i].point - origin;
    return offset == 0 ? 0 : offset / point2_length(offset);
}

/* 1 where a curve through both ends runs straight on, and −1 where it turns right back. */
static double straightness(const healer *heal, size_t a, size_t b) {
    return -point2_dot(leaving_direction(heal, a), leaving_direction(heal, b));
}

static bool is_short(const healer *heal, size_t end) {
    const trail nodes = strand_nodes(heal->set, end / 2);
    return trail_reach(&nodes) <= 2 * heal->gap;
}

bool join_touching(healer *heal) {
    pairing pairs;
    bool ok = pairing_start(&pairs, heal) &&
              junctions_gather(heal->reader, pairs.ends, pairs.count, heal->exact) &&
              junctions_gather(heal->reader, pairs.ends, pairs.count, heal->gap);
    for (size_t i = 0; ok && i < pairs.count; i++)
        pairs.partners[i] = junction_partner(pairs.ends, i);
    ok = ok && join_strands(heal, pairs.partners, pairs.ends);
    pairing_release(&pairs);
    return ok;
}

/* Whether a and b, the nearest of the ends in a `crowd` within the gap, are two arms of an inexact junction.
 * Then which two are nearest is chance. */
static bool are_arms(const healer *heal, const junction_end *crowds, size_t a, size_t b) {
    const size_t first = crowds[a].first;
    if (crowds[first].members < 3 || crowds[first].members > MAX_JUNCTION_SIZE || crowds[b].first != first)
        return false;
    size_t other = first;
    for (size_t end = first; end != NO_INDEX; end = crowds[end].next) {
        if (is_short(heal, end))
            return false;
        other = end != a && end != b ? end : other;
    }
    if (junction_distance(crowds, a, b) > heal->exact)
        return true;
    return crowds[first].members == 3 && straightness(heal, a, b) < ALIGNED &&
           fmax(straightness(heal, a, other), straightness(heal, b, other)) >= ALIGNED;
}

/* An end that is alone even within the gap is left out, to save looking for its pair again and again. */
static bool gather_nearest_first(pairing *pairs, const junction_end *crowds) {
    const healer *heal = pairs->heal;
    bool ok = true;
    for (size_t i = 0; i < pairs->count; i++)
        if (pairs->ends[i].members == 1 && crowds[i].members == 1)
            pairs->ends[i].members = 0;
    for (int halvings = HALVINGS; ok && halvings >= 0; halvings--)
        if (ldexp(heal->gap, -halvings) > heal->exact)
            ok = junctions_gather(heal->reader, pairs->ends, pairs->count, ldexp(heal->gap, -halvings));
    return ok;
}

bool join_pairs(healer *heal, pair_kind kind) {
    pairing pairs;
    junction_end *crowds = junctions_new(heal->reader, heal->set);
    bool ok = pairing_start(&pairs, heal) && crowds &&
              junctions_gather(heal->reader, crowds, pairs.count, heal->gap) &&
              junctions_gather(heal->reader, pairs.ends, pairs.count, heal->exact) &&
              (kind == EXACT_PAIRS || gather_nearest_first(&pairs, crowds));
    for (size_t a = 0; ok && a < pairs.count; a++) {
        const size_t b = pairs.ends[a].next;
        if (pairs.ends[a].members == 2 && (kind == FOLDS || straightness(heal, a, b) > -ALIGNED) &&
            !are_arms(heal, crowds, a, b))
            pair_up(&pairs, a, b);
    }
    free(crowds);
    ok = ok && join_strands(heal, pairs.partners, NULL);
    pairing_release(&pairs);
    return ok;
}

static bool may_pair(const pairing *pairs, size_t a, size_t b) {
    return pairs->partners[a] == NO_INDEX && pairs->partners[b] == NO_INDEX &&
           junction_distance(pairs->ends, a, b) <= pairs->heal->gap;
}

/* Pairs the two free ends of a junction that run on straightest, if that is at least `least`. */
static bool pair_straightest(pairing *pairs, size_t first, double least) {
    size_t best[2] = {NO_INDEX, NO_INDEX};
    for (size_t a = first; a != NO_INDEX; a = pairs->ends[a].next) {
        for (size_t b = pairs->ends[a].next; b != NO_INDEX; b = pairs->ends[b].next) {
            const double measure = may_pair(pairs, a, b) ? straightness(pairs->heal, a, b) : NAN;
            if (measure >= least) {
                least = measure;
                best[0] = a;
                best[1] = b;
            }
        }
    }
    if (best[0] != NO_INDEX)
        pair_up(pairs, best[0], best[1]);
    return best[0] != NO_INDEX;
}

static void resolve_junction(pairing *pairs, size_t first) {
    size_t arms = pairs->ends[first].members;
    for (size_t end = first; end != NO_INDEX; end = pairs->ends[end].next) {
        if (pairs->ends[end ^ 1].first == first && may_pair(pairs, end, end ^ 1) &&
            !is_short(pairs->heal, end)) {
            pair_up(pairs, end, end ^ 1);
            arms -= 2;
        }
    }
    if (pairs->ends[first].members > MAX_JUNCTION_SIZE)
        return;
    if (arms == 2)
        pair_straightest(pairs, first, -INFINITY);
    else
        while (pair_straightest(pairs, first, ALIGNED))
            reader_warn(pairs->heal->reader,
                        "Ran smoothly through # {junction|junctions} of three or more ends.", NULL);
}

bool join_through_junctions(healer *heal) {
    pairing pairs;
    bool ok =
        pairing_start(&pairs, heal) && junctions_gather(heal->reader, pairs.ends, pairs.count, heal->gap);
    for (size_t first = 0; ok && first < pairs.count; first++)
        if (pairs.ends[first].members > 1)
            resolve_junction(&pairs, first);
    ok = ok && join_strands(heal, pairs.partners, NULL);
    pairing_release(&pairs);
    return ok;
}
