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
} goal;

typedef struct {
    placement placement;
    vec misses[PROBES];
    double squares, worst;
} trial;

/* The best factor and shift for a stretch, by linear least squares. */
static trial try_stretch(const goal *g, const elliptic *e, stretch along) {
    along.ell = clamp(along.ell, -g->longest, g->longest);
    trial result = {.placement = {e->k, along, 0, 0}};
    vec *z = result.misses, mean = 0, centre = 0, product = 0;
    double spread = 0;
    for (int i = 0; i < PROBES; i++) {
        z[i] = stretch_point(e, along, g->t[i]);
        mean += g->weight[i] * z[i], centre += g->weight[i] * g->point[i];
    }
    for (int i = 0; i < PROBES; i++) {
        z[i] -= mean;
        product += g->weight[i] * conj(z[i]) * (g->point[i] - centre);
        spread += g->weight[i] * vec_square(z[i]);
    }
    result.placement.factor = product / spread;
    result.placement.shift = centre - result.placement.factor * mean;
    for (int i = 0; i < PROBES; i++) {
        z[i] = result.placement.factor * z[i] + centre - g->point[i];
        result.squares += g->weight[i] * vec_square(z[i]);
        result.worst = greater(result.worst, vec_length(z[i]));
    }
    return result;
}

/* One damped Gauss–Newton step in the stretch, from differences. */
static trial improved(const goal *g, const elliptic *e, const trial *at) {
    const stretch s = at->placement.along;
    const double h = -1e-4 * s.ell / g->longest;
    const trial moved = try_stretch(g, e, (stretch){s.middle + h, s.ell});
    const trial shorter = try_stretch(g, e, (stretch){s.middle, s.ell + h});
    double mm = 0, ml = 0, ll = 0, m = 0, l = 0;
    for (int i = 0; i < PROBES; i++) {
        const vec by_middle = moved.misses[i] - at->misses[i], by_ell = shorter.misses[i] - at->misses[i];
        const double w = g->weight[i];
        mm += w * vec_square(by_middle), ml += w * vec_dot(by_middle, by_ell), ll += w * vec_square(by_ell);
        m += w * vec_dot(by_middle, at->misses[i]), l += w * vec_dot(by_ell, at->misses[i]);
    }
    stretch step = {h * (ml * l - ll * m) / (mm * ll - ml * ml), h * (ml * m - mm * l) / (mm * ll - ml * ml)};
    if (fabs(s.ell) == g->longest && step.ell * s.ell > 0)
        step = (stretch){-h * m / mm, 0};
    double part = lesser(1, lesser(2, fabs(s.ell) / 2) / (fabs(step.middle) + fabs(step.ell)));
    for (int attempt = 0; attempt < 3; attempt++) {
        const trial next =
            try_stretch(g, e, (stretch){s.middle + part * step.middle, s.ell + part * step.ell});
        if (next.squares < at->squares)
            return next;
        part /= 3;
    }
    return *at;
}

/* Least squares first; then Lawson's reweighting, which tends to the least worst miss. */
static trial refit_stretch(goal g, const elliptic *e, stretch start, double to_beat) {
    trial at = try_stretch(&g, e, start), best = at;
    for (int round = 0; round < 14 && best.worst > CLOSE_ENOUGH; round++) {
        if (round >= 4) {
            if (at.squares > to_beat * to_beat) /* no weights give more than the least worst miss */
                break;
            double total = 0;
            for (int i = 0; i < PROBES; i++)
                total += g.weight[i] *= vec_length(at.misses[i]) + 0.01 * at.worst;
            for (int i = 0; i < PROBES; i++)
                g.weight[i] /= total;
            at = try_stretch(&g, e, at.placement.along);
        }
        at = improved(&g, e, &at);
        if (at.worst < best.worst)
            best = at;
    }
    return best;
}

placement placement_refit(const wave *w, placement rounded, double offset) {
    const double length = fabs(rounded.along.ell);
    goal g = {.longest = greater(length, sqrt(MAX_FORCE))};
    for (int i = 0; i < PROBES; i++) { /* crowded towards the ends, where the shape bends */
        g.t[i] = -cos(M_PI * i / (PROBES - 1)) / 2;
        g.weight[i] = 1.0 / PROBES;
        g.point[i] = wave_state_at(w, g.t[i]).point;
    }
    const double moduli[] = {rounded.k, nextafter(rounded.k, 0), nextafter(rounded.k, 2)};
    trial best = {.placement = rounded, .worst = INFINITY};
    for (int i = 0; i < 6 && best.worst > CLOSE_ENOUGH; i++) {
        elliptic e;
        elliptic_init(&e, moduli[i / 2]);
        /* The second start keeps each end at its distance from its own peak, as the peaks move apart. */
        const double apart = i % 2 ? e.modulus.quarter - w->modulus.quarter : 0;
        if (!(fabs(apart) < length / 4))
            continue;
        const stretch start =
            stretch_at(&e, w->side, offset + copysign(1, offset) * apart, length + 2 * apart);
        const trial next = refit_stretch(g, &e, start, best.worst);
        if (next.worst < best.worst && isfinite(next.squares))
            best = next;
    }
    return best.placement;
}
