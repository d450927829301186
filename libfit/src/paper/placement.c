/* Under tension a nearly straight shape has 1 − k² near the spacing of doubles, or far below it, and rounding
 * k then moves one end by up to 2e-5. A slightly different tension has almost the same curve and a k that is
 * a double, so the other six parameters are fitted again around each neighbouring k. */
#include "paper/placement.h"

/* Places along the wave at which a placement is compared with it. */
enum { PROBES = 33 };

/* Of the length. It is within what params.h promises. */
static const double CLOSE_ENOUGH = 2e-8;

typedef struct {
    double t[PROBES], weight[PROBES]; /* the weights add up to 1 */
    vec point[PROBES];
    double longest; /* |ell| stays within the force bound */
} placement_goal;

typedef struct {
    paper_placement placement;
    vec misses[PROBES];
    double squares, worst;
} trial;

/* The best factor and shift for a stretch, by linear least squares. */
static trial try_stretch(const placement_goal *goal, const elliptic_shape *elliptic,
                         placement_stretch along) {
    along.ell = clamp(along.ell, -goal->longest, goal->longest);
    trial result = {.placement = {elliptic->k, along, 0, 0}};
    vec *z = result.misses;
    vec mean = 0;
    vec centre = 0;
    vec product = 0;
    double spread = 0;
    for (int i = 0; i < PROBES; i++) {
        z[i] = stretch_point(elliptic, along, goal->t[i]);
        mean += goal->weight[i] * z[i];
        centre += goal->weight[i] * goal->point[i];
    }
    for (int i = 0; i < PROBES; i++) {
        z[i] -= mean;
        product += goal->weight[i] * conj(z[i]) * (goal->point[i] - centre);
        spread += goal->weight[i] * vec_square(z[i]);
    }
    result.placement.factor = product / spread;
    result.placement.shift = centre - result.placement.factor * mean;
    for (int i = 0; i < PROBES; i++) {
        z[i] = result.placement.factor * z[i] + centre - goal->point[i];
        result.squares += goal->weight[i] * vec_square(z[i]);
        result.worst = greater(result.worst, vec_length(z[i]));
    }
    return result;
}

/* One damped Gauss–Newton step in the stretch, from differences. */
static trial improved(const placement_goal *goal, const elliptic_shape *elliptic, const trial *at) {
    const placement_stretch stretch = at->placement.along;
    const double h = -1e-4 * stretch.ell / goal->longest;
    const trial moved = try_stretch(goal, elliptic, (placement_stretch){stretch.middle + h, stretch.ell});
    const trial shorter = try_stretch(goal, elliptic, (placement_stretch){stretch.middle, stretch.ell + h});
    double mm = 0;
    double ml = 0;
    double ll = 0;
    double m = 0;
    double l = 0;
    for (int i = 0; i < PROBES; i++) {
        const vec by_middle = moved.misses[i] - at->misses[i];
        const vec by_ell = shorter.misses[i] - at->misses[i];
        const double w = goal->weight[i];
        mm += w * vec_square(by_middle);
        ml += w * vec_dot(by_middle, by_ell);
        ll += w * vec_square(by_ell);
        m += w * vec_dot(by_middle, at->misses[i]);
        l += w * vec_dot(by_ell, at->misses[i]);
    }
    placement_stretch step = {h * (ml * l - ll * m) / (mm * ll - ml * ml),
                              h * (ml * m - mm * l) / (mm * ll - ml * ml)};
    if (fabs(stretch.ell) == goal->longest && step.ell * stretch.ell > 0)
        step = (placement_stretch){-h * m / mm, 0};
    double part = lesser(1, lesser(2, fabs(stretch.ell) / 2) / (fabs(step.middle) + fabs(step.ell)));
    for (int attempt = 0; attempt < 3; attempt++) {
        const trial next = try_stretch(
            goal, elliptic,
            (placement_stretch){stretch.middle + part * step.middle, stretch.ell + part * step.ell});
        if (next.squares < at->squares)
            return next;
        part /= 3;
    }
    return *at;
}

/* Least squares first; then Lawson's reweighting, which tends to the least worst miss. */
static trial refit_stretch(placement_goal goal, const elliptic_shape *elliptic, placement_stretch start,
                           double to_beat) {
    trial at = try_stretch(&goal, elliptic, start);
    trial best = at;
    for (int round = 0; round < 14 && best.worst > CLOSE_ENOUGH; round++) {
        if (round >= 4) {
            if (at.squares > to_beat * to_beat) /* no weights give more than the least worst miss */
                break;
            double total = 0;
            for (int i = 0; i < PROBES; i++)
                total += goal.weight[i] *= vec_length(at.misses[i]) + 0.01 * at.worst;
            for (int i = 0; i < PROBES; i++)
                goal.weight[i] /= total;
            at = try_stretch(&goal, elliptic, at.placement.along);
        }
        at = improved(&goal, elliptic, &at);
        if (at.worst < best.worst)
            best = at;
    }
    return best;
}

paper_placement placement_refit(const elliptic_wave *wave, paper_placement rounded, double offset) {
    const double length = fabs(rounded.along.ell);
    placement_goal goal = {.longest = greater(length, sqrt(MAX_FORCE))};
    for (int i = 0; i < PROBES; i++) { /* crowded towards the ends, where the shape bends */
        goal.t[i] = -cos(M_PI * i / (PROBES - 1)) / 2;
        goal.weight[i] = 1.0 / PROBES;
        goal.point[i] = wave_state_at(wave, goal.t[i]).point;
    }
    const double moduli[] = {rounded.k, nextafter(rounded.k, 0), nextafter(rounded.k, 2)};
    trial best = {.placement = rounded, .worst = INFINITY};
    for (int i = 0; i < 6 && best.worst > CLOSE_ENOUGH; i++) {
        elliptic_shape elliptic;
        elliptic_init(&elliptic, moduli[i / 2]);
        /* The second start keeps each end at its distance from its own peak, as the peaks move apart. */
        const double apart = i % 2 ? elliptic.modulus.quarter - wave->modulus.quarter : 0;
        if (!(fabs(apart) < length / 4))
            continue;
        const placement_stretch start =
            stretch_at(&elliptic, wave->side, offset + copysign(1, offset) * apart, length + 2 * apart);
        const trial next = refit_stretch(goal, &elliptic, start, best.worst);
        if (next.worst < best.worst && isfinite(next.squares))
            best = next;
    }
    return best.placement;
}
