#include "paper/params.h"

#include "paper/placement.h"

#include <float.h>

vec params_point(elastica_params params, double t) {
    elliptic_shape elliptic;
    elliptic_init(&elliptic, params.k);
    const double s = params.s0 + params.ell * t;
    return vec_of(params.x0, params.y0) +
           params.scale * vec_heading(params.phi) * basic_point(params.k, s, elliptic_at(&elliptic, s));
}

/* A negative ell turns both the tangent and the force round, which leaves the angle between them. */
bare_piece piece_of_params(elastica_params params) {
    elliptic_shape elliptic;
    elliptic_init(&elliptic, params.k);
    const double s = params.s0 + params.ell / 2;
    const elliptic_values v = elliptic_at(&elliptic, s);
    const vec tangent = basic_tangent(params.k, v);
    const vec force = params.ell * params.ell * conj(tangent);
    const vec turn = vec_heading(params.phi);
    return (bare_piece){{2 * params.k * v.cn * params.ell, creal(force), cimag(force)},
                        vec_of(params.x0, params.y0) + params.scale * turn * basic_point(params.k, s, v),
                        carg(copysign(1, params.ell) * turn * tangent),
                        params.scale * fabs(params.ell)};
}

/* Whether rounding k may move an end by 2e-8. Its effect grows as e^u from the nearest peak to the next. */
static bool rounding_matters(const elliptic_wave *wave, double phase) {
    const double far = fabs(phase) + wave->frequency / 2;
    const double allowed = 2e-8 / DBL_EPSILON * greater(wave->frequency, 1);
    return 4 * (1 + far) > allowed * wave->modulus.complement && exp(far) > 2 * allowed;
}

/* k, with a single rounding where it is near 1. */
static double modulus_of(const elliptic_wave *wave) {
    const double root = sqrt(wave->modulus.p);
    const double gap = wave->modulus.complement / (1 + root);
    if (wave->inflectional)
        return root < 0.5 ? root : 1 - gap;
    return 1 + gap / root;
}

elastica_params params_of_piece(const bare_piece *piece, const elliptic_wave *wave) {
    elliptic_shape elliptic;
    elliptic_init(&elliptic, modulus_of(wave));
    const double phase = wave_phase(wave);
    const double unit = wave->inflectional ? 1 : 1 / elliptic.k;
    paper_placement placement = {
        elliptic.k, stretch_at(&elliptic, wave->side, unit * phase, unit * wave->frequency), 0, 0};
    placement.factor = wave->axis / placement.along.ell;
    placement.shift = -placement.factor * stretch_point(&elliptic, placement.along, 0);
    if (rounding_matters(wave, phase))
        placement = placement_refit(wave, placement, unit * phase);
    const vec heading = vec_heading(piece->angle);
    const vec origin = piece->middle + piece->length * heading * placement.shift;
    return (elastica_params){placement.k,
                             placement.along.middle - placement.along.ell / 2,
                             placement.along.ell,
                             piece->length * vec_length(placement.factor),
                             carg(heading * placement.factor),
                             creal(origin),
                             cimag(origin)};
}
