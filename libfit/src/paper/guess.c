/* The paper measures along u, the direction across the force. This file uses the regression's curvature
 * q = λ·u + α in its place, which is the same up to scale and does not cancel where the force is small. */
#include "paper/guess.h"

#include "paper/oscillation.h"
#include "paper/params.h"

/* A regression that varies less than this share of the curvature is an arc's or a line's rounding. */
static const double UNIFORM = 1e-10;

typedef struct {
    vec point, tangent;
    double curvature;
} means;

SIMD_CLONES static means means_of(const fit_target *target) {
    double x = 0;
    double y = 0;
    double tx = 0;
    double ty = 0;
    double curvature = 0;
#pragma omp simd reduction(+ : x, y, tx, ty, curvature)
    for (size_t i = 0; i < target->count; i++) {
        x += target->weight[i] * target->x[i];
        y += target->weight[i] * target->y[i];
        tx += target->weight[i] * target->tx[i];
        ty += target->weight[i] * target->ty[i];
        curvature += target->weight[i] * target->curvature[i];
    }
    return (means){vec_of(x, y), vec_of(tx, ty), curvature};
}

/* The least-squares gradient of curvature over the plane, (λ2, −λ1). It is solved along and across the
 * chord, where a nearly straight target keeps its small moments; a straight one gets no slope across. */
SIMD_CLONES static vec curvature_gradient(const fit_target *target, means mean) {
    const double chord = vec_length(mean.tangent);
    const vec axis = chord > 0.5 ? mean.tangent / chord : 1;
    const double c = creal(axis);
    const double s = cimag(axis);
    const double x0 = creal(mean.point);
    const double y0 = cimag(mean.point);
    double xx = 0;
    double xy = 0;
    double yy = 0;
    double xk = 0;
    double yk = 0;
#pragma omp simd reduction(+ : xx, xy, yy, xk, yk)
    for (size_t i = 0; i < target->count; i++) {
        const double x = c * (target->x[i] - x0) + s * (target->y[i] - y0);
        const double y = c * (target->y[i] - y0) - s * (target->x[i] - x0);
        const double w = target->weight[i];
        const double k = target->curvature[i] - mean.curvature;
        xx += w * x * x;
        xy += w * x * y;
        yy += w * y * y;
        xk += w * x * k;
        yk += w * y * k;
    }
    if (!(xx > 0))
        return 0;
    const double rest = yy - xy * xy / xx;
    const double across = rest > 1e-24 ? (yk - xy * xk / xx) / rest : 0;
    const vec gradient = axis * vec_of((xk - xy * across) / xx, across);
    return isfinite(vec_square(gradient)) ? gradient : 0;
}

/* Sets R1 and R2, and returns the variance of q. R2 compares cos ψ, the paper's sin θᵤ, with q² / 2λ. */
SIMD_CLONES static double set_regression_residuals(paper_guess *guess, const fit_target *target, means mean) {
    const double l1 = creal(guess->force);
    const double l2 = cimag(guess->force);
    const double x0 = creal(mean.point);
    const double y0 = cimag(mean.point);
    const double pull = vec_dot(guess->force, mean.tangent);
    double variance = 0;
    double missed = 0;
    double total = 0;
    double level = 0;
#pragma omp simd reduction(+ : variance, missed, total, level)
    for (size_t i = 0; i < target->count; i++) {
        const double w = target->weight[i];
        const double k = target->curvature[i];
        const double d = l2 * (target->x[i] - x0) - l1 * (target->y[i] - y0);
        const double miss = k - mean.curvature - d;
        const double off = l1 * target->tx[i] + l2 * target->ty[i] - pull - d * (mean.curvature + d / 2);
        variance += w * d * d;
        missed += w * miss * miss;
        total += w * k * k;
        level += w * off * off;
    }
    guess->r1 = target->smooth && total > UNIFORM * UNIFORM ? sqrt(missed / total) : NAN;
    guess->r2 = sqrt(greater(level - variance * variance / 4, 0) / vec_square(guess->force));
    return variance;
}

/* u in the half period number `half`, counted from a peak, where the curvature is `share` of the peak's. */
static double argument_at(const elliptic_shape *elliptic, double share, long half) {
    const elliptic_modulus *modulus = &elliptic->modulus;
    const double half_period = elliptic->k < 1 ? 2 * modulus->quarter : modulus->quarter;
    const double drop = (1 - share) * (1 + share);
    double past_peak;
    if (elliptic->k < 1) {
        past_peak =
            jacobi_argument(sqrt(drop), share, sqrt(modulus->complement + modulus->p * share * share));
        past_peak = share < 0 ? half_period - past_peak : past_peak;
    } else {
        const double sn2 = lesser(drop / modulus->p, 1);
        const double cn2 =
            modulus->p < 0.5 ? 1 - sn2 : greater(share * share - modulus->complement, 0) / modulus->p;
        past_peak = jacobi_argument(sqrt(sn2), sqrt(cn2), share);
    }
    return half % 2 ? (half + 1) * half_period - past_peak : half * half_period + past_peak;
}

/* Sets all parameters but the translation, and R3. `peak` is the paper's δ₋. */
static void set_stretch(paper_guess *guess, const fit_target *target, double peak, double mean_curvature) {
    const double root = sqrt(vec_length(guess->force));
    const double k = peak / (2 * root);
    elliptic_shape elliptic;
    elliptic_init(&elliptic, k == 1 ? nextafter(1, 0) : k); /* k = 1 has no period to count */
    const double side = elliptic.k > 1 && mean_curvature < 0 ? -1 : 1;
    const oscillation_band range = {-side * vec_left(guess->force) / peak, side * guess->alpha / peak,
                                    elliptic.k < 1 ? -1 : sqrt(elliptic.modulus.complement)};
    const curve_oscillation found = oscillation_in(target, range);
    const double unit = elliptic.k < 1 ? 1 : 1 / elliptic.k;
    double s0 = unit * argument_at(&elliptic, found.start, found.starts_rising);
    double ell =
        unit * argument_at(&elliptic, found.end, found.starts_rising ? found.turns + 1 : found.turns) - s0;
    if (!(ell > 1e-6 * root)) /* both ends were clamped to one point: take the target's length around it */
    {
        s0 -= root / 2;
        ell = root;
    }
    guess->params =
        (elastica_params){elliptic.k, side * s0, side * ell, 1 / root, carg(side * guess->force), 0, 0};
    guess->r3 = found.outside;
}

/* The translation is the mean difference from the target, and R4 the spread about that mean. */
SIMD_CLONES static void set_translation(paper_guess *guess, const fit_target *target) {
    enum { CHUNK = 64 };
    const bare_piece piece = piece_of_params(guess->params);
    const vec factor = piece.length * vec_heading(piece.angle);
    elliptic_wave wave;
    wave_init(&wave, piece.shape);
    vec first = 0;
    double mean_x = 0;
    double mean_y = 0;
    double squares = 0;
    for (size_t from = 0; from < target->count; from += CHUNK) {
        const size_t count = target->count - from < CHUNK ? target->count - from : CHUNK;
        const double *weight = target->weight + from;
        const double *gx = target->x + from;
        const double *gy = target->y + from;
        double x[CHUNK], y[CHUNK];
        wave_points(&wave, target->t + from, count, x, y);
        if (from == 0) /* differences from the first keep a tiny R4 from cancelling */
            first = vec_of(gx[0], gy[0]) - factor * vec_of(x[0], y[0]);
#pragma omp simd reduction(+ : mean_x, mean_y, squares)
        for (size_t i = 0; i < count; i++) {
            const vec off = vec_of(gx[i], gy[i]) - factor * vec_of(x[i], y[i]) - first;
            mean_x += weight[i] * creal(off);
            mean_y += weight[i] * cimag(off);
            squares += weight[i] * vec_square(off);
        }
    }
    const vec mean = vec_of(mean_x, mean_y);
    guess->bare = (bare_piece){piece.shape, first + mean, piece.angle, piece.length};
    guess->params.x0 = creal(guess->bare.middle - piece.middle);
    guess->params.y0 = cimag(guess->bare.middle - piece.middle);
    guess->r4 = sqrt(greater(0, squares - vec_square(mean)));
}

paper_guess paper_guess_for(const fit_target *target) {
    const means mean = means_of(target);
    const vec gradient = curvature_gradient(target, mean);
    paper_guess guess = {.force = vec_left(gradient),
                         .alpha = mean.curvature - vec_dot(gradient, mean.point),
                         .params = NO_PARAMS,
                         .bare = {.length = NAN},
                         .r3 = NAN,
                         .r4 = NAN};
    const double variance = set_regression_residuals(&guess, target, mean);
    if (!(sqrt(variance) > UNIFORM * (1 + fabs(mean.curvature)))) {
        guess.force = 0;
        guess.alpha = mean.curvature;
        guess.r2 = NAN;
        return guess;
    }
    /* δ₋² = α² − 2λ(β − 1), with β's mean written out. */
    const double slack = greater(vec_length(guess.force) - vec_dot(guess.force, mean.tangent), 0);
    set_stretch(&guess, target, sqrt(mean.curvature * mean.curvature + variance + 2 * slack), mean.curvature);
    set_translation(&guess, target);
    return guess;
}
