#include "optimiser/problem.h"

#include <string.h>

/* Beyond this many radians a piece is a coil that no fit needs, and slow to follow. */
static const double MOST_RADIANS = 1000;

void problem_place(problem_iterate *iterate, int i, moving_piece piece, double from, double to) {
    iterate->pieces[i] = piece;
    for (int j = 0; j < PIECE_NODES; j++)
        iterate->feet[i][j] = from + NODE_FRACTIONS[j] * (to - from);
}

void problem_move(const fit_problem *problem, const problem_iterate *from, const derivative_row *steps,
                  problem_iterate *to) {
    to->precision = from->precision;
    to->leeway = from->leeway;
    to->exact_ends = from->exact_ends;
    to->end_precision = from->end_precision;
    for (int i = 0; i < problem->count; i++) {
        to->pieces[i] = moving_piece_moved(from->pieces[i], steps[i]);
        const double back = ROW_AT(steps[i], BY_FROM);
        const double on = ROW_AT(steps[i], BY_TO);
        for (int j = 0; j < PIECE_NODES && !problem->samples; j++)
            to->feet[i][j] =
                from->feet[i][j] + to->pieces[i].anchor.length * (back + NODE_FRACTIONS[j] * (on - back));
    }
}

static int node_count(const fit_problem *problem) {
    return problem->samples ? problem->samples->count : PIECE_NODES;
}

/* One end of a piece, or with a negative `piece` a fixed state. */
typedef struct {
    int pieces;
    path_state state;
    derivative_row x, y, angle, curvature;
} tip;

SIMD_INLINE tip tip_of(const fit_problem *problem, const problem_iterate *iterate, int i, int end) {
    const moving_piece *piece = &iterate->pieces[i];
    const jet_state *at = &iterate->nodes[i * node_count(problem) + end * (node_count(problem) - 1)];
    const vec stride = piece->anchor.length * piece->heading;
    const derivative_row curvature =
        row_times(moving_piece_curvature(piece, at, end), 1 / piece->anchor.length);
    return (tip){i,
                 {piece->anchor.middle + stride * vec_of(at->x[0], at->y[0]),
                  piece->heading * vec_of(at->u[0], at->v[0]), curvature.shape[VALUE]},
                 moving_piece_point(piece, at, end, conj(stride)),
                 moving_piece_point(piece, at, end, vec_left(conj(stride))),
                 moving_piece_angle(piece, at, end),
                 curvature};
}

SIMD_INLINE void add_equality(problem_iterate *iterate, const tip *a, const tip *b, derivative_row of_a,
                              derivative_row of_b, double gap, double scale, double rounding) {
    iterate->constraints[iterate->constraint_count++] = (chain_constraint){
        {row_valued(row_times(of_a, scale), gap * scale), row_valued(row_times(of_b, -scale), 0)},
        {a->pieces, b->pieces},
        false,
        rounding};
}

/* Gaps are in units of the pieces' length. Curvature reaches 20 of those, and is scaled down to match. */
SIMD_INLINE void join(problem_iterate *iterate, const tip *a, const tip *b, hold h) {
    const double length = greater(iterate->pieces[a->pieces].anchor.length,
                                  b->pieces < 0 ? 0 : iterate->pieces[b->pieces].anchor.length);
    const vec gap = a->state.point - b->state.point;
    if (h >= HOLD_POINT) {
        add_equality(iterate, a, b, a->x, b->x, creal(gap), 1 / length, 4e-16 / length);
        add_equality(iterate, a, b, a->y, b->y, cimag(gap), 1 / length, 4e-16 / length);
    }
    if (h >= HOLD_TANGENT)
        add_equality(iterate, a, b, a->angle, b->angle, vec_turn(b->state.tangent, a->state.tangent), 1, 0);
    const double shortest = lesser(iterate->pieces[a->pieces].anchor.length,
                                   b->pieces < 0 ? length : iterate->pieces[b->pieces].anchor.length);
    if (h >= HOLD_CURVATURE)
        add_equality(iterate, a, b, a->curvature, b->curvature, a->state.curvature - b->state.curvature,
                     length / 8, 1e-14 * length / shortest);
}

/* From the very piece that would be reported, since under tension its last digits matter. */
static void set_exact_states(const moving_piece *piece, double precision, tip tips[2]) {
    const bare_piece bare = moving_piece_bare(piece);
    piece_state states[2];
    piece_ends(&bare, precision, states);
    for (int end = 0; end < 2; end++)
        tips[end].state = (path_state){states[end].point, states[end].tangent, states[end].curvature};
}

SIMD_CLONES static void add_joints(const fit_problem *problem, problem_iterate *iterate) {
    if (problem->count < 1 || (!problem->ends[0].hold && !problem->ends[1].hold && !problem->joints[0]))
        return;
    tip tips[MAX_CHAIN_PIECES][2];
    for (int i = 0; i < problem->count; i++) {
        tips[i][0] = tip_of(problem, iterate, i, 0);
        tips[i][1] = tip_of(problem, iterate, i, 1);
        if (iterate->exact_ends)
            set_exact_states(&iterate->pieces[i], iterate->end_precision, tips[i]);
    }
    /* In their order along the chain, which step_solve() is quickest with. */
    join(iterate, &tips[0][0], &(tip){.pieces = -1, .state = problem->ends[0].state}, problem->ends[0].hold);
    for (int i = 0; i < problem->count; i++)
        join(iterate, &tips[i][1], &tips[(i + 1) % problem->count][0], problem->joints[i]);
    join(iterate, &tips[problem->count - 1][1], &(tip){.pieces = -1, .state = problem->ends[1].state},
         problem->ends[1].hold);
}

static bool trace_piece(const fit_problem *problem, problem_iterate *iterate, int i) {
    const moving_piece *piece = &iterate->pieces[i];
    const double reach = greater(fabs(piece->from), fabs(piece->to));
    if (!(piece->to > piece->from && shape_rate(piece->anchor.shape) * reach < MOST_RADIANS))
        return false;
    const double *fractions = problem->samples ? problem->samples->fraction : NODE_FRACTIONS;
    const int count = node_count(problem);
    double t[MAX_SAMPLES];
#pragma omp simd
    for (int j = 0; j < count; j++)
        t[j] = piece->from + fractions[j] * (piece->to - piece->from);
    jet_state *nodes = iterate->nodes + (ptrdiff_t)i * count;
    if (!jet_trace_roughly(piece->anchor.shape, t, count, iterate->leeway / piece->anchor.length, nodes))
        jet_trace(piece->anchor.shape, t, count, iterate->precision, nodes);
    return true;
}

bool problem_trace(const fit_problem *problem, problem_iterate *iterate) {
    for (int i = 0; i < problem->count; i++)
        if (!trace_piece(problem, iterate, i))
            return false;
    return problem_constrain(problem, iterate);
}

bool problem_constrain(const fit_problem *problem, problem_iterate *iterate) {
    static const local_limits none;
    iterate->constraint_count = 0;
    add_joints(problem, iterate);
    for (int i = 0; i < problem->count; i++) {
        derivative_row rows[MAX_LIMIT_ROWS];
        const int count =
            limits_rows(problem->exempt[i] ? &none : &problem->limits, &iterate->pieces[i], rows);
        for (int k = 0; k < count; k++)
            iterate->constraints[iterate->constraint_count++] =
                (chain_constraint){{rows[k]}, {i, -1}, true, 0};
    }
    double square = 0;
    for (int k = 0; k < iterate->constraint_count; k++) {
        const chain_constraint *constraint = &iterate->constraints[k];
        const double miss = greater(
            0, (constraint->inequality ? constraint_value(constraint) : fabs(constraint_value(constraint))) -
                   constraint->rounding);
        square += miss * miss;
    }
    iterate->violation = sqrt(square);
    return iterate->violation < INFINITY;
}

/* A unit of force costs as much as a distance of this many lengths. Where fits tie, as they do on a nearly
 * straight curve, that takes the smaller force; at the force's bound it is 4e-7. */
static const double FORCE_COST = 1e-9;

void problem_measure(const fit_problem *problem, problem_iterate *iterate) {
    (problem->samples ? measure_against_samples : measure_against_path)(problem, iterate);
    for (int i = 0; i < problem->count && problem->samples; i++) {
        const piece_shape shape = iterate->pieces[i].anchor.shape;
        const double weight = FORCE_COST * FORCE_COST;
        iterate->misfit += weight * (shape.a * shape.a + shape.b * shape.b);
        iterate->matrices[i][VALUE].shape += weight * (jet){0, 0, shape.a, shape.b};
        ROW_AT(iterate->matrices[i][BY_A], BY_A) += weight;
        ROW_AT(iterate->matrices[i][BY_B], BY_B) += weight;
    }
}
