#include "optimiser/problem.h"

#include <string.h>

/* Beyond this many radians a piece is a coil that no fit needs, and slow to follow. */
static const double MOST_RADIANS = 1000;

void problem_place(iterate *x, int i, moving_piece l, double from, double to) {
    x->pieces[i] = l;
    for (int j = 0; j < PIECE_NODES; j++)
        x->feet[i][j] = from + NODE_FRACTIONS[j] * (to - from);
}

void problem_move(const fit_problem *m, const iterate *from, const row *steps, iterate *to) {
    to->precision = from->precision;
    to->leeway = from->leeway;
    to->exact_ends = from->exact_ends;
    for (int i = 0; i < m->count; i++) {
        to->pieces[i] = moving_piece_moved(from->pieces[i], steps[i]);
        const double back = ROW_AT(steps[i], BY_FROM), on = ROW_AT(steps[i], BY_TO);
        for (int j = 0; j < PIECE_NODES && !m->samples; j++)
            to->feet[i][j] =
                from->feet[i][j] + to->pieces[i].anchor.length * (back + NODE_FRACTIONS[j] * (on - back));
    }
}

static int node_count(const fit_problem *m) {
    return m->samples ? m->samples->count : PIECE_NODES;
}

/* One end of a piece, or with a negative `piece` a fixed state. */
typedef struct {
    int pieces;
    path_state state;
    row x, y, angle, curvature;
} tip;

SIMD_INLINE tip tip_of(const fit_problem *m, const iterate *x, int i, int end) {
    const moving_piece *l = &x->pieces[i];
    const jet_state *at = &x->nodes[i * node_count(m) + end * (node_count(m) - 1)];
    const vec stride = l->anchor.length * l->heading;
    const row curvature = row_times(moving_piece_curvature(l, at, end), 1 / l->anchor.length);
    return (tip){i,
                 {l->anchor.middle + stride * vec_of(at->x[0], at->y[0]),
                  l->heading * vec_of(at->u[0], at->v[0]), curvature.shape[VALUE]},
                 moving_piece_point(l, at, end, conj(stride)),
                 moving_piece_point(l, at, end, vec_left(conj(stride))),
                 moving_piece_angle(l, at, end),
                 curvature};
}

SIMD_INLINE void add_equality(iterate *x, const tip *a, const tip *b, row of_a, row of_b, double gap,
                              double scale, double rounding) {
    x->constraints[x->constraint_count++] = (constraint){
        {row_valued(row_times(of_a, scale), gap * scale), row_valued(row_times(of_b, -scale), 0)},
        {a->pieces, b->pieces},
        false,
        rounding};
}

/* Gaps are in units of the pieces' length. Curvature reaches 20 of those, and is scaled down to match. */
SIMD_INLINE void join(iterate *x, const tip *a, const tip *b, hold h) {
    const double length =
        greater(x->pieces[a->pieces].anchor.length, b->pieces < 0 ? 0 : x->pieces[b->pieces].anchor.length);
    const vec gap = a->state.point - b->state.point;
    if (h >= HOLD_POINT) {
        add_equality(x, a, b, a->x, b->x, creal(gap), 1 / length, 4e-16 / length);
        add_equality(x, a, b, a->y, b->y, cimag(gap), 1 / length, 4e-16 / length);
    }
    if (h >= HOLD_TANGENT)
        add_equality(x, a, b, a->angle, b->angle, vec_turn(b->state.tangent, a->state.tangent), 1, 0);
    const double shortest = lesser(x->pieces[a->pieces].anchor.length,
                                   b->pieces < 0 ? length : x->pieces[b->pieces].anchor.length);
    if (h >= HOLD_CURVATURE)
        add_equality(x, a, b, a->curvature, b->curvature, a->state.curvature - b->state.curvature, length / 8,
                     1e-14 * length / shortest);
}

/* From the very piece that would be reported, since under tension its last digits matter. */
static void set_exact_states(const moving_piece *l, tip tips[2]) {
    const bare_piece r = moving_piece_bare(l);
    piece_state states[2];
    piece_sample(&r, (double[]){-0.5, 0.5}, 2, states);
    for (int end = 0; end < 2; end++)
        tips[end].state = (path_state){states[end].point, states[end].tangent, states[end].curvature};
}

SIMD_CLONES static void add_joints(const fit_problem *m, iterate *x) {
    if (m->count < 1 || (!m->ends[0].hold && !m->ends[1].hold && !m->joints[0]))
        return;
    tip tips[MAX_CHAIN_PIECES][2];
    for (int i = 0; i < m->count; i++) {
        tips[i][0] = tip_of(m, x, i, 0), tips[i][1] = tip_of(m, x, i, 1);
        if (x->exact_ends)
            set_exact_states(&x->pieces[i], tips[i]);
    }
    /* In their order along the chain, which step_solve() is quickest with. */
    join(x, &tips[0][0], &(tip){.pieces = -1, .state = m->ends[0].state}, m->ends[0].hold);
    for (int i = 0; i < m->count; i++)
        join(x, &tips[i][1], &tips[(i + 1) % m->count][0], m->joints[i]);
    join(x, &tips[m->count - 1][1], &(tip){.pieces = -1, .state = m->ends[1].state}, m->ends[1].hold);
}

static bool trace_piece(const fit_problem *m, iterate *x, int i) {
    const moving_piece *l = &x->pieces[i];
    const double reach = greater(fabs(l->from), fabs(l->to));
    if (!(l->to > l->from && shape_rate(l->anchor.shape) * reach < MOST_RADIANS))
        return false;
    const double *fractions = m->samples ? m->samples->fraction : NODE_FRACTIONS;
    const int count = node_count(m);
    double t[MAX_SAMPLES];
#pragma omp simd
    for (int j = 0; j < count; j++)
        t[j] = l->from + fractions[j] * (l->to - l->from);
    jet_state *nodes = x->nodes + (ptrdiff_t)i * count;
    if (!jet_trace_roughly(l->anchor.shape, t, count, x->leeway / l->anchor.length, nodes))
        jet_trace(l->anchor.shape, t, count, x->precision, nodes);
    return true;
}

bool problem_trace(const fit_problem *m, iterate *x) {
    for (int i = 0; i < m->count; i++)
        if (!trace_piece(m, x, i))
            return false;
    return problem_constrain(m, x);
}

bool problem_constrain(const fit_problem *m, iterate *x) {
    static const limits none;
    x->constraint_count = 0;
    add_joints(m, x);
    for (int i = 0; i < m->count; i++) {
        row rows[MAX_LIMIT_ROWS];
        const int count = limits_rows(m->exempt[i] ? &none : &m->limits, &x->pieces[i], rows);
        for (int k = 0; k < count; k++)
            x->constraints[x->constraint_count++] = (constraint){{rows[k]}, {i, -1}, true, 0};
    }
    double square = 0;
    for (int k = 0; k < x->constraint_count; k++) {
        const constraint *c = &x->constraints[k];
        const double miss =
            greater(0, (c->inequality ? constraint_value(c) : fabs(constraint_value(c))) - c->rounding);
        square += miss * miss;
    }
    x->violation = sqrt(square);
    return x->violation < INFINITY;
}

/* A unit of force costs as much as a distance of this many lengths. Where fits tie, as they do on a nearly
 * straight curve, that takes the smaller force; at the force's bound it is 4e-7. */
static const double FORCE_COST = 1e-9;

void problem_measure(const fit_problem *m, iterate *x) {
    (m->samples ? measure_against_samples : measure_against_path)(m, x);
    for (int i = 0; i < m->count && m->samples; i++) {
        const shape s = x->pieces[i].anchor.shape;
        const double weight = FORCE_COST * FORCE_COST;
        x->misfit += weight * (s.a * s.a + s.b * s.b);
        x->matrices[i][VALUE].shape += weight * (jet){0, 0, s.a, s.b};
        ROW_AT(x->matrices[i][BY_A], BY_A) += weight;
        ROW_AT(x->matrices[i][BY_B], BY_B) += weight;
    }
}
