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
    residual *distances;
    seam *best;
    band_row *smooth, *system;
    double *step;
    chain_cost cost;
    size_t work;
};

chain_solver *chain_solver_new(int strips, size_t marks) {
    chain_solver *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    const int n = s->problem.sample_count =
        (int)clamp(2.0 * marks / strips, LEAST_SAMPLES, MOST_STRIP_SAMPLES);
    for (int i = 0; i < n; i++) { /* closer at the ends, where tension packs a piece's turning */
        const double even = (double)i / (n - 1);
        s->problem.fractions[i] = i == n - 1 ? 1 : even - 0.5 * sin(2 * M_PI * even) / (2 * M_PI);
    }
    const size_t seams = strips + 1, rows = (seams + 1) * A_SEAM + A_STRIP;
    s->strips = strips, s->unknowns = unknown_count(strips), s->cost.problem = &s->problem;
    s->problem.frames = malloc(seams * sizeof *s->problem.frames);
    s->best = malloc(3 * seams * sizeof *s->best);
    s->now.strips = malloc(strips * sizeof *s->now.strips);
    s->trial.strips = malloc(strips * sizeof *s->now.strips);
    s->distances = malloc(2 * (size_t)strips * n * sizeof *s->distances);
    s->smooth = malloc(2 * rows * sizeof *s->smooth);
    s->step = calloc(rows, sizeof *s->step);
    s->cost.shifts = malloc(strips * sizeof *s->cost.shifts);
    if (!(s->problem.frames && s->best && s->now.strips && s->trial.strips && s->distances && s->smooth &&
          s->step && s->cost.shifts)) {
        chain_solver_free(s);
        return NULL;
    }
    s->now.seams = s->best + seams, s->trial.seams = s->best + 2 * seams, s->system = s->smooth + rows;
    for (int k = 0; k < strips; k++) {
        s->now.strips[k].distances = s->distances + (size_t)k * n;
        s->trial.strips[k].distances = s->distances + (size_t)(strips + k) * n;
    }
    return s;
}

void chain_solver_free(chain_solver *s) {
    if (!s)
        return;
    void *const parts[] = {s->problem.frames, s->best,        s->now.strips,
                           s->trial.strips,   s->distances,   s->smooth,
                           s->step,           s->cost.shifts, s};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        free(parts[i]);
}

size_t chain_solver_work(const chain_solver *s) {
    return s->work;
}

static bool is_held(const layout *l, int index) {
    const seam_plan *plan = &l->plan[index / A_SEAM];
    const int j = index % A_SEAM;
    return j < SHAPE_M ? seam_is_pinned(plan) && !(j == OFFSET && plan->upright)
                       : plan->form == FORM_LINE || (plan->form == FORM_ARC && j > SHAPE_M);
}

static double peak_of(const chain_solver *s, const seam *seams) {
    double peak = 0;
    for (int k = 0; k < s->strips; k++)
        peak = greater(peak, seams[k].peak);
    return peak;
}

static void find_step(chain_solver *s, double damping) {
    const chain_problem *p = &s->problem;
    unsigned pressed = 0, before = 0;
    for (int round = 0; round < MOST_ACTIVE_SETS; round++, before = pressed) {
        memcpy(s->system, s->smooth, (s->unknowns + BAND_WIDTH) * sizeof *s->system);
        cost_add_bounds(&s->cost, &s->now, round ? s->step : NULL, s->system, &pressed);
        if (round && pressed == before)
            return;
        for (int i = 0; i < s->unknowns; i++) {
            const int k = i / A_SEAM, j = i % A_SEAM;
            const double length = j == OFFSET || k == s->strips ? 1 : s->now.seams[k].length;
            const double size = STEP_SIZES[j] * length / s->cost.unit;
            s->system[i].matrix[0] += is_held(p->layout, i) ? INFINITY : damping * size * size;
        }
        band_solve(s->system, s->unknowns, s->step);
    }
}

/* What the step should take off the cost, if the cost is quadratic. */
static double expected_gain(chain_solver *s) {
    unsigned pressed;
    memcpy(s->system, s->smooth, (s->unknowns + BAND_WIDTH) * sizeof *s->system);
    cost_add_bounds(&s->cost, &s->now, NULL, s->system, &pressed);
    double gain = 0;
    for (int i = 0; i < s->unknowns; i++)
        gain -= s->system[i].gradient * s->step[i];
    return gain;
}

static bool try_step(chain_solver *s, double cost) {
    memcpy(s->trial.seams, s->now.seams, (s->strips + 1) * sizeof *s->now.seams);
    for (int i = 0; i < s->unknowns; i++)
        *unknown(s->trial.seams, i) += s->step[i];
    if (!chain_residuals(&s->problem, s->trial.seams, s->trial.strips))
        return false;
    if (!(cost_of(&s->cost, &s->trial, NULL) < cost))
        return false;
    const chain_state kept = s->now;
    s->now = s->trial, s->trial = kept;
    return true;
}

/* Returns the steps that it tried. A high power comes down slowly from afar, so there it starts with squares,
 * for as long as they bring the peak down fast. */
static int descend(chain_solver *s, bool afresh) {
    const double level = s->problem.layout->level;
    double damping = 1e-7, cost = 0, peak = peak_of(s, s->now.seams);
    s->cost.squares = afresh && peak > 1.2 * level;
    int steps = 0;
    for (bool changed = true; steps < MOST_STEPS && damping < 1e5; steps++) {
        if (changed) {
            const double unit = 0.75 * greater(level, peak);
            if (steps == 0 || unit < 0.8 * s->cost.unit || unit > 1.5 * s->cost.unit)
                s->cost.unit = unit;
            cost = cost_of(&s->cost, &s->now, s->smooth);
        }
        find_step(s, damping);
        if (!(expected_gain(s) > 4e-3 * cost / sqrt(s->strips) + 1e-5)) {
            if (!s->cost.squares)
                break;
            s->cost.squares = false, changed = true;
            continue;
        }
        changed = try_step(s, cost);
        damping = changed ? damping / 8 : greater(damping * 16, 1e-4);
        if (changed) {
            const double before = peak;
            peak = peak_of(s, s->now.seams);
            s->cost.squares &= peak < 0.7 * before && peak > level;
        }
    }
    s->cost.squares = false;
    return steps;
}

/* Moves each bound in by what it is missed by. Returns whether all hold with half their margin. */
static bool shift_bounds(chain_solver *s) {
    bool held = true;
    for (int k = 0; k < s->strips; k++)
        for (int i = 0; i < s->now.strips[k].bound_count; i++) {
            const bound *b = &s->now.strips[k].bounds[i];
            held &=
                b->value < -b->margin / 2 || (b->value <= 0 && s->problem.layout->plan[k].form == FORM_LINE);
            s->cost.shifts[k][i] = greater(0, s->cost.shifts[k][i] + b->value + b->margin);
        }
    return held;
}

static bool is_lawful(const chain_solver *s) {
    for (int k = 0; k < s->strips; k++) {
        const strip_residuals *r = &s->now.strips[k];
        const bare_piece piece = {s->now.seams[k].shape, 0, 0, s->now.seams[k].length};
        const mounting whole = s->problem.layout->whole;
        const bare_piece blade = whole.length > 0 ? mounted_blade(whole, &piece) : piece;
        if (r->bounds[0].value > 0 || limits_broken_by(&s->problem.layout->limits, &blade))
            return false;
        for (int i = r->first_crease; i < r->bound_count; i++)
            if (r->bounds[i].value > 0)
                return false;
    }
    return true;
}

chain_fit chain_solve(chain_solver *s, const layout *l, const section *c, tether t, seam *seams) {
    const size_t size = (s->strips + 1) * sizeof *seams;
    s->problem.layout = l, s->problem.section = c, s->cost.tether = t;
    chain_problem_frame(&s->problem);
    memcpy(s->now.seams, seams, size);
    for (int i = 0; i < s->unknowns; i++)
        if (is_held(l, i))
            *unknown(s->now.seams, i) = 0;
    if (!chain_residuals(&s->problem, s->now.seams, s->now.strips))
        return (chain_fit){INFINITY, INFINITY, false, 0};

    memset(s->cost.shifts, 0, s->strips * sizeof *s->cost.shifts);
    int steps = 0;
    for (int round = 0; round < MOST_SHIFTS; round++) {
        steps += descend(s, round == 0);
        const double too_far = l->hopeless > 0 ? l->hopeless : round > 1 ? HOPELESS : INFINITY;
        if (shift_bounds(s) || peak_of(s, s->now.seams) > too_far * l->tolerance)
            break;
    }
    s->work += (size_t)(steps + 1) * (l->limits.of.stable ? 10 : 1);
    memcpy(seams, s->now.seams, size);
    memset(s->cost.shifts, 0, s->strips * sizeof *s->cost.shifts);
    s->cost.unit = 0.75 * l->level;
    return (chain_fit){hypot(peak_of(s, seams), c->off_plane), cost_of(&s->cost, &s->now, NULL), is_lawful(s),
                       steps};
}

/* The paper's regression of curvature on position. */
static shape regressed(const section *c, double from, double to) {
    coarse_curve o;
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < SIDE_STOPS; j++) {
            const section_state at = section_at(c, MIX(from, to, 0.5 + (side ? 1 : -1) * LANE_STOPS[j]));
            o.stop[side][j] = at.point / (to - from + 1e-300), o.tangent[side] = at.tangent;
        }
    return coarse_curve_regression(&o);
}

chain_fit chain_seed(chain_solver *s, const layout *l, const section *c, seam *seams) {
    static const double force_bounds[] = {0.9 * MAX_FORCE, 5};
    s->problem.layout = l, s->problem.section = c;
    chain_problem_frame(&s->problem);
    chain_fit best = {INFINITY, INFINITY, false, 0};
    for (size_t i = 0; i < sizeof force_bounds / sizeof *force_bounds; i++) {
        memset(s->best, 0, (s->strips + 1) * sizeof *s->best);
        for (int k = 0; k < s->strips; k++) {
            const shape r = regressed(c, s->problem.frames[k].base, s->problem.frames[k + 1].base);
            s->best[k].shape = shape_within_force(r, force_bounds[i]);
        }
        const chain_fit fit = chain_solve(s, l, c, (tether){0}, s->best);
        if (i == 0 || fit.cost < best.cost) {
            best = fit;
            memcpy(seams, s->best, (s->strips + 1) * sizeof *seams);
        }
    }
    return best;
}
