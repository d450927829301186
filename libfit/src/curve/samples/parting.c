/* Breaks are laid generously, and then moved and dropped for as long as that lowers χ² and their price. */
#include "curve/samples/parting.h"

/* In χ²: what a break must explain. It was chosen on the seeded designs of the tests. */
static const double BREAK_PRICE = 12;

/* The first breaks are at most BLOCK points apart, which keeps the time linear. */
enum { BLOCK = 256, ROUNDS = 12, MOVES = 6 };

static void join(const parting *parts, long first, long last) {
    link_at(parts, first)->ahead = last - first;
    link_at(parts, last)->behind = last - first;
}

static double cost_of(const parting *parts, long first, long last) {
    return stretch_fit_to(parts->samples, first, last, parts->errors).cost;
}

static double distance_to_chord(vec point, vec start, vec end) {
    const double share = clamp(vec_dot(point - start, end - start) / vec_square(end - start), 0, 1);
    return vec_length(point - start - share * (end - start));
}

/* Douglas and Peucker's method: a break at the point furthest from the chord, and so on in each part. */
static void split(const parting *parts, long first, long last) {
    const sample_list *samples = parts->samples;
    long chosen = first;
    double furthest = PROMINENT * parts->rules.jitter;
    if (last - first > BLOCK || (samples->closed && last - first > ((long)samples->count + 1) / 2)) {
        chosen = (first + last) / 2;
    } else {
        for (long i = first + 1; i < last; i++) {
            const double distance =
                distance_to_chord(sample_at(samples, i), sample_at(samples, first), sample_at(samples, last));
            if (distance > furthest) {
                furthest = distance;
                chosen = i;
            }
        }
    }
    if (chosen == first) {
        join(parts, first, last);
        return;
    }
    split(parts, first, chosen);
    split(parts, chosen, last);
}

static void lay_first_breaks(const parting *parts) {
    const long count = (long)parts->samples->count;
    long start = 0;
    while (start < count && !parts->links[start].fixed)
        start++;
    if (start == count)
        start = 0;
    const long end = parts->samples->closed ? start + count : count - 1;
    for (long first = start, last = start + 1; last <= end; last++) {
        if (last == end || link_at(parts, last)->fixed) {
            split(parts, first, last);
            first = last;
        }
    }
}

/* Walks a break between `first` and `last` downhill from `*place`, and returns the cost of its two sides. */
static double best_place(const parting *parts, long first, long last, long *place) {
    static const int steps[] = {-1, 1, -3, 3};
    double least = cost_of(parts, first, *place) + cost_of(parts, *place, last);
    for (int move = 0; move < MOVES; move++) {
        const long from = *place;
        for (size_t k = 0; k < sizeof steps / sizeof *steps && *place == from; k++) {
            const long tried = from + steps[k];
            if (tried <= first || tried >= last)
                continue;
            const double cost = cost_of(parts, first, tried) + cost_of(parts, tried, last);
            if (cost < least) {
                least = cost;
                *place = tried;
            }
        }
        if (*place == from)
            break;
    }
    return least;
}

static void put_break(const parting *parts, long first, long place, long last) {
    join(parts, first, place);
    join(parts, place, last);
}

/* Tries one break in place of those at `place` and `second`, between which a short arc may hide a corner. */
static bool fuse_breaks(const parting *parts, long first, long place, long second, double cost) {
    const long last = second + link_at(parts, second)->ahead;
    if (link_at(parts, second)->fixed || last - first >= (long)parts->samples->count)
        return false;
    long middle = (place + second) / 2;
    if (!(best_place(parts, first, last, &middle) < cost + cost_of(parts, second, last) + BREAK_PRICE))
        return false;
    *link_at(parts, place) = (break_link){0};
    *link_at(parts, second) = (break_link){0};
    put_break(parts, first, middle, last);
    return true;
}

/* Moves the break at i, drops it, or fuses it with the next. Returns whether the breaks are fewer. */
static bool improve_break(const parting *parts, long i, bool may_fuse) {
    break_link *link = link_at(parts, i);
    const long first = i - link->behind;
    const long last = i + link->ahead;
    long place = i;
    const double cost = best_place(parts, first, last, &place);
    *link = (break_link){0};
    if (last - first < (long)parts->samples->count && cost_of(parts, first, last) <= cost + BREAK_PRICE) {
        join(parts, first, last);
        return true;
    }
    put_break(parts, first, place, last);
    return may_fuse && fuse_breaks(parts, first, place, last, cost);
}

/* A round passes over the break after one that it drops, so that stretches double and do not creep. */
static bool improve_breaks(const parting *parts, bool may_fuse) {
    bool fewer = false;
    for (long i = 0; i < (long)parts->samples->count; i++) {
        const break_link link = parts->links[i];
        if (link.fixed || !link.ahead)
            continue;
        const bool dropped = improve_break(parts, i, may_fuse);
        fewer |= dropped;
        i += dropped ? link.ahead : link.ahead - 1;
    }
    return fewer;
}

void part_into_stretches(const parting *parts) {
    lay_first_breaks(parts);
    for (int stage = 0; stage < 2; stage++)
        for (int round = 0; round < ROUNDS && improve_breaks(parts, stage == 1); round++)
            continue;
}
