/* A facet is a chord that turns the same way at both its ends, and gently. Several in a row, of like length,
 * are a flattened bend. */
#include "curve/facets.h"

#include "curve/geometry.h"

#include <stdlib.h>

/* Polygons of up to nine sides are drawn for their own sake, so a row's mean turn must be under 40°. The tip
 * of a flattened ellipse turns further. */
static const double STEEPEST_MEAN = 38 * M_PI / 180;
static const double STEEPEST = 59 * M_PI / 180;

/* Neighbouring facets differ in length and in turn by less than this factor. A line between two fillets is
 * longer. */
static const double MOST_UNLIKE = 3;

/* Cells are counted on from `start`, round a closed path. */
typedef struct {
    const source_path *p;
    size_t start;
} cell_ring;

static const path_cell *cell_at(const cell_ring *ring, size_t i) {
    const cell_list *list = &ring->p->geometry->list;
    return list->cells + (ring->start + i) % list->count;
}

static double length_of(const path_cell *chord) {
    return chord[1].s - chord->s;
}

/* An end that is straight, or a real corner, says nothing against a facet. */
static double gentle_turn(const path_cell *after) {
    return fabs(after->kink) < STEEPEST ? after->kink : 0;
}

/* Whether cell i goes on the row of the one before it. */
static bool continues_row(const cell_ring *ring, size_t i) {
    const path_cell *before = cell_at(ring, i - 1);
    const path_cell *after = cell_at(ring, i);
    const double ratio = length_of(after) / length_of(before);
    return before->degree == 1 && after->degree == 1 && gentle_turn(after) != 0 &&
           gentle_turn(before) * after->kink >= 0 && ratio < MOST_UNLIKE && ratio > 1 / MOST_UNLIKE;
}

static int by_arc_length(const void *key, const void *corner) {
    const double s = *(const double *)key;
    const double other = ((const path_corner *)corner)->s;
    return s < other ? -1 : s > other ? 1 : 0;
}

static bool starts_at_corner(const source_path *path, const path_cell *chord) {
    return bsearch(&chord->s, path->corners, path->corner_count, sizeof *path->corners, by_arc_length);
}

/* A real corner in a finely flattened bend turns much further than a vertex beside it. */
static bool stands_out(const cell_ring *ring, size_t first, size_t end, size_t i) {
    const double least = fabs(cell_at(ring, i)->kink) / MOST_UNLIKE;
    return (i > first + 1 && fabs(cell_at(ring, i - 1)->kink) < least) ||
           (i + 1 < end && fabs(cell_at(ring, i + 1)->kink) < least);
}

/* Adds the row of cells from `first` up to `end`. A turn at one of its ends counts if it is no sharper than
 * those inside, as where a fillet leaves a line. `*uncounted` is the first cell whose start no row took. */
static void add_row(const cell_ring *ring, size_t first, size_t end, size_t *uncounted, facet_tally *tally) {
    double sum = 0;
    double steepest = 0;
    for (size_t i = first + 1; i < end; i++) {
        sum += fabs(cell_at(ring, i)->kink);
        steepest = greater(steepest, fabs(cell_at(ring, i)->kink));
    }
    if (end - first < LEAST_FACETS || sum > STEEPEST_MEAN * (double)(end - first - 1))
        return;
    const size_t last = end < ring->p->geometry->list.count ? end : end - 1;
    for (size_t i = first > *uncounted ? first : *uncounted; i <= last; i++) {
        const path_cell *after = cell_at(ring, i);
        const double turn = fabs(after->kink);
        if (turn > 1.1 * steepest || stands_out(ring, first, end, i) || !starts_at_corner(ring->p, after))
            continue;
        const double chord =
            lesser(length_of(after), length_of(cell_at(ring, i + ring->p->geometry->list.count - 1)));
        tally->count++;
        tally->sharpest = greater(tally->sharpest, turn);
        tally->bow = greater(tally->bow, chord / 2 * tan(turn / 4));
    }
    *uncounted = last + 1;
}

facet_tally path_facets(const source_path *path) {
    const size_t count = path->geometry->list.count;
    cell_ring ring = {path, 0};
    for (size_t tried = 0; path->closed && tried < count && continues_row(&ring, count); tried++)
        ring.start++;
    facet_tally tally = {0};
    size_t uncounted = 0;
    for (size_t first = 0, end = 1; path->corner_count && end <= count; end++) {
        if (end == count || !continues_row(&ring, end)) {
            add_row(&ring, first, end, &uncounted, &tally);
            first = end;
        }
    }
    return tally;
}
