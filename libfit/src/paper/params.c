#include "paper/params.h"

#include <float.h>

vec params_point(elastica_params p, double t) {
    elliptic e;
    elliptic_init(&e, p.k);
    const double s = p.s0 + p.ell * t;
    return vec_of(p.x0, p.y0) + p.scale * vec_heading(p.phi) * basic_point(p.k, s, elliptic_at(&e, s));
}

/* A negative ell turns both the tangent and the force round, which leaves the angle between them. */
rod rod_of_params(elastica_params p) {
    elliptic e;
    elliptic_init(&e, p.k);
    const double s = p.s0 + p.ell / 2;
    const elliptic_values v = elliptic_at(&e, s);
    const vec tangent = basic_tangent(p.k, v), force = p.ell * p.ell * conj(tangent),
              turn = vec_heading(p.phi);
    return (rod){{2 * p.k * v.cn * p.ell, creal(force), cimag(force)},
                 vec_of(p.x0, p.y0) + p.scale * turn * basic_point(p.k, s, v),
                 carg(copysign(1, p.ell) * turn * tangent),
                 p.scale * fabs(p.ell)};
}

/* A stretch of the basic elastica: its middle is at s = `middle`, and s grows by `ell` along it. */
typedef struct {
    double middle, ell;
} stretch;

/* The stretch whose middle is `offset` past a peak of curvature with the sign of `side`. */
static stretch stretch_at(const elliptic *e, double side, double offset, double length) {
    if (side > 0)
        return (stretch){offset, length};
    return e->k < 1 ? (stretch){offset + 2 * elliptic_quarter(e), length} : (stretch){-offset, -length};
}

static vec stretch_point(const elliptic *e, stretch along, double t) {
    const double s = along.middle + along.ell * t;
    return basic_point(e->k, s, elliptic_at(e, s));
}

/* The shape as factor·ζ_k + shift over a stretch. */
typedef struct {
    double k;
    stretch along;
    vec factor, shift;
} placement;

/* ---- Where k cannot be written ----
 * Under tension a nearly straight shape has 1 − k² near the spacing of doubles, or far below it, and rounding
 * k then moves one end by up to 2e-5. A slightly different tension has almost the same curve and a k that is
 * a double, so the other six parameters are fitted again around each neighbouring k. */

enum { PROBES = 33 };

typedef struct {
    placement placement;
    vec misses[PROBES];
    double squares;
} trial;

/* The best factor and shift for a stretch, by linear least squares. `wanted` is centred on `centre`. */
static trial try_stretch(const elliptic *e, stretch along, const vec *wanted, vec centre) {
    trial result = {.placement = {e->k, along, 0, 0}};
    vec *z = result.misses, mean = 0, product = 0;
    double spread = 0;
    for (int i = 0; i < PROBES; i++) {
        z[i] = stretch_point(e, along, i / (PROBES - 1.0) - 0.5);
        mean += z[i] / PROBES;
    }
    for (int i = 0; i < PROBES; i++) {
        z[i] -= mean;
        product += conj(z[i]) * wanted[i];
        spread += vec_square(z[i]);
    }
    result.placement.factor = product / spread;
    result.placement.shift = centre - result.placement.factor * mean;
    for (int i = 0; i < PROBES; i++) {
        z[i] = result.placement.factor * z[i] - wanted[i];
        result.squares += vec_square(z[i]);
    }
    return result;
}

/* One Gauss–Newton step in the stretch, from differences. */
static stretch step_from(const elliptic *e, const trial *at, const vec *wanted) {
    const stretch s = at->placement.along;
    const double h = 1e-4;
    const trial moved = try_stretch(e, (stretch){s.middle + h, s.ell}, wanted, 0);
    const trial longer = try_stretch(e, (stretch){s.middle, s.ell + h}, wanted, 0);
    double mm = 0, ml = 0, ll = 0, m = 0, l = 0;
    for (int i = 0; i < PROBES; i++) {
        const vec by_middle = moved.misses[i] - at->misses[i], by_ell = longer.misses[i] - at->misses[i];
        mm += vec_square(by_middle), ml += vec_dot(by_middle, by_ell), ll += vec_square(by_ell);
        m += vec_dot(by_middle, at->misses[i]), l += vec_dot(by_ell, at->misses[i]);
    }
    const double over = h / (mm * ll - ml * ml);
    return (stretch){(ml * l - ll * m) * over, (ml * m - mm * l) * over};
}

static bool close_enough(const trial *at) {
    return at->squares < PROBES * 2e-9 * 2e-9;
}

static trial refit_stretch(const elliptic *e, stretch start, const vec *wanted, vec centre) {
    trial best = try_stretch(e, start, wanted, centre);
    for (int iteration = 0; iteration < 12 && !close_enough(&best); iteration++) {
        const stretch s = best.placement.along, step = step_from(e, &best, wanted);
        const double before = best.squares;
        double part = lesser(1, lesser(2, fabs(s.ell) / 2) / (fabs(step.middle) + fabs(step.ell)));
        for (int halvings = 0; halvings < 4 && !(best.squares < before); halvings++, part /= 2) {
            const trial next = try_stretch(
                e, (stretch){s.middle + part * step.middle, s.ell + part * step.ell}, wanted, centre);
            if (next.squares < before)
                best = next;
        }
        if (!(best.squares < 0.98 * before))
            break;
    }
    return best;
}

static placement refit(const wave *w, placement rounded, double offset) {
    double t[PROBES], x[PROBES], y[PROBES];
    vec wanted[PROBES], centre = 0;
    for (int i = 0; i < PROBES; i++)
        t[i] = i / (PROBES - 1.0) - 0.5;
    wave_points(w, t, PROBES, x, y);
    for (int i = 0; i < PROBES; i++)
        centre += vec_of(x[i], y[i]) / PROBES;
    for (int i = 0; i < PROBES; i++)
        wanted[i] = vec_of(x[i], y[i]) - centre;

    const double length = fabs(rounded.along.ell);
    const double moduli[] = {rounded.k, nextafter(rounded.k, 0), nextafter(rounded.k, 2)};
    trial best = {.placement = rounded, .squares = INFINITY};
    for (int i = 0; i < 6 && !close_enough(&best); i++) {
        elliptic e;
        elliptic_init(&e, moduli[i / 2]);
        /* The second start keeps each end at its distance from its own peak, as the peaks move apart. */
        const double apart = i % 2 ? e.modulus.quarter - w->modulus.quarter : 0;
        if (!(fabs(apart) < length / 4))
            continue;
        const stretch start =
            stretch_at(&e, w->side, offset + copysign(1, offset) * apart, length + 2 * apart);
        const trial next = refit_stretch(&e, start, wanted, centre);
        if (next.squares < best.squares)
            best = next;
    }
    return best.placement;
}

/* Whether rounding k may move an end by 2e-8. Its effect grows as e^u from the nearest peak to the next. */
static bool rounding_matters(const wave *w, double phase) {
    const double far = fabs(phase) + w->frequency / 2,
                 allowed = 2e-8 / DBL_EPSILON * greater(w->frequency, 1);
    return 4 * (1 + far) > allowed * w->modulus.complement && exp(far) > 2 * allowed;
}

/* k, with a single rounding where it is near 1. */
static double modulus_of(const wave *w) {
    const double root = sqrt(w->modulus.p), gap = w->modulus.complement / (1 + root);
    if (w->inflectional)
        return root < 0.5 ? root : 1 - gap;
    return 1 + gap / root;
}

elastica_params params_of_rod(const rod *r, const wave *w) {
    elliptic e;
    elliptic_init(&e, modulus_of(w));
    const double phase = wave_phase(w), unit = w->inflectional ? 1 : 1 / e.k;
    placement p = {e.k, stretch_at(&e, w->side, unit * phase, unit * w->frequency), 0, 0};
    p.factor = w->axis / p.along.ell;
    p.shift = -p.factor * stretch_point(&e, p.along, 0);
    if (rounding_matters(w, phase))
        p = refit(w, p, unit * phase);
    const vec heading = vec_heading(r->angle), origin = r->middle + r->length * heading * p.shift;
    return (elastica_params){p.k,
                             p.along.middle - p.along.ell / 2,
                             p.along.ell,
                             r->length * vec_length(p.factor),
                             carg(heading * p.factor),
                             creal(origin),
                             cimag(origin)};
}
