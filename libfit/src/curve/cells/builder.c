#include "curve/cells/builder.h"

#include "curve/cells/segment.h"

#include <stdlib.h>

/* Shares of the whole length. */
static const double SPECK = 1e-14, ARC_ACCURACY = 1e-10;

/* A cell's direction strays at most this far from the one in its middle, as a share of that one's size. So
 * the cell turns by under 2·asin(0.7) = 89°. */
static const double MAX_STRAY = 0.7;

/* Bounds on work: halvings of a segment, those before a cusp is looked for, and the numbers that all cells
 * hold. */
enum { MAX_DEPTH = 300, CUSP_SEARCH_DEPTH = 3, MAX_POOL = 8 << 20 };

cell_builder builder_start(double size) {
    return (cell_builder){.per_size = 1 / size};
}

static bool reserve(cell_builder *b, size_t numbers) {
    if (b->pool_used + numbers > MAX_POOL)
        b->status = ELASTICA_TOO_LARGE;
    if (!b->status && b->list.count + 2 > b->capacity) {
        b->capacity = 2 * b->capacity + 16;
        cell *cells = realloc(b->list.cells, b->capacity * sizeof *cells);
        b->list.cells = cells ? cells : b->list.cells;
        b->status = cells ? ELASTICA_OK : ELASTICA_NO_MEMORY;
    }
    if (!b->status && b->pool_used + numbers > b->pool_capacity) {
        b->pool_capacity = 2 * b->pool_capacity + 128;
        double *pool = realloc(b->list.pool, b->pool_capacity * sizeof *pool);
        b->list.pool = pool ? pool : b->list.pool;
        b->status = pool ? ELASTICA_OK : ELASTICA_NO_MEMORY;
    }
    return !b->status;
}

static double kink_between(vec arriving, vec leaving) {
    return vec_square(leaving - arriving) < 1e-22 ? 0 : vec_turn(arriving, leaving);
}

SIMD_INLINE void append(cell_builder *b, const cell_view *view, double length) {
    const size_t point_numbers = 2 * (size_t)(view->degree + 1);
    if (!(b->length + length > b->length) || !reserve(b, point_numbers + view->arc_terms))
        return;
    const vec leaving = cell_tangent(view, -1), arriving = view->degree > 1 ? cell_tangent(view, 1) : leaving;
    if (!b->list.count)
        b->first_tangent = b->last_tangent = leaving;
    b->list.cells[b->list.count++] = (cell){.s = b->length,
                                            .kink = kink_between(b->last_tangent, leaving),
                                            .bend = (float)vec_length(arriving - leaving),
                                            .offset = b->pool_used,
                                            .degree = view->degree,
                                            .arc_terms = view->arc_terms,
                                            .stalls = {view->stalls[0], view->stalls[1]},
                                            .joint = b->at_joint};
    double *numbers = b->list.pool + b->pool_used;
    memcpy(numbers, view->point, point_numbers * sizeof *numbers);
    if (view->arc_terms)
        memcpy(numbers + point_numbers, view->arc, view->arc_terms * sizeof *numbers);
    b->pool_used += point_numbers + view->arc_terms;
    b->length += length;
    b->last_tangent = arriving;
    b->at_joint = false;
}

static void append_line(cell_builder *b, vec start, vec chord) {
    const vec point[2] = {start + chord / 2, chord / 2};
    cell_view view;
    view.point = point, view.arc = NULL;
    view.degree = 1, view.arc_terms = view.stalls[0] = view.stalls[1] = 0;
    cell_differentiate(&view);
    const double length = vec_length(chord);
    if (length > SPECK)
        append(b, &view, length);
}

SIMD_INLINE bool is_tame(const cell_view *view) {
    double stray = 0;
    for (int k = 1; k <= view->direction_degree; k++)
        stray += vec_length(view->direction[k]);
    return stray < MAX_STRAY * vec_length(view->direction[0]);
}

/* Integrates the speed. Returns the length, or 0 if the speed is too uneven for one polynomial. */
SIMD_INLINE double measure(cell_view *view, double *arc) {
    const double *nodes = series_nodes();
    double speed[SERIES_TERMS], powers[SERIES_TERMS];
    for (int i = 0; i < SERIES_TERMS; i += LANES) {
        const lanes v = lanes_load(nodes + i);
        lane_points unused;
        const lane_points q = polynomial_lanes(view->direction, view->direction_degree, v, &unused);
        lanes_store(speed + i, lanes_sqrt(q.x * q.x + q.y * q.y) * cell_stall_factor(view, v));
    }
    /* A term of degree n adds only about 1/2n of itself to the arc length. */
    const int degree = series_fit(speed, 30 * ARC_ACCURACY * speed[SERIES_TERMS / 2], powers);
    double halves[2] = {0, 0};
    for (int k = 0; k <= degree; k++) {
        arc[k + 1] = powers[k] / (k + 1);
        halves[k % 2] += arc[k + 1];
    }
    arc[0] = halves[0] - halves[1];
    view->arc = arc, view->arc_terms = degree + 2;
    return 2 * halves[0];
}

/* Where to cut, in [0, 1]: at a cusp if Newton's method finds one, since halving would never get past it. */
static double cusp_or_middle(const cell_view *view) {
    vec v = 0, step = 1;
    for (int i = 0; i < 8 && vec_square(v) < 4 && vec_square(step) > 1e-24; i++) {
        vec value = 0, slope = 0;
        for (int k = view->direction_degree; k >= 0; k--)
            slope = slope * v + value, value = value * v + view->direction[k];
        step = value * conj(slope) / (vec_square(slope) + 1e-300);
        v -= step;
    }
    const bool found = vec_square(step) <= 1e-24 && fabs(cimag(v)) < 1e-9 && fabs(creal(v)) < 0.999;
    return found ? (1 + creal(v)) / 2 : 0.5;
}

/* Appends the segment as one cell and returns 0, or returns where to cut it. */
SIMD_CLONES static double try_cell(cell_builder *b, segment *g, int depth) {
    vec point[SERIES_TERMS];
    double arc[SERIES_TERMS];
    cell_view view;
    segment_stalls(g, SPECK, view.stalls);
    if (view.stalls[0] + view.stalls[1] >= g->degree - 1 || depth == MAX_DEPTH) {
        append_line(b, g->start, g->points[g->degree]);
        return 0;
    }
    view.point = point, view.degree = segment_powers(g, point);
    if (view.degree <= view.stalls[0] + view.stalls[1] || (view.stalls[0] && view.stalls[1]))
        return 0.5;
    if (view.degree == 1) {
        append_line(b, g->start, g->points[g->degree]);
        return 0;
    }
    cell_differentiate(&view);
    if (!is_tame(&view))
        return depth >= CUSP_SEARCH_DEPTH ? cusp_or_middle(&view) : 0.5;
    const double length = measure(&view, arc);
    if (!(length > 0))
        return 0.5;
    append(b, &view, length);
    return 0;
}

static void add_segment(cell_builder *b, segment *g, int depth) {
    for (double cut; !b->status && (cut = try_cell(b, g, depth)) > 0;) {
        segment before;
        segment_split(g, cut, &before);
        add_segment(b, &before, ++depth);
    }
}

void builder_add(cell_builder *b, const vec *points, const double *weights, int degree) {
    b->at_joint = true;
    if (degree == 1) {
        append_line(b, points[0] * b->per_size, (points[1] - points[0]) * b->per_size);
        return;
    }
    segment g;
    segment_init(&g, points, weights, degree, b->per_size);
    add_segment(b, &g, 0);
}

double builder_finish(cell_builder *b, bool closed) {
    if (b->status || !b->list.count)
        return 0;
    const double scale = 1 / b->length;
    for (size_t i = 0; i < b->pool_used; i++)
        b->list.pool[i] *= scale;
    for (size_t i = 0; i < b->list.count; i++)
        b->list.cells[i].s *= scale;
    b->list.cells[0].kink = closed ? kink_between(b->last_tangent, b->first_tangent) : 0;
    b->list.cells[b->list.count] = (cell){.s = 1, .kink = b->list.cells[0].kink, .joint = true};
    return b->length / b->per_size;
}

void cell_list_release(cell_list *list) {
    free(list->cells);
    free(list->pool);
    *list = (cell_list){0};
}
