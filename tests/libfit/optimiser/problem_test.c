/* Every derivative that the solvers use, against differences. */
#include "curve/support.h"
#include "optimiser/descend.h"
#include "optimiser/taut.h"
#include "search/table.h"

static descent_workspace work;

static source_path wave_path(void) {
    const elastica_point points[] = {{0, 0}, {1, 2}, {3, -1}, {4, 1}};
    return path_from(elastica_curve_bezier(points, 4, NULL), 0);
}

/* Near the path's stretch, and neither an arc nor anchored at its middle. */
static void place_link(const source_path *p, int i, double from, double to) {
    const path_state at = state_at(p, (from + to) / 2);
    const bare_piece r = {
        {at.curvature * (to - from) + 0.1, 3, -1}, at.point + 0.01 * I, carg(at.tangent), to - from};
    moving_piece l = moving_piece_of(r, FORM_ANY);
    l.from = -0.47;
    l.to = 0.48;
    problem_place(work.x, i, l, from, to);
}

/* Leaves the trial at x, with one unknown moved. */
static void probe(const fit_problem *m, int i, int k, double h) {
    derivative_row steps[MAX_CHAIN_PIECES] = {0};
    ROW_AT(steps[i], k) = h;
    problem_move(m, work.x, steps, work.trial);
    cr_assert(descend_load(m, work.trial, FULL_PRECISION));
}

static void check_derivatives(const fit_problem *m, double misfit_precision) {
    const double h = 1e-5;
    cr_assert(descend_load(m, work.x, FULL_PRECISION));
    for (int i = 0; i < m->count; i++)
        for (int k = BY_M; k < ROW_SIZE; k++) {
            double slope = 0, slopes[MAX_CONSTRAINTS] = {0};
            for (int side = -1; side <= 1; side += 2) {
                probe(m, i, k, side * h);
                slope += side * work.trial->misfit / (2 * h);
                for (int j = 0; j < work.x->constraint_count; j++)
                    slopes[j] += side * constraint_value(&work.trial->constraints[j]) / (2 * h);
            }
            cr_assert_float_eq(2 * ROW_AT(work.x->matrices[i][VALUE], k), slope,
                               misfit_precision * (fabs(slope) + work.x->misfit),
                               "%g, not %g, for unknown %d", 2 * ROW_AT(work.x->matrices[i][VALUE], k), slope,
                               k);
            for (int j = 0; j < work.x->constraint_count; j++) {
                chain_constraint c = work.x->constraints[j];
                const double said =
                    (c.pieces[0] == i ? ROW_AT(c.by[0], k) : 0) + (c.pieces[1] == i ? ROW_AT(c.by[1], k) : 0);
                cr_assert_float_eq(said, slopes[j], 1e-5 * (1 + fabs(said)), "constraint %d by unknown %d", j,
                                   k);
            }
        }
}

Test(fit_problem, one_link_in_each_norm_with_held_ends_and_limits) {
    source_path p = wave_path();
    fit_target g;
    static target_samples nodes;
    cr_assert(target_init(&g, &p, 0, 1));
    workspace_init(&work);
    for (elastica_norm norm = ELASTICA_NORM_L2; norm <= ELASTICA_NORM_H2; norm++) {
        samples_of(&g, norm, &nodes);
        const fit_problem m = {.count = 1,
                               .ends = {{HOLD_TANGENT, g.start}, {HOLD_CURVATURE, g.end}},
                               .limits = {.of = {0.5, 2, 0.2, true, false}},
                               .samples = &nodes};
        place_link(&p, 0, 0, 1);
        check_derivatives(&m, 1e-6);
    }
    target_release(&g);
    path_release(&p);
}

Test(fit_problem, a_chain_against_a_path_at_each_power) {
    source_path p = wave_path();
    workspace_init(&work);
    for (int power = 2; power <= 32; power *= 4) {
        const fit_problem m = {
            .count = 3, .joints = {HOLD_TANGENT, HOLD_CURVATURE}, .path = &p, .to = 1, .power = power};
        for (int i = 0; i < 3; i++)
            place_link(&p, i, i / 3.0, (i + 1) / 3.0);
        /* A peak between nodes, which the higher powers see, has its derivatives by interpolation. */
        check_derivatives(&m, power == 2 ? 1e-2 : 5e-2);
    }
    path_release(&p);
}

/* The tent's tip lies anywhere between two nodes, and up to 6% further off than either. */
Test(fit_problem, the_peak_of_a_high_power_is_the_true_one_between_nodes) {
    workspace_init(&work);
    for (int place = 0; place < 10; place++) {
        const elastica_point tent[] = {{0, 0}, {0.4 + 0.005 * place, 0.02}, {1, 0}};
        source_path p = path_from(elastica_curve_polyline(tent, 3, false, NULL), 0);
        const bare_piece chord = piece_into(p.frame, line_piece(0, 1));
        const fit_problem problem = {.count = 1, .path = &p, .to = 1, .power = 8};
        problem_place(work.x, 0, moving_piece_of(chord, FORM_ANY), 0, 1);
        cr_assert(descend_load(&problem, work.x, FULL_PRECISION));
        cr_assert_float_eq(work.x->peak * p.frame.scale, 0.02, 4e-4, "%d", place);
        path_release(&p);
    }
}

static double end_angle(moving_piece piece) {
    return piece_at(&piece.anchor, piece.to).angle;
}

Test(taut_step, turns_an_end_as_the_derivatives_predict_where_a_straight_step_does_not) {
    const moving_piece piece = moving_piece_of((bare_piece){shape_taut(12, 0.05, 0.08), 0, 0, 1}, FORM_ANY);
    const derivative_row step = {{0, 0, -60, 0}, {0, 0, 0, 0.03}};
    const double h = 1e-6;
    const double slope = (end_angle(moving_piece_moved(piece, row_times(step, h))) - end_angle(piece)) / h;
    const double predicted = end_angle(piece) + slope;
    cr_assert_gt(fabs(end_angle(moving_piece_moved(piece, step)) - predicted), 0.5 * predicted);
    cr_assert_float_eq(end_angle(moving_piece_moved(piece, taut_step(&piece, step))), predicted,
                       0.02 * predicted);
}
