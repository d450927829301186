#include "curve/distance/span_row.h"

#include "curve/distance/feet.h"

#include <stdlib.h>

static polynomial_span span_of(const vec *powers, int degree) {
    double speed = 0;
    for (int k = 2; k <= degree; k++)
        speed += k * (fabs(creal(powers[k])) + fabs(cimag(powers[k])));
    return (polynomial_span){powers, -1, 1, {0, 0}, (float)(1.000001 * (speed + vec_length(powers[1]))),
                             degree};
}

/* This near a stall, a cell is within rounding error of its end. */
static const float STALL_MARGIN = 1e-8F;

static polynomial_span span_of_cell(const cell_walk *walk, bool partial) {
    polynomial_span span = span_of(cell_points(walk->list, walk->cell), walk->cell->degree);
    if (partial) {
        cell_view view;
        double v[2];
        cell_open(&view, walk->list, walk->cell);
        walk_range(walk, &view, v);
        span.low = v[0];
        span.high = greater(v[0], v[1]);
    }
    for (int end = 0; end < 2; end++)
        span.margins[end] =
            walk->cell->stalls[end] && span.high - span.low > 1e-7 && (end ? span.high : -span.low) == 1
                ? STALL_MARGIN
                : 0;
    return span;
}

bool span_row_of_path(span_row *spans, const source_path *path, double from, double to) {
    const cell_walk first = walk_start(path, from, to);
    cell_walk walk = first;
    size_t count = 1;
    while (walk_next(&walk))
        count++;
    *spans = (span_row){.spans = malloc(count * sizeof *spans->spans)};
    if (!spans->spans)
        return false;
    walk = first;
    do {
        spans->spans[spans->count] = span_of_cell(&walk, spans->count == 0 || spans->count == count - 1);
        spans->count++;
    } while (walk_next(&walk));
    return true;
}

double path_place(const source_path *path, double from, double to, place at) {
    const cell_walk first = walk_start(path, from, to);
    const size_t index = first.index + at.span;
    const size_t laps = index / first.list->count;
    const path_cell *cell = first.list->cells + index % first.list->count;
    const double *arc = (const double *)(cell_points(first.list, cell) + cell->degree + 1);
    double along = cell->degree == 1 ? (1 + at.v) / 2 * (cell[1].s - cell->s) : 0;
    for (int k = cell->arc_terms - 1; k >= 0; k--)
        along = along * at.v + arc[k];
    return clamp(first.lap + laps + cell->s + along, from, to);
}

/* The terms above it add up to no more than `error`, or are lost in rounding. */
static int useful_degree(const vec *powers, double error) {
    double spare = greater(error, 1e-15 * vec_length(powers[1]));
    int degree = PIECE_TERMS - 1;
    for (; degree > 1; degree--) {
        spare -= fabs(creal(powers[degree])) + fabs(cimag(powers[degree]));
        if (spare < 0)
            break;
    }
    return degree;
}

/* The steps' own error is only estimated, so they get a small share of the whole. */
static const double STEPS_SHARE = 0.02;

static double precision_of(const bare_piece *piece, double error) {
    return error > 0 ? STEPS_SHARE * error / fabs(piece->length) : 0;
}

bool span_row_of_pieces(span_row *spans, const bare_piece *bare_pieces, size_t count, double error) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += (size_t)piece_polynomial_count(bare_pieces + i, precision_of(bare_pieces + i, error));
    *spans = (span_row){0};
    if (!total)
        return false;
    vec(*powers)[PIECE_TERMS] = spans->storage = malloc(total * sizeof *powers);
    spans->spans = malloc(total * sizeof *spans->spans);
    if (!powers || !spans->spans)
        return false;
    for (size_t i = 0; i < count; i++) {
        const double precision = precision_of(bare_pieces + i, error);
        const size_t parts = (size_t)piece_polynomial_count(bare_pieces + i, precision);
        piece_polynomials(bare_pieces + i, parts, precision, powers + spans->count);
        for (size_t k = 0; k < parts; k++, spans->count++)
            spans->spans[spans->count] =
                span_of(powers[spans->count], useful_degree(powers[spans->count], error / 2));
    }
    return true;
}

void span_row_release(span_row *spans) {
    free(spans->spans);
    free(spans->tree);
    free(spans->storage);
}

/* `share` is how far along the chord the nearest point is. */
static inline double chord_distance(const bounding_capsule *capsule, vec point, double *share) {
    const vec along = capsule->end - capsule->start;
    const vec off = point - capsule->start;
    *share = clamp(vec_dot(off, along) / (vec_square(along) + 1e-300), 0, 1);
    return vec_length(off - *share * along);
}

/* vᵏ is within k(k − 1)·w²/8 of its chord over a width w, and never further than 2. */
static bounding_capsule span_capsule(const polynomial_span *span) {
    const double width = span->high - span->low;
    vec ends[2] = {0, 0};
    double radius = 0;
    for (int k = span->degree; k >= 0; k--) {
        ends[0] = ends[0] * span->low + span->powers[k];
        ends[1] = ends[1] * span->high + span->powers[k];
        const double size = fabs(creal(span->powers[k])) + fabs(cimag(span->powers[k]));
        radius += lesser(k * (k - 1) * width * width / 8, 2) * size;
    }
    return (bounding_capsule){ends[0], ends[1], radius};
}

static void enclose(bounding_capsule *node, const polynomial_span *spans, size_t count) {
    if (count == 1) {
        *node = span_capsule(spans);
        return;
    }
    const size_t half = count / 2;
    bounding_capsule *first = node + 1;
    bounding_capsule *second = node + 2 * half;
    enclose(first, spans, half);
    enclose(second, spans + half, count - half);
    *node = (bounding_capsule){first->start, second->end, 0};
    double share;
    node->radius = greater(first->radius + chord_distance(node, first->end, &share),
                           second->radius + chord_distance(node, second->start, &share));
}

bool span_row_index(span_row *spans) {
    if (!spans->tree && (spans->tree = malloc(2 * spans->count * sizeof *spans->tree)))
        enclose(spans->tree, spans->spans, spans->count);
    return spans->tree;
}

typedef struct {
    const polynomial_span *spans;
    vec point;
    double enough, distance;
    place nearest;
} nearest_query;

static void try_span(nearest_query *query, const bounding_capsule *node, size_t index) {
    const polynomial_span *span = query->spans + index;
    double v, distance;
    if (span->degree == 1) {
        distance = chord_distance(node, query->point, &v);
        v = span->low + v * (span->high - span->low);
    } else {
        distance = span_nearest(span, query->point, &v);
    }
    if (distance < query->distance) {
        query->distance = distance;
        query->nearest = (place){index, v};
    }
}

static void descend(nearest_query *query, const bounding_capsule *node, size_t first, size_t count) {
    if (count == 1) {
        try_span(query, node, first);
        return;
    }
    const size_t half = count / 2;
    const bounding_capsule *children[2] = {node + 1, node + 2 * half};
    double share, least[2];
    for (int i = 0; i < 2; i++)
        least[i] = chord_distance(children[i], query->point, &share) - children[i]->radius;
    for (int turn = 0, i = least[1] < least[0]; turn < 2; turn++, i = !i)
        if (query->distance > query->enough && least[i] * NEAREST_SLACK < query->distance)
            descend(query, children[i], i ? first + half : first, i ? count - half : half);
}

double span_row_nearest(const span_row *spans, vec point, double enough, place *nearest) {
    nearest_query query = {spans->spans, point, enough, INFINITY, {0, 0}};
    descend(&query, spans->tree, 0, spans->count);
    *nearest = query.nearest;
    return query.distance;
}
