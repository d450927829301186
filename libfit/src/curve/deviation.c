/* Branch and bound. Every part of the path gets an upper bound from its pairing with the pieces, true
 * distances of single points give a lower bound, and parts are halved until the two agree. A pairing bounds
 * the piece between its feet too, so the way back is only measured for what no pairing covered. */
#include "curve/deviation.h"

#include "curve/distance/march.h"
#include "curve/distance/raw.h"

#include <stdlib.h>

/* Upper bounds within this factor, or this distance, of the lower bound are good enough. */
static const double CLOSE_ENOUGH = 1.012;
static const double ROUNDING = 3e-14;
static const double COARSE_ROUNDING = 9e-13;

/* A gap between covered parts of a piece that is under this share of the deviation is added to it. */
static const double NARROW_GAP = 0.002;

/* The share of an expected deviation that the pieces may be traced wrong by, and the largest share of the
 * deviation found that this may then be. */
static const double EXPECTED_SHARE = 3e-4;
static const double LARGEST_SHARE = 1e-3;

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
} deviation_search;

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
static bool is_settled(const deviation_search *search, double bound) {
    return bound <=
           CLOSE_ENOUGH * search->lower + (search->halvings_done < PATIENCE ? ROUNDING : COARSE_ROUNDING);
}

/* Whether the piece between two parameters can be passed over; it is if they are in reverse order. */
static bool pass_over(deviation_search *search, const polynomial_span *span, double from, double to) {
    const double length = span_length(span, from, to);
    if (length > NARROW_GAP * search->lower + ROUNDING / 2)
        return false;
    search->gap = greater(search->gap, length);
    return true;
}

static void add_cover(deviation_search *search, const foot_pairing *pairing) {
    const cover next = {pairing->goal, lesser(pairing->feet[0], pairing->feet[1]),
                        greater(pairing->feet[0], pairing->feet[1])};
    cover *last = search->cover_count ? search->covers + search->cover_count - 1 : NULL;
    if (last && last->span == next.span &&
        pass_over(search, search->bare_pieces.spans + next.span, lesser(last->high, next.high),
                  greater(last->low, next.low))) {
        *last = (cover){next.span, lesser(last->low, next.low), greater(last->high, next.high)};
        return;
    }
    search->covers =
        make_room(search->covers, search->cover_count, &search->cover_capacity, sizeof *search->covers);
    if (search->covers)
        search->covers[search->cover_count++] = next;
    else {
        search->failed = true;
        search->cover_count = search->cover_capacity = 0;
    }
}

/* The true distance of one point of the source, unless it is far below the lower bound. */
static double probe(deviation_search *search, place from, place *nearest) {
    const polynomial_span *span = search->source->spans + from.span;
    const double distance = span_row_nearest(search->goal, polynomial_at(span->powers, span->degree, from.v),
                                             search->lower / 4, nearest);
    if (distance > search->lower) {
        search->lower = distance;
        search->reached = search->source == &search->path ? from : *nearest;
    }
    return distance;
}

static void settle(deviation_search *search, const foot_pairing *pairing, double near, int depth);

static void settle_range(deviation_search *search, size_t index, double from, double to, place across,
                         int depth) {
    distance_march walker = march_start(search->source, search->goal, across);
    march_along(&walker, index, from, to);
    for (foot_pairing next; march_next(&walker, search->lower, &next);)
        settle(search, &next, next.goal == across.span ? across.v : NAN, depth);
}

/* `near` is where the pairing's feet were sought from. */
static void settle(deviation_search *search, const foot_pairing *pairing, double near, int depth) {
    place across = {pairing->goal, near};
    place nearest;
    if (!is_settled(search, pairing->bound) && pairing->worst > 1.002 * search->lower &&
        probe(search, (place){pairing->source, pairing->at}, &nearest) < 0.999 * pairing->worst)
        across = nearest;
    const double middle = (pairing->from + pairing->to) / 2;
    if (!is_settled(search, pairing->bound) && depth < MAX_DEPTH && pairing->from < middle &&
        middle < pairing->to && search->halvings_done++ < search->most_halvings) {
        settle_range(search, pairing->source, pairing->from, middle, across, depth + 1);
        settle_range(search, pairing->source, middle, pairing->to, across, depth + 1);
        return;
    }
    search->upper = greater(search->upper, pairing->bound);
    if (pairing->covers && search->source == &search->path)
        add_cover(search, pairing);
}

/* Pairs the whole path before halving anything, so that the lower bound starts near its final value. A march
 * that seems to have lost the pieces, as it may at a sharp corner, is put back. */
static void measure_path(deviation_search *search) {
    search->source = &search->path;
    search->goal = &search->bare_pieces;
    foot_pairing *pairings = NULL;
    size_t count = 0;
    size_t capacity = 0;
    size_t worst = 0;
    size_t checked = 0;
    place nearest;
    distance_march walker = march_start(search->source, search->goal, (place){0, NAN});
    for (size_t i = 0; i < search->path.count; i++) {
        const polynomial_span *span = search->path.spans + i;
        if (count >= checked + CHECK_EVERY && pairings[count - 1].worst > 2 * search->lower + ROUNDING) {
            probe(search, (place){i, span->low}, &nearest);
            walker = march_start(search->source, search->goal, (place){nearest.span, NAN});
            checked = count;
        }
        march_along(&walker, i, span->low, span->high);
        while ((pairings = make_room(pairings, count, &capacity, sizeof *pairings)) &&
               march_next(&walker, 0, pairings + count)) {
            worst = pairings[count].worst > pairings[worst].worst ? count : worst;
            count++;
        }
        if (!pairings)
            break;
    }
    search->failed = !pairings || !count;
    if (!search->failed)
        probe(search, (place){pairings[worst].source, pairings[worst].at}, &nearest);
    for (size_t i = 0; !search->failed && i < count; i++)
        settle(search, pairings + i, NAN, 0);
    free(pairings);
}

static int by_start(const void *first, const void *second) {
    const cover *a = first;
    const cover *b = second;
    return a->span != b->span ? order_of(a->span, b->span) : order_of(a->low, b->low);
}

static void measure_gap(deviation_search *search, size_t index, double from, double to) {
    const polynomial_span *span = search->bare_pieces.spans + index;
    const bool beside_cover = to - from < span->high - span->low;
    if (search->failed || (beside_cover && pass_over(search, span, from, to)))
        return;
    search->failed = !span_row_index(&search->path);
    if (search->failed)
        return;
    place nearest;
    probe(search, (place){index, (from + to) / 2}, &nearest);
    settle_range(search, index, from, to, (place){nearest.span, NAN}, 0);
}

static void measure_uncovered_pieces(deviation_search *search) {
    search->source = &search->bare_pieces;
    search->goal = &search->path;
    bool sorted = true;
    for (size_t i = 1; i < search->cover_count; i++)
        sorted &= by_start(search->covers + i - 1, search->covers + i) <= 0;
    if (!sorted)
        qsort(search->covers, search->cover_count, sizeof *search->covers, by_start);
    for (size_t i = 0, next = 0; i < search->bare_pieces.count; i++) {
        double covered = -1;
        for (; next < search->cover_count && search->covers[next].span == i; next++) {
            measure_gap(search, i, covered, search->covers[next].low);
            covered = greater(covered, search->covers[next].high);
        }
        measure_gap(search, i, covered, 1);
    }
}

/* For pieces that coil too often to follow: every point is this near to every other. */
static double crude_bound(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                          size_t count) {
    const vec centre = path_beside(path, (from + to) / 2, 1).point;
    double reach = 0;
    for (size_t i = 0; i < count; i++)
        reach = greater(reach, vec_length(bare_pieces[i].middle - centre) + fabs(bare_pieces[i].length) / 2);
    return reach + (to - from) / 2;
}

/* Against polynomials that are within `error` of the pieces. */
static deviation measure(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                         size_t count, double error) {
    double spans = 0;
    double size = 0;
    for (size_t i = 0; i < count; i++) {
        spans += piece_polynomial_count(bare_pieces + i, 0);
        size += vec_square(bare_pieces[i].middle) + bare_pieces[i].length * bare_pieces[i].length +
                fabs(bare_pieces[i].angle);
    }
    deviation found = {INFINITY, from};
    if (!(size < 1e60) || isnan(spans))
        return found;
    if (spans > MAX_COILING + 64.0 * count)
        return (deviation){crude_bound(path, from, to, bare_pieces, count), from};
    deviation_search search = {0};
    search.failed = !span_row_of_path(&search.path, path, from, to) ||
                    !span_row_of_pieces(&search.bare_pieces, bare_pieces, count, error) ||
                    !span_row_index(&search.bare_pieces);
    search.most_halvings = 200000 + 64 * (long)(search.path.count + search.bare_pieces.count);
    if (!search.failed)
        measure_path(&search);
    if (!search.failed)
        measure_uncovered_pieces(&search);
    if (!search.failed) {
        found = (deviation){search.upper + search.gap + ROUNDING, path_place(path, from, to, search.reached)};
        include_raw_samples(&found, path, from, to, &search.bare_pieces);
        found.distance += error;
    }
    span_row_release(&search.path);
    span_row_release(&search.bare_pieces);
    free(search.covers);
    return found;
}

deviation deviation_of(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                       size_t count) {
    return measure(path, from, to, bare_pieces, count, 0);
}

deviation deviation_about(const source_path *path, double from, double to, const bare_piece *bare_pieces,
                          size_t count, double expected) {
    const double error = expected > 0 && expected < INFINITY ? EXPECTED_SHARE * expected : 0;
    const deviation found = measure(path, from, to, bare_pieces, count, error);
    return error <= LARGEST_SHARE * found.distance ? found : measure(path, from, to, bare_pieces, count, 0);
}
