#include "curve/distance/span_row.h"

#include "curve/distance/feet.h"

#include <stdlib.h>

static span span_of(const vec *powers, int degree) {
    double speed = 0;
    for (int k = 2; k <= degree; k++)
        speed += k * (fabs(creal(powers[k])) + fabs(cimag(powers[k])));
    return (span){powers, -1, 1, {0, 0}, (float)(1.000001 * (speed + vec_length(powers[1]))), degree};
}

/* This near a stall, a cell is within rounding error of its end. */
static const float STALL_MARGIN = 1e-8F;

static span span_of_cell(const cell_walk *w, bool partial) {
    span g = span_of(cell_points(w->list, w->cell), w->cell->degree);
    if (partial) {
        cell_view view;
        double v[2];
        cell_open(&view, w->list, w->cell);
        walk_range(w, &view, v);
        g.low = v[0], g.high = greater(v[0], v[1]);
    }
    for (int end = 0; end < 2; end++)
        g.margins[end] =
            w->cell->stalls[end] && g.high - g.low > 1e-7 && (end ? g.high : -g.low) == 1 ? STALL_MARGIN : 0;
    return g;
}

bool span_row_of_path(span_row *c, const path *p, double from, double to) {
    const cell_walk first = walk_start(p, from, to);
    cell_walk w = first;
    size_t count = 1;
    while (walk_next(&w))
        count++;
    *c = (span_row){.spans = malloc(count * sizeof *c->spans)};
    if (!c->spans)
        return false;
    w = first;
    do {
        c->spans[c->count] = span_of_cell(&w, c->count == 0 || c->count == count - 1);
        c->count++;
    } while (walk_next(&w));
    return true;
}

double path_place(const path *p, double from, double to, place at) {
    const cell_walk first = walk_start(p, from, to);
    const size_t index = first.index + at.span, laps = index / first.list->count;
    const cell *c = first.list->cells + index % first.list->count;
    const double *arc = (const double *)(cell_points(first.list, c) + c->degree + 1);
    double along = c->degree == 1 ? (1 + at.v) / 2 * (c[1].s - c->s) : 0;
    for (int k = c->arc_terms - 1; k >= 0; k--)
        along = along * at.v + arc[k];
    return clamp(first.lap + laps + c->s + along, from, to);
}

static int useful_degree(const vec *powers) {
    const double negligible = 1e-30 * vec_square(powers[1]);
    int degree = PIECE_TERMS - 1;
    while (degree > 1 && vec_square(powers[degree]) <= negligible)
        degree--;
    return degree;
}

bool span_row_of_pieces(span_row *c, const bare_piece *bare_pieces, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += (size_t)piece_polynomial_count(bare_pieces + i);
    *c = (span_row){0};
    if (!total)
        return false;
    vec(*powers)[PIECE_TERMS] = c->storage = malloc(total * sizeof *powers);
    c->spans = malloc(total * sizeof *c->spans);
    if (!powers || !c->spans)
        return false;
    for (size_t i = 0; i < count; i++) {
        const size_t parts = (size_t)piece_polynomial_count(bare_pieces + i);
        piece_polynomials(bare_pieces + i, parts, powers + c->count);
        for (size_t k = 0; k < parts; k++, c->count++)
            c->spans[c->count] = span_of(powers[c->count], useful_degree(powers[c->count]));
    }
    return true;
}

void span_row_release(span_row *c) {
    free(c->spans);
    free(c->tree);
    free(c->storage);
}

/* `share` is how far along the chord the nearest point is. */
static inline double chord_distance(const capsule *c, vec point, double *share) {
    const vec along = c->end - c->start, off = point - c->start;
    *share = clamp(vec_dot(off, along) / (vec_square(along) + 1e-300), 0, 1);
    return vec_length(off - *share * along);
}

/* vᵏ is within k(k − 1)·w²/8 of its chord over a width w, and never further than 2. */
static capsule span_capsule(const span *g) {
    const double width = g->high - g->low;
    vec ends[2] = {0, 0};
    double radius = 0;
    for (int k = g->degree; k >= 0; k--) {
        ends[0] = ends[0] * g->low + g->powers[k], ends[1] = ends[1] * g->high + g->powers[k];
        const double size = fabs(creal(g->powers[k])) + fabs(cimag(g->powers[k]));
        radius += lesser(k * (k - 1) * width * width / 8, 2) * size;
    }
    return (capsule){ends[0], ends[1], radius};
}

static void enclose(capsule *node, const span *spans, size_t count) {
    if (count == 1) {
        *node = span_capsule(spans);
        return;
    }
    const size_t half = count / 2;
    capsule *first = node + 1, *second = node + 2 * half;
    enclose(first, spans, half);
    enclose(second, spans + half, count - half);
    *node = (capsule){first->start, second->end, 0};
    double share;
    node->radius = greater(first->radius + chord_distance(node, first->end, &share),
                           second->radius + chord_distance(node, second->start, &share));
}

bool span_row_index(span_row *c) {
    if (!c->tree && (c->tree = malloc(2 * c->count * sizeof *c->tree)))
        enclose(c->tree, c->spans, c->count);
    return c->tree;
}

typedef struct {
    const span *spans;
    vec point;
    double enough, distance;
    place nearest;
} query;

static void try_span(query *q, const capsule *node, size_t index) {
    const span *g = q->spans + index;
    double v, distance;
    if (g->degree == 1) {
        distance = chord_distance(node, q->point, &v);
        v = g->low + v * (g->high - g->low);
    } else {
        distance = span_nearest(g, q->point, &v);
    }
    if (distance < q->distance)
        q->distance = distance, q->nearest = (place){index, v};
}

static void descend(query *q, const capsule *node, size_t first, size_t count) {
    if (count == 1) {
        try_span(q, node, first);
        return;
    }
    const size_t half = count / 2;
    const capsule *children[2] = {node + 1, node + 2 * half};
    double share, least[2];
    for (int i = 0; i < 2; i++)
        least[i] = chord_distance(children[i], q->point, &share) - children[i]->radius;
    for (int turn = 0, i = least[1] < least[0]; turn < 2; turn++, i = !i)
        if (q->distance > q->enough && least[i] * NEAREST_SLACK < q->distance)
            descend(q, children[i], i ? first + half : first, i ? count - half : half);
}

double span_row_nearest(const span_row *c, vec point, double enough, place *nearest) {
    query q = {c->spans, point, enough, INFINITY, {0, 0}};
    descend(&q, c->tree, 0, c->count);
    *nearest = q.nearest;
    return q.distance;
}
