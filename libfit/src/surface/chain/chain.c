/* Levenberg–Marquardt on a chain. */
#include "surface/chain/chain.h"

#include "search/coarse_curve.h"
#include "surface/chain/cost.h"

#include <stdlib.h>
#include <string.h>

/* Samples of a strip, and bounds on work: steps of a descent, updates of the multipliers, and guesses at
 * which bounds a step presses. */
enum { LEAST_SAMPLES = 21, MOST_STEPS = 25, MOST_SHIFTS = 8, MOST_ACTIVE_SETS = 5 };

/* A layout's usual `hopeless`. The search for strips goes by how far a chain misses. */
static const double HOPELESS = 3;

/* What a step is damped by: about the change of a unit of each unknown to a strip of length 1. */
static const double STEP_SIZES[A_SEAM] = {0.1, 1, 0.1, 0.003, 0.008};

struct chain_solver {
    chain_problem problem;
    int strips, unknowns;
    chain_state now, trial;
    strip_residual *distances;
    chain_seam *best;
    band_row *smooth, *system;
    double *step;
    chain_cost cost;
    size_t work;
    double effort, allowance;
};

chain_solver *chain_solver_new(int strips, size_t marks) {
    chain_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const int n = solver->problem.sample_count =
        (int)clamp(2.0 * marks / strips, LEAST_SAMPLES, MOST_STRIP_SAMPLES);
    for (int i = 0; i < n; i++) { /* closer at the ends, where tension packs a piece's turning */
        const double even = (double)i / (n - 1);
        solver->problem.fractions[i] = i == n - 1 ? 1 : even - 0.5 * sin(2 * M_PI * even) / (2 * M_PI);
    }
    const size_t seams = strips + 1;
    const size_t rows = (seams + 1) * A_SEAM + A_STRIP;
    solver->strips = strips;
    solver->allowance = INFINITY;
    solver->unknowns = unknown_count(strips);
    solver->cost.problem = &solver->problem;
    solver->problem.frames = malloc(seams * sizeof *solver->problem.frames);
    solver->best = malloc(3 * seams * sizeof *solver->best);
    solver->now.strips = malloc(strips * sizeof *solver->now.strips);
    solver->trial.strips = malloc(strips * sizeof *solver->now.strips);
    solver->distances = malloc(2 * (size_t)strips * n * sizeof *solver->distances);
    solver->smooth = malloc(2 * rows * sizeof *solver->smooth);
    solver->step = calloc(rows, sizeof *solver->step);
    solver->cost.shifts = malloc(strips * sizeof *solver->cost.shifts);
    if (!(solver->problem.frames && solver->best && solver->now.strips && solver->trial.strips &&
          solver->distances && solver->smooth && solver->step && solver->cost.shifts)) {
        chain_solver_free(solver);
        return NULL;
    }
    solver->now.seams = solver->best + seams;
    solver->trial.seams = solver->best + 2 * seams;
    solver->system = solver->smooth + rows;
    for (int k = 0; k < strips; k++) {
        solver->now.strips[k].distances = solver->distances + (size_t)k * n;
        solver->trial.strips[k].distances = solver->distances + (size_t)(strips + k) * n;
    }
    return solver;
}

void chain_solver_free(chain_solver *solver) {
    if (!solver)
        return;
    void *const parts[] = {solver->problem.frames, solver->best,        solver->now.strips,
                           solver->trial.strips,   solver->distances,   solver->smooth,
                           solver->step,           solver->cost.shifts, solver};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        free(parts[i]);
}

size_t chain_solver_work(const chain_solver *solver) {
    return solver->work;
}

double chain_solver_effort(const chain_solver *solver) {
    return solver->effort;
}

void chain_solver_allow(chain_solver *solver, double effort) {
    solver->allowance = effort;
}

/* From profiles of limited fits: a strip takes about 12 µs, the limits 20 more, and each radian that its
 * blade is probed for another 2. */
static double step_effort(const chain_solver *solver) {
    const local_limits *limits = &solver->problem.layout->limits;
    double effort = 12.0 * solver->strips;
    for (int k = 0; k < solver->strips && limits_bending(limits); k++) {
        const chain_seam *seam = &solver->now.seams[k];
        effort +=
            20 + 2 * lesser(shape_rate(seam->shape) * greater(1, limits->blade_length / seam->length), 20);
    }
    return effort;
}

static bool is_held(const chain_layout *layout, int index) {
    const seam_plan *plan = &layout->plan[index / A_SEAM];
    const int j = index % A_SEAM;
    return j < SHAPE_M ? seam_is_pinned(plan) && !(j == OFFSET && plan->upright)
                       : plan->form == FORM_LINE || (plan->form == FORM_ARC && j > SHAPE_M);
}

static double peak_of(const chain_solver *solver, const chain_seam *seams) {
    double peak = 0;
    for (int k = 0; k < solver->strips; k++)
        peak = greater(peak, seams[k].peak);
    return peak;
}

static void find_step(chain_solver *solver, double damping) {
    const chain_problem *problem = &solver->problem;
    unsigned pressed = 0;
    unsigned before = 0;
    for (int round = 0; round < MOST_ACTIVE_SETS; round++, before = pressed) {
        memcpy(solver->system, solver->smooth, (solver->unknowns + BAND_WIDTH) * sizeof *solver->system);
        cost_add_bounds(&solver->cost, &solver->now, round ? solver->step : NULL, solver->system, &pressed);
        if (round && pressed == before)
            return;
        for (int i = 0; i < solver->unknowns; i++) {
            const int k = i / A_SEAM;
            const int j = i % A_SEAM;
            const double length = j == OFFSET || k == solver->strips ? 1 : solver->now.seams[k].length;
            const double size = STEP_SIZES[j] * length / solver->cost.unit;
            solver->system[i].matrix[0] += is_held(problem->layout, i) ? INFINITY : damping * size * size;
        }
        band_solve(solver->system, solver->unknowns, solver->step);
    }
}

/* What the step should take off the cost, if the cost is quadratic. */
static double expected_gain(chain_solver *solver) {
    unsigned pressed;
    memcpy(solver->system, solver->smooth, (solver->unknowns + BAND_WIDTH) * sizeof *solver->system);
    cost_add_bounds(&solver->cost, &solver->now, NULL, solver->system, &pressed);
    double gain = 0;
    for (int i = 0; i < solver->unknowns; i++)
        gain -= solver->system[i].gradient * solver->step[i];
    return gain;
}

static bool try_step(chain_solver *solver, double cost) {
    memcpy(solver->trial.seams, solver->now.seams, (solver->strips + 1) * sizeof *solver->now.seams);
    for (int i = 0; i < solver->unknowns; i++)
        *unknown(solver->trial.seams, i) += solver->step[i];
    if (!chain_residuals(&solver->problem, solver->trial.seams, solver->trial.strips))
        return false;
    if (!(cost_of(&solver->cost, &solver->trial, NULL) < cost))
        return false;
    const chain_state kept = solver->now;
    solver->now = solver->trial;
    solver->trial = kept;
    return true;
}

/* Returns the steps that it tried. A high power comes down slowly from afar, so there it starts with squares,
 * for as long as they bring the peak down fast. */
static int descend(chain_solver *solver, bool afresh) {
    const double level = solver->problem.layout->level;
    double damping = 1e-7;
    double cost = 0;
    double peak = peak_of(solver, solver->now.seams);
    solver->cost.squares = afresh && peak > 1.2 * level;
    int steps = 0;
    for (bool changed = true; steps < MOST_STEPS && damping < 1e5 && solver->effort < solver->allowance;
         steps++) {
        solver->effort += step_effort(solver);
        if (changed) {
            const double unit = 0.75 * greater(level, peak);
            if (steps == 0 || unit < 0.8 * solver->cost.unit || unit > 1.5 * solver->cost.unit)
                solver->cost.unit = unit;
            cost = cost_of(&solver->cost, &solver->now, solver->smooth);
        }
        find_step(solver, damping);
        if (!(expected_gain(solver) > 4e-3 * cost / sqrt(solver->strips) + 1e-5)) {
            if (!solver->cost.squares)
                break;
            solver->cost.squares = false;
            changed = true;
            continue;
        }
        changed = try_step(solver, cost);
        damping = changed ? damping / 8 : greater(damping * 16, 1e-4);
        if (changed) {
            const double before = peak;
            peak = peak_of(solver, solver->now.seams);
            solver->cost.squares &= peak < 0.7 * before && peak > level;
        }
    }
    solver->cost.squares = false;
    return steps;
}

/* Moves each bound in by what it is missed by. Returns whether all hold with half their margin. */
static bool shift_bounds(chain_solver *solver) {
    bool held = true;
    for (int k = 0; k < solver->strips; k++)
        for (int i = 0; i < solver->now.strips[k].bound_count; i++) {
            const chain_bound *bound = &solver->now.strips[k].bounds[i];
            held &= bound->value < -bound->margin / 2 ||
                    (bound->value <= 0 && solver->problem.layout->plan[k].form == FORM_LINE);
            solver->cost.shifts[k][i] = greater(0, solver->cost.shifts[k][i] + bound->value + bound->margin);
        }
    return held;
}

static bool is_lawful(const chain_solver *solver) {
    for (int k = 0; k < solver->strips; k++) {
        const strip_residuals *residuals = &solver->now.strips[k];
        const bare_piece piece = {solver->now.seams[k].shape, 0, 0, solver->now.seams[k].length};
        const mounting whole = solver->problem.layout->whole;
        const bare_piece blade = whole.length > 0 ? mounted_blade(whole, &piece) : piece;
        if (residuals->bounds[0].value > 0 || limits_broken_by(&solver->problem.layout->limits, &blade))
            return false;
        for (int i = residuals->first_crease; i < residuals->bound_count; i++)
            if (residuals->bounds[i].value > 0)
                return false;
    }
    return true;
}

chain_fit chain_solve(chain_solver *solver, const chain_layout *layout, const plane_section *section,
                      chain_tether tether, chain_seam *seams) {
    const size_t size = (solver->strips + 1) * sizeof *seams;
    solver->problem.layout = layout;
    solver->problem.section = section;
    solver->cost.tether = tether;
    chain_problem_frame(&solver->problem);
    memcpy(solver->now.seams, seams, size);
    for (int i = 0; i < solver->unknowns; i++)
        if (is_held(layout, i))
            *unknown(solver->now.seams, i) = 0;
    if (!chain_residuals(&solver->problem, solver->now.seams, solver->now.strips))
        return (chain_fit){INFINITY, INFINITY, false, 0};

    memset(solver->cost.shifts, 0, solver->strips * sizeof *solver->cost.shifts);
    int steps = 0;
    for (int round = 0; round < MOST_SHIFTS; round++) {
        steps += descend(solver, round == 0);
        const double too_far = layout->hopeless > 0 ? layout->hopeless : round > 1 ? HOPELESS : INFINITY;
        if (shift_bounds(solver) || peak_of(solver, solver->now.seams) > too_far * layout->tolerance)
            break;
    }
    solver->work += (size_t)(steps + 1) * (layout->limits.of.stable ? 10 : 1);
    memcpy(seams, solver->now.seams, size);
    memset(solver->cost.shifts, 0, solver->strips * sizeof *solver->cost.shifts);
    solver->cost.unit = 0.75 * layout->level;
    return (chain_fit){hypot(peak_of(solver, seams), section->off_plane),
                       cost_of(&solver->cost, &solver->now, NULL), is_lawful(solver), steps};
}

/* The paper's regression of curvature on position. */
static piece_shape regressed(const plane_section *section, double from, double to) {
    coarse_curve coarse;
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < SIDE_STOPS; j++) {
            const section_state at =
                section_at(section, MIX(from, to, 0.5 + (side ? 1 : -1) * LANE_STOPS[j]));
            coarse.stop[side][j] = at.point / (to - from + 1e-300);
            coarse.tangent[side] = at.tangent;
        }
    return coarse_curve_regression(&coarse);
}

chain_fit chain_seed(chain_solver *solver, const chain_layout *layout, const plane_section *section,
                     chain_seam *seams) {
    static const double force_bounds[] = {0.9 * MAX_FORCE, 5};
    solver->problem.layout = layout;
    solver->problem.section = section;
    chain_problem_frame(&solver->problem);
    chain_fit best = {INFINITY, INFINITY, false, 0};
    for (size_t i = 0; i < sizeof force_bounds / sizeof *force_bounds; i++) {
        memset(solver->best, 0, (solver->strips + 1) * sizeof *solver->best);
        for (int k = 0; k < solver->strips; k++) {
            const piece_shape shape =
                regressed(section, solver->problem.frames[k].base, solver->problem.frames[k + 1].base);
            solver->best[k].shape = shape_within_force(shape, force_bounds[i]);
        }
        const chain_fit fit = chain_solve(solver, layout, section, (chain_tether){0}, solver->best);
        if (i == 0 || fit.cost < best.cost) {
            best = fit;
            memcpy(seams, solver->best, (solver->strips + 1) * sizeof *seams);
        }
    }
    return best;
}
