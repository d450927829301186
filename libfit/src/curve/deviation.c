/* Branch and bound. Every part of the path gets an upper bound from its pairing with the pieces, true
 * distances of single points give a lower bound, and parts are halved until the two agree. A pairing bounds
 * the piece between its feet too, so the way back is only measured for what no pairing covered. */
#include "curve/deviation.h"

#include "curve/distance/march.h"
#include "curve/distance/raw.h"

#include <stdlib.h>

/* Upper bounds within this factor, or this distance, of the lower bound are good enough. */
static const double CLOSE_ENOUGH = 1.012, ROUNDING = 3e-14, COARSE_ROUNDING = 9e-13;

/* A gap between covered parts of a piece that is under this share of the deviation is added to it. */
static const double NARROW_GAP = 0.002;

/* Bounds on work: halvings of one pairing, halvings in all before a coarser rounding is accepted, pairings
 * between two looks at the lower bound, and the spans of a piece that coils. */
enum { MAX_DEPTH = 60, PATIENCE = 1000, CHECK_EVERY = 16, MAX_COILING = 100000 };

typedef struct {
    size_t span;
    double low, high;
} cover;

typedef struct {
    span_row path, bare_pieces;
    span_row *source, *goal;
    double lower, upper;
    double gap;    /* the widest that was passed over */
    place reached; /* on the path, where `lower` is */
    cover *covers;
    size_t cover_count, cover_capacity;
    long halvings_done, most_halvings; /* after that many, the bounds stand as they are */
    bool failed;
} search;

/* Returns the array with room for one more item, or NULL after freeing it. */
static void *make_room(void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = 2 * count + 14;
    void *larger = realloc(items, *capacity * size);
    if (!larger)
        free(items);
    return larger;
}

/* Next to a near cusp the path's own rounding is larger, and no halving gets below it. */
static bool is_settled(const search *s, double bound) {
    return bound <= CLOSE_ENOUGH * s->lower + (s->halvings_done < PATIENCE ? ROUNDING : COARSE_ROUNDING);
}

/* Whether the piece between two parameters can be passed over; it is if they are in reverse order. */
static bool pass_over(search *s, const span *g, double from, double to) {
    const double length = span_length(g, from, to);
    if (length > NARROW_GAP * s->lower + ROUNDING / 2)
        return false;
    s->gap = greater(s->gap, length);
    return true;
}

static void add_cover(search *s, const pairing *m) {
    const cover next = {m->goal, lesser(m->feet[0], m->feet[1]), greater(m->feet[0], m->feet[1])};
    cover *last = s->cover_count ? s->covers + s->cover_count - 1 : NULL;
    if (last && last->span == next.span &&
        pass_over(s, s->bare_pieces.spans + next.span, lesser(last->high, next.high),
                  greater(last->low, next.low))) {
        *last = (cover){next.span, lesser(last->low, next.low), greater(last->high, next.high)};
        return;
    }
    s->covers = make_room(s->covers, s->cover_count, &s->cover_capacity, sizeof *s->covers);
    if (s->covers)
        s->covers[s->cover_count++] = next;
    else
        s->failed = true, s->cover_count = s->cover_capacity = 0;
}

/* The true distance of one point of the source, unless it is far below the lower bound. */
static double probe(search *s, place from, place *nearest) {
    const span *g = s->source->spans + from.span;
    const double distance =
        span_row_nearest(s->goal, polynomial_at(g->powers, g->degree, from.v), s->lower / 4, nearest);
    if (distance > s->lower)
        s->lower = distance, s->reached = s->source == &s->path ? from : *nearest;
    return distance;
}

static void settle(search *s, const pairing *m, double near, int depth);

static void settle_range(search *s, size_t index, double from, double to, place across, int depth) {
    march walker = march_start(s->source, s->goal, across);
    march_along(&walker, index, from, to);
    for (pairing next; march_next(&walker, s->lower, &next);)
        settle(s, &next, next.goal == across.span ? across.v : NAN, depth);
}

/* `near` is where the pairing's feet were sought from. */
static void settle(search *s, const pairing *m, double near, int depth) {
    place across = {m->goal, near}, nearest;
    if (!is_settled(s, m->bound) && m->worst > 1.002 * s->lower &&
        probe(s, (place){m->source, m->at}, &nearest) < 0.999 * m->worst)
        across = nearest;
    const double middle = (m->from + m->to) / 2;
    if (!is_settled(s, m->bound) && depth < MAX_DEPTH && m->from < middle && middle < m->to &&
        s->halvings_done++ < s->most_halvings) {
        settle_range(s, m->source, m->from, middle, across, depth + 1);
        settle_range(s, m->source, middle, m->to, across, depth + 1);
        return;
    }
    s->upper = greater(s->upper, m->bound);
    if (m->covers && s->source == &s->path)
        add_cover(s, m);
}

/* Pairs the whole path before halving anything, so that the lower bound starts near its final value. A march
 * that seems to have lost the pieces, as it may at a sharp corner, is put back. */
static void measure_path(search *s) {
    s->source = &s->path, s->goal = &s->bare_pieces;
    pairing *pairings = NULL;
    size_t count = 0, capacity = 0, worst = 0, checked = 0;
    place nearest;
    march walker = march_start(s->source, s->goal, (place){0, NAN});
    for (size_t i = 0; i < s->path.count; i++) {
        const span *g = s->path.spans + i;
        if (count >= checked + CHECK_EVERY && pairings[count - 1].worst > 2 * s->lower + ROUNDING) {
            probe(s, (place){i, g->low}, &nearest);
            walker = march_start(s->source, s->goal, (place){nearest.span, NAN});
            checked = count;
        }
        march_along(&walker, i, g->low, g->high);
        while ((pairings = make_room(pairings, count, &capacity, sizeof *pairings)) &&
               march_next(&walker, 0, pairings + count)) {
            worst = pairings[count].worst > pairings[worst].worst ? count : worst;
            count++;
        }
        if (!pairings)
            break;
    }
    s->failed = !pairings || !count;
    if (!s->failed)
        probe(s, (place){pairings[worst].source, pairings[worst].at}, &nearest);
    for (size_t i = 0; !s->failed && i < count; i++)
        settle(s, pairings + i, NAN, 0);
    free(pairings);
}

static int by_start(const void *first, const void *second) {
    const cover *a = first, *b = second;
    return a->span != b->span ? order_of(a->span, b->span) : order_of(a->low, b->low);
}

static void measure_gap(search *s, size_t index, double from, double to) {
    const span *g = s->bare_pieces.spans + index;
    const bool beside_cover = to - from < g->high - g->low;
    if (s->failed || (beside_cover && pass_over(s, g, from, to)))
        return;
    s->failed = !span_row_index(&s->path);
    if (s->failed)
        return;
    place nearest;
    probe(s, (place){index, (from + to) / 2}, &nearest);
    settle_range(s, index, from, to, (place){nearest.span, NAN}, 0);
}

static void measure_uncovered_pieces(search *s) {
    s->source = &s->bare_pieces, s->goal = &s->path;
    bool sorted = true;
    for (size_t i = 1; i < s->cover_count; i++)
        sorted &= by_start(s->covers + i - 1, s->covers + i) <= 0;
    if (!sorted)
        qsort(s->covers, s->cover_count, sizeof *s->covers, by_start);
    for (size_t i = 0, next = 0; i < s->bare_pieces.count; i++) {
        double covered = -1;
        for (; next < s->cover_count && s->covers[next].span == i; next++) {
            measure_gap(s, i, covered, s->covers[next].low);
            covered = greater(covered, s->covers[next].high);
        }
        measure_gap(s, i, covered, 1);
    }
}

/* For pieces that coil too often to follow: every point is this near to every other. */
static double crude_bound(const path *p, double from, double to, const bare_piece *bare_pieces,
                          size_t count) {
    const vec centre = path_beside(p, (from + to) / 2, 1).point;
    double reach = 0;
    for (size_t i = 0; i < count; i++)
        reach = greater(reach, vec_length(bare_pieces[i].middle - centre) + fabs(bare_pieces[i].length) / 2);
    return reach + (to - from) / 2;
}

deviation deviation_of(const path *p, double from, double to, const bare_piece *bare_pieces, size_t count) {
    double spans = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        spans += piece_polynomial_count(bare_pieces + i);
        size += vec_square(bare_pieces[i].middle) + bare_pieces[i].length * bare_pieces[i].length +
                fabs(bare_pieces[i].angle);
    }
    deviation found = {INFINITY, from};
    if (!(size < 1e60) || isnan(spans))
        return found;
    if (spans > MAX_COILING + 64.0 * count)
        return (deviation){crude_bound(p, from, to, bare_pieces, count), from};
    search s = {0};
    s.failed = !span_row_of_path(&s.path, p, from, to) ||
               !span_row_of_pieces(&s.bare_pieces, bare_pieces, count) || !span_row_index(&s.bare_pieces);
    s.most_halvings = 200000 + 64 * (long)(s.path.count + s.bare_pieces.count);
    if (!s.failed)
        measure_path(&s);
    if (!s.failed)
        measure_uncovered_pieces(&s);
    if (!s.failed) {
        found = (deviation){s.upper + s.gap + ROUNDING, path_place(p, from, to, s.reached)};
        include_raw_samples(&found, p, from, to, &s.bare_pieces);
    }
    span_row_release(&s.path);
    span_row_release(&s.bare_pieces);
    free(s.covers);
    return found;
}
