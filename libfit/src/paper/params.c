#include "paper/params.h"

#include "paper/placement.h"

#include <float.h>

vec params_point(elastica_params p, double t) {
    elliptic e;
    elliptic_init(&e, p.k);
    const double s = p.s0 + p.ell * t;
    return vec_of(p.x0, p.y0) + p.scale * vec_heading(p.phi) * basic_point(p.k, s, elliptic_at(&e, s));
}

/* A negative ell turns both the tangent and the force round, which leaves the angle between them. */
bare_piece piece_of_params(elastica_params p) {
    elliptic e;
    elliptic_init(&e, p.k);
    const double s = p.s0 + p.ell / 2;
    const elliptic_values v = elliptic_at(&e, s);
    const vec tangent = basic_tangent(p.k, v), force = p.ell * p.ell * conj(tangent),
              turn = vec_heading(p.phi);
    return (bare_piece){{2 * p.k * v.cn * p.ell, creal(force), cimag(force)},
                        vec_of(p.x0, p.y0) + p.scale * turn * basic_point(p.k, s, v),
                        carg(copysign(1, p.ell) * turn * tangent),
                        p.scale * fabs(p.ell)};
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

elastica_params params_of_piece(const bare_piece *r, const wave *w) {
    elliptic e;
    elliptic_init(&e, modulus_of(w));
    const double phase = wave_phase(w), unit = w->inflectional ? 1 : 1 / e.k;
    placement p = {e.k, stretch_at(&e, w->side, unit * phase, unit * w->frequency), 0, 0};
    p.factor = w->axis / p.along.ell;
    p.shift = -p.factor * stretch_point(&e, p.along, 0);
    if (rounding_matters(w, phase))
        p = placement_refit(w, p, unit * phase);
    const vec heading = vec_heading(r->angle), origin = r->middle + r->length * heading * p.shift;
    return (elastica_params){p.k,
                             p.along.middle - p.along.ell / 2,
                             p.along.ell,
                             r->length * vec_length(p.factor),
                             carg(heading * p.factor),
                             creal(origin),
                             cimag(origin)};
}
