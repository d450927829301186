#include "curve/cells/builder.h"

#include "curve/cells/segment.h"

#include <stdlib.h>

/* Shares of the whole length. */
static const double SPECK = 1e-14;
static const double ARC_ACCURACY = 1e-10;

/* A cell's direction strays at most this far from the one in its middle, as a share of that one's size. So
 * the cell turns by under 2·asin(0.7) = 89°. */
static const double MAX_STRAY = 0.7;

/* Bounds on work: halvings of a segment, those before a cusp is looked for, and the numbers that all cells
 * hold. */
enum { MAX_DEPTH = 300, CUSP_SEARCH_DEPTH = 3, MAX_POOL = 8 << 20 };

cell_builder builder_start(double size) {
    return (cell_builder){.per_size = 1 / size};
}

static bool reserve(cell_builder *builder, size_t numbers) {
    if (builder->pool_used + numbers > MAX_POOL)
        builder->status = ELASTICA_TOO_LARGE;
    if (!builder->status && builder->list.count + 2 > builder->capacity) {
        builder->capacity = 2 * builder->capacity + 16;
        path_cell *cells = realloc(builder->list.cells, builder->capacity * sizeof *cells);
        builder->list.cells = cells ? cells : builder->list.cells;
        builder->status = cells ? ELASTICA_OK : ELASTICA_NO_MEMORY;
    }
    if (!builder->status && builder->pool_used + numbers > builder->pool_capacity) {
        builder->pool_capacity = 2 * builder->pool_capacity + 128;
        double *pool = realloc(builder->list.pool, builder->pool_capacity * sizeof *pool);
        builder->list.pool = pool ? pool : builder->list.pool;
        builder->status = pool ? ELASTICA_OK : ELASTICA_NO_MEMORY;
    }
    return !builder->status;
}

static double kink_between(vec arriving, vec leaving) {
    return vec_square(leaving - arriving) < 1e-22 ? 0 : vec_turn(arriving, leaving);
}

SIMD_INLINE void append(cell_builder *builder, const cell_view *view, double length) {
    const size_t point_numbers = 2 * (size_t)(view->degree + 1);
    if (!(builder->length + length > builder->length) || !reserve(builder, point_numbers + view->arc_terms))
        return;
    const vec leaving = cell_tangent(view, -1);
    const vec arriving = view->degree > 1 ? cell_tangent(view, 1) : leaving;
    if (!builder->list.count)
        builder->first_tangent = builder->last_tangent = leaving;
    builder->list.cells[builder->list.count++] =
        (path_cell){.s = builder->length,
                    .kink = kink_between(builder->last_tangent, leaving),
                    .bend = (float)vec_length(arriving - leaving),
                    .offset = builder->pool_used,
                    .degree = view->degree,
                    .arc_terms = view->arc_terms,
                    .stalls = {view->stalls[0], view->stalls[1]},
                    .joint = builder->at_joint};
    double *numbers = builder->list.pool + builder->pool_used;
    memcpy(numbers, view->point, point_numbers * sizeof *numbers);
    if (view->arc_terms)
        memcpy(numbers + point_numbers, view->arc, view->arc_terms * sizeof *numbers);
    builder->pool_used += point_numbers + view->arc_terms;
    builder->length += length;
    builder->last_tangent = arriving;
    builder->at_joint = false;
}

static void append_line(cell_builder *builder, vec start, vec chord) {
    const vec point[2] = {start + chord / 2, chord / 2};
    cell_view view;
    view.point = point;
    view.arc = NULL;
    view.degree = 1;
    view.arc_terms = view.stalls[0] = view.stalls[1] = 0;
    cell_differentiate(&view);
    const double length = vec_length(chord);
    if (length > SPECK)
        append(builder, &view, length);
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
    view->arc = arc;
    view->arc_terms = degree + 2;
    return 2 * halves[0];
}

/* Where to cut, in [0, 1]: at a cusp if Newton's method finds one, since halving would never get past it. */
static double cusp_or_middle(const cell_view *view) {
    vec v = 0;
    vec step = 1;
    for (int i = 0; i < 8 && vec_square(v) < 4 && vec_square(step) > 1e-24; i++) {
        vec value = 0;
        vec slope = 0;
        for (int k = view->direction_degree; k >= 0; k--) {
            slope = slope * v + value;
            value = value * v + view->direction[k];
        }
        step = value * conj(slope) / (vec_square(slope) + 1e-300);
        v -= step;
    }
    const bool found = vec_square(step) <= 1e-24 && fabs(cimag(v)) < 1e-9 && fabs(creal(v)) < 0.999;
    return found ? (1 + creal(v)) / 2 : 0.5;
}

/* Appends the segment as one cell and returns 0, or returns where to cut it. */
SIMD_CLONES static double try_cell(cell_builder *builder, bezier_segment *segment, int depth) {
    vec point[SERIES_TERMS];
    double arc[SERIES_TERMS];
    cell_view view;
    segment_stalls(segment, SPECK, view.stalls);
    if (view.stalls[0] + view.stalls[1] >= segment->degree - 1 || depth == MAX_DEPTH) {
        append_line(builder, segment->start, segment->points[segment->degree]);
        return 0;
    }
    view.point = point;
    view.degree = segment_powers(segment, point);
    if (view.degree <= view.stalls[0] + view.stalls[1] || (view.stalls[0] && view.stalls[1]))
        return 0.5;
    if (view.degree == 1) {
        append_line(builder, segment->start, segment->points[segment->degree]);
        return 0;
    }
    cell_differentiate(&view);
    if (!is_tame(&view))
        return depth >= CUSP_SEARCH_DEPTH ? cusp_or_middle(&view) : 0.5;
    const double length = measure(&view, arc);
    if (!(length > 0))
        return 0.5;
    append(builder, &view, length);
    return 0;
}

static void add_segment(cell_builder *builder, bezier_segment *segment, int depth) {
    for (double cut; !builder->status && (cut = try_cell(builder, segment, depth)) > 0;) {
        bezier_segment before;
        segment_split(segment, cut, &before);
        add_segment(builder, &before, ++depth);
    }
}

void builder_add(cell_builder *builder, const vec *points, const double *weights, int degree) {
    builder->at_joint = true;
    if (degree == 1) {
        append_line(builder, points[0] * builder->per_size, (points[1] - points[0]) * builder->per_size);
        return;
    }
    bezier_segment segment;
    segment_init(&segment, points, weights, degree, builder->per_size);
    add_segment(builder, &segment, 0);
}

double builder_finish(cell_builder *builder, bool closed) {
    if (builder->status || !builder->list.count)
        return 0;
    const double scale = 1 / builder->length;
    for (size_t i = 0; i < builder->pool_used; i++)
        builder->list.pool[i] *= scale;
    for (size_t i = 0; i < builder->list.count; i++)
        builder->list.cells[i].s *= scale;
    builder->list.cells[0].kink = closed ? kink_between(builder->last_tangent, builder->first_tangent) : 0;
    builder->list.cells[builder->list.count] =
        (path_cell){.s = 1, .kink = builder->list.cells[0].kink, .joint = true};
    return builder->length / builder->per_size;
}

void cell_list_release(cell_list *list) {
    free(list->cells);
    free(list->pool);
    *list = (cell_list){0};
}
