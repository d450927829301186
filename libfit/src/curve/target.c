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
__attribute__((noinline)) static quadrature quadrature_for(const cell_walk *walk, stretch whole) {
    const double a = (walk->low - whole.from) * whole.per_length;
    const double b = (walk->high - whole.from) * whole.per_length;
    const double width = b - a;
    const double bend = walk->cell->bend;
    if (width < 1e-5 && bend < 1e-2)
        return (quadrature){1, 1};
    const double rise = sqrt(greater(b * (1 - b), 0)) - sqrt(greater(a * (1 - a), 0));
    const double chord = 2 * sqrt(width * width + rise * rise);
    const double angle = chord * (1 + chord * chord / 18);
    double omega = 12 * angle + 10 * width;
    if (walk->cell->degree > 1)
        omega = omega * (walk->cell->stalls[0] || walk->cell->stalls[1] ? 1.5 : 1.1) + bend;
    const int nodes = (int)(0.36 * omega + 1.35 * sqrt(omega) + 2.75);
    if (nodes <= LAST_SMALL_RULE)
        return (quadrature){1, nodes};
    if (nodes <= LAST_SMALL_RULE + 4)
        return (quadrature){1, LAST_SMALL_RULE};
    return (quadrature){nodes <= LARGE_RULE + 4 ? 1 : 2, LARGE_RULE};
}

/* A kink's turn is spread evenly over the two cells beside it. A chord at the end of a finely cut curve takes
 * its one kink twice, as the curve goes on bending there. */
static inline double kink_curvature(const cell_walk *walk, stretch whole, double before) {
    const path_cell *cell = walk->cell;
    const path_cell *next = walk->index + 1 < walk->list->count ? cell + 1 : walk->list->cells;
    const double length = walk->high - walk->low;
    const bool first = before == 0;
    const bool last = !(walk->high < walk->to);
    double curvature = first ? 0 : cell->kink / (before + length);
    if (!last)
        curvature += next->kink / (length + lesser(next[1].s - next->s, walk->to - walk->high));
    const bool fine = cell->degree == 1 && length * whole.per_length < 0.1 && fabs(curvature) * length < 0.1;
    return (first || last) && fine ? 2 * curvature : curvature;
}

/* Writes whole lanes, past the last node if need be. */
SIMD_INLINE void add_panel(fit_target *target, const cell_view *view, const cell_walk *walk,
                           const double v[2], int nodes, double kinks) {
    const double middle = (v[0] + v[1]) / 2;
    const double half = (v[1] - v[0]) / 2;
    const double start = walk->cell->s + walk->lap;
    for (int i = 0; i < nodes; i += LANES) {
        const lanes at = middle + half * lanes_load(rules[nodes].node + i);
        const lane_states state = cell_states(view, at);
        lanes speed = state.speed;
        const lanes arc = view->degree == 1 ? (1 + at) * speed : cell_arc(view, at, &speed);
        const size_t to = target->count + i;
        lanes_store(target->t + to, start + arc);
        lanes_store(target->weight + to, half * lanes_load(rules[nodes].weight + i) * speed);
        lanes_store(target->x + to, state.point.x);
        lanes_store(target->y + to, state.point.y);
        lanes_store(target->tx + to, state.tangent.x);
        lanes_store(target->ty + to, state.tangent.y);
        lanes_store(target->curvature + to, state.curvature + kinks);
    }
    target->count += nodes;
}

SIMD_INLINE path_state end_state(const cell_view *view, double v) {
    const lane_states at = cell_states(view, lanes_of(v));
    return (path_state){vec_of(at.point.x[0], at.point.y[0]), vec_of(at.tangent.x[0], at.tangent.y[0]),
                        at.curvature[0]};
}

SIMD_INLINE void normalise(fit_target *target, double from, double length) {
    double total = 0;
    double x = 0;
    double y = 0;
    const vec start = target->start.point;
#pragma omp simd reduction(+ : total, x, y)
    for (size_t i = 0; i < target->count; i++) {
        total += target->weight[i];
        x += target->weight[i] * (target->x[i] - creal(start));
        y += target->weight[i] * (target->y[i] - cimag(start));
    }
    const double per_total = 1 / greater(total, 1e-300);
    const double scale = 1 / length;
    const vec centre = start + vec_of(x, y) * per_total;
#pragma omp simd
    for (size_t i = 0; i < target->count; i++) {
        target->t[i] = clamp((target->t[i] - from) * scale - 0.5, -0.5, 0.5);
        target->weight[i] *= per_total;
        target->x[i] = (target->x[i] - creal(centre)) * scale;
        target->y[i] = (target->y[i] - cimag(centre)) * scale;
        target->curvature[i] *= length;
    }
    target->frame = (local_frame){centre, length};
    target->start =
        (path_state){(start - centre) * scale, target->start.tangent, target->start.curvature * length};
    target->end = (path_state){(target->end.point - centre) * scale, target->end.tangent,
                               target->end.curvature * length};
}

SIMD_CLONES static void fill(fit_target *target, cell_walk walk, stretch whole) {
    double before = 0;
    double kinks = 0;
    do {
        cell_view view;
        double v[2];
        cell_open(&view, walk.list, walk.cell);
        walk_range(&walk, &view, v);
        if (!target->count)
            target->start = end_state(&view, v[0]);
        else
            kinks += fabs(walk.cell->kink);
        if (!(walk.high < walk.to))
            target->end = end_state(&view, v[1]);
        const quadrature rule = quadrature_for(&walk, whole);
        const double step = (v[1] - v[0]) / rule.panels;
        const double curvature = kink_curvature(&walk, whole, before);
        for (int i = 0; i < rule.panels; i++)
            add_panel(target, &view, &walk, (double[2]){v[0] + i * step, v[0] + (i + 1) * step}, rule.nodes,
                      curvature);
        before = walk.high - walk.low + 1e-300;
    } while (walk_next(&walk));
    target->smooth = kinks < 1e-6;
    normalise(target, whole.from, walk.to - whole.from);
}

bool target_init(fit_target *target, const source_path *path, double from, double to) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_rules);
    const stretch whole = {from, 1 / (to - from)};
    const cell_walk first = walk_start(path, from, to);
    cell_walk walk = first;
    size_t room = LANES;
    do {
        const quadrature rule = quadrature_for(&walk, whole);
        room += (size_t)rule.panels * rule.nodes;
    } while (walk_next(&walk));
    *target = (fit_target){.t = malloc(COLUMNS * room * sizeof *target->t)};
    if (!target->t)
        return false;
    target->weight = target->t + room;
    target->x = target->weight + room;
    target->y = target->x + room;
    target->tx = target->y + room;
    target->ty = target->tx + room;
    target->curvature = target->ty + room;
    fill(target, first, whole);
    return true;
}

void target_release(fit_target *target) {
    free(target->t);
    target->t = NULL;
}

double target_r4(const fit_target *target, const bare_piece *piece) {
    enum { CHUNK = 256 };
    piece_state states[CHUNK];
    double sum = 0;
    for (size_t done = 0; done < target->count; done += CHUNK) {
        const size_t count = target->count - done < CHUNK ? target->count - done : CHUNK;
        piece_sample(piece, target->t + done, count, states);
        for (size_t i = 0; i < count; i++)
            sum += target->weight[done + i] *
                   vec_square(states[i].point - vec_of(target->x[done + i], target->y[done + i]));
    }
    return sqrt(sum);
}
