#include "curve/target.h"

#include "curve/geometry.h"

#include <gsl/gsl_integration.h>
#include <pthread.h>
#include <stdlib.h>

/* GSL tabulates Gauss's rules up to 20 nodes, and 32: it neither computes nor allocates those. */
enum { LAST_SMALL_RULE = 20, LARGE_RULE = 32, COLUMNS = 7 };

static struct { double node[LARGE_RULE], weight[LARGE_RULE]; } rules[LARGE_RULE + 1];

static void fill_rules(void) {
    for (int n = 2; n <= LARGE_RULE; n = n == LAST_SMALL_RULE ? LARGE_RULE : n + 1) {
        gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(n);
        for (int i = 0; i < n; i++)
            gsl_integration_glfixed_point(-1, 1, i, &rules[n].node[i], &rules[n].weight[i], table);
        gsl_integration_glfixed_table_free(table);
    }
    rules[1].weight[0] = 2;
}

typedef struct {
    double from, per_length;
} stretch;

typedef struct {
    int panels, nodes;
} quadrature;

/* Enough nodes for about 7 digits of a wave that runs through 2ω radians in the cell. The Legendre polynomial
 * P₂₄(cos φ) is such a wave in φ, and a piece's own waves add to it. Never inlined, so that counting the
 * nodes and writing them cannot round differently. */
__attribute__((noinline)) static quadrature quadrature_for(const cell_walk *w, stretch whole) {
    const double a = (w->low - whole.from) * whole.per_length, b = (w->high - whole.from) * whole.per_length;
    const double width = b - a, bend = w->cell->bend;
    if (width < 1e-5 && bend < 1e-2)
        return (quadrature){1, 1};
    const double rise = sqrt(greater(b * (1 - b), 0)) - sqrt(greater(a * (1 - a), 0));
    const double chord = 2 * sqrt(width * width + rise * rise), angle = chord * (1 + chord * chord / 18);
    double omega = 12 * angle + 10 * width;
    if (w->cell->degree > 1)
        omega = omega * (w->cell->stalls[0] || w->cell->stalls[1] ? 1.5 : 1.1) + bend;
    const int nodes = (int)(0.36 * omega + 1.35 * sqrt(omega) + 2.75);
    if (nodes <= LAST_SMALL_RULE)
        return (quadrature){1, nodes};
    if (nodes <= LAST_SMALL_RULE + 4)
        return (quadrature){1, LAST_SMALL_RULE};
    return (quadrature){nodes <= LARGE_RULE + 4 ? 1 : 2, LARGE_RULE};
}

/* A kink's turn is spread evenly over the two cells beside it. A chord at the end of a finely cut curve takes
 * its one kink twice, as the curve goes on bending there. */
static inline double kink_curvature(const cell_walk *w, stretch whole, double before) {
    const cell *c = w->cell, *next = w->index + 1 < w->list->count ? c + 1 : w->list->cells;
    const double length = w->high - w->low;
    const bool first = before == 0, last = !(w->high < w->to);
    double curvature = first ? 0 : c->kink / (before + length);
    if (!last)
        curvature += next->kink / (length + lesser(next[1].s - next->s, w->to - w->high));
    const bool fine = c->degree == 1 && length * whole.per_length < 0.1 && fabs(curvature) * length < 0.1;
    return (first || last) && fine ? 2 * curvature : curvature;
}

/* Writes whole lanes, past the last node if need be. */
SIMD_INLINE void add_panel(target *g, const cell_view *view, const cell_walk *w, const double v[2], int nodes,
                           double kinks) {
    const double middle = (v[0] + v[1]) / 2, half = (v[1] - v[0]) / 2, start = w->cell->s + w->lap;
    for (int i = 0; i < nodes; i += LANES) {
        const lanes at = middle + half * lanes_load(rules[nodes].node + i);
        const lane_states state = cell_states(view, at);
        lanes speed = state.speed;
        const lanes arc = view->degree == 1 ? (1 + at) * speed : cell_arc(view, at, &speed);
        const size_t to = g->count + i;
        lanes_store(g->t + to, start + arc);
        lanes_store(g->weight + to, half * lanes_load(rules[nodes].weight + i) * speed);
        lanes_store(g->x + to, state.point.x);
        lanes_store(g->y + to, state.point.y);
        lanes_store(g->tx + to, state.tangent.x);
        lanes_store(g->ty + to, state.tangent.y);
        lanes_store(g->curvature + to, state.curvature + kinks);
    }
    g->count += nodes;
}

SIMD_INLINE path_state end_state(const cell_view *view, double v) {
    const lane_states at = cell_states(view, lanes_of(v));
    return (path_state){vec_of(at.point.x[0], at.point.y[0]), vec_of(at.tangent.x[0], at.tangent.y[0]),
                        at.curvature[0]};
}

SIMD_INLINE void normalise(target *g, double from, double length) {
    double total = 0, x = 0, y = 0;
    const vec start = g->start.point;
#pragma omp simd reduction(+ : total, x, y)
    for (size_t i = 0; i < g->count; i++) {
        total += g->weight[i];
        x += g->weight[i] * (g->x[i] - creal(start)), y += g->weight[i] * (g->y[i] - cimag(start));
    }
    const double per_total = 1 / greater(total, 1e-300), scale = 1 / length;
    const vec centre = start + vec_of(x, y) * per_total;
#pragma omp simd
    for (size_t i = 0; i < g->count; i++) {
        g->t[i] = clamp((g->t[i] - from) * scale - 0.5, -0.5, 0.5);
        g->weight[i] *= per_total;
        g->x[i] = (g->x[i] - creal(centre)) * scale, g->y[i] = (g->y[i] - cimag(centre)) * scale;
        g->curvature[i] *= length;
    }
    g->frame = (frame){centre, length};
    g->start = (path_state){(start - centre) * scale, g->start.tangent, g->start.curvature * length};
    g->end = (path_state){(g->end.point - centre) * scale, g->end.tangent, g->end.curvature * length};
}

SIMD_CLONES static void fill(target *g, cell_walk w, stretch whole) {
    double before = 0, kinks = 0;
    do {
        cell_view view;
        double v[2];
        cell_open(&view, w.list, w.cell);
        walk_range(&w, &view, v);
        if (!g->count)
            g->start = end_state(&view, v[0]);
        else
            kinks += fabs(w.cell->kink);
        if (!(w.high < w.to))
            g->end = end_state(&view, v[1]);
        const quadrature rule = quadrature_for(&w, whole);
        const double step = (v[1] - v[0]) / rule.panels, curvature = kink_curvature(&w, whole, before);
        for (int i = 0; i < rule.panels; i++)
            add_panel(g, &view, &w, (double[2]){v[0] + i * step, v[0] + (i + 1) * step}, rule.nodes,
                      curvature);
        before = w.high - w.low + 1e-300;
    } while (walk_next(&w));
    g->smooth = kinks < 1e-6;
    normalise(g, whole.from, w.to - whole.from);
}

bool target_init(target *g, const path *p, double from, double to) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_rules);
    const stretch whole = {from, 1 / (to - from)};
    const cell_walk first = walk_start(p, from, to);
    cell_walk w = first;
    size_t room = LANES;
    do {
        const quadrature rule = quadrature_for(&w, whole);
        room += (size_t)rule.panels * rule.nodes;
    } while (walk_next(&w));
    *g = (target){.t = malloc(COLUMNS * room * sizeof *g->t)};
    if (!g->t)
        return false;
    g->weight = g->t + room, g->x = g->weight + room, g->y = g->x + room;
    g->tx = g->y + room, g->ty = g->tx + room, g->curvature = g->ty + room;
    fill(g, first, whole);
    return true;
}

void target_release(target *g) {
    free(g->t);
    g->t = NULL;
}

double target_r4(const target *g, const bare_piece *r) {
    enum { CHUNK = 256 };
    piece_state states[CHUNK];
    double sum = 0;
    for (size_t done = 0; done < g->count; done += CHUNK) {
        const size_t count = g->count - done < CHUNK ? g->count - done : CHUNK;
        piece_sample(r, g->t + done, count, states);
        for (size_t i = 0; i < count; i++)
            sum += g->weight[done + i] * vec_square(states[i].point - vec_of(g->x[done + i], g->y[done + i]));
    }
    return sqrt(sum);
}
