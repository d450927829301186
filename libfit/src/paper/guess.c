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

SIMD_CLONES static means means_of(const target *g) {
    double x = 0, y = 0, tx = 0, ty = 0, curvature = 0;
#pragma omp simd reduction(+ : x, y, tx, ty, curvature)
    for (size_t i = 0; i < g->count; i++) {
        x += g->weight[i] * g->x[i], y += g->weight[i] * g->y[i];
        tx += g->weight[i] * g->tx[i], ty += g->weight[i] * g->ty[i];
        curvature += g->weight[i] * g->curvature[i];
    }
    return (means){vec_of(x, y), vec_of(tx, ty), curvature};
}

/* The least-squares gradient of curvature over the plane, (λ2, −λ1). It is solved along and across the
 * chord, where a nearly straight target keeps its small moments; a straight one gets no slope across. */
SIMD_CLONES static vec curvature_gradient(const target *g, means mean) {
    const double chord = vec_length(mean.tangent);
    const vec axis = chord > 0.5 ? mean.tangent / chord : 1;
    const double c = creal(axis), s = cimag(axis), x0 = creal(mean.point), y0 = cimag(mean.point);
    double xx = 0, xy = 0, yy = 0, xk = 0, yk = 0;
#pragma omp simd reduction(+ : xx, xy, yy, xk, yk)
    for (size_t i = 0; i < g->count; i++) {
        const double x = c * (g->x[i] - x0) + s * (g->y[i] - y0), y = c * (g->y[i] - y0) - s * (g->x[i] - x0);
        const double w = g->weight[i], k = g->curvature[i] - mean.curvature;
        xx += w * x * x, xy += w * x * y, yy += w * y * y, xk += w * x * k, yk += w * y * k;
    }
    if (!(xx > 0))
        return 0;
    const double rest = yy - xy * xy / xx, across = rest > 1e-24 ? (yk - xy * xk / xx) / rest : 0;
    const vec gradient = axis * vec_of((xk - xy * across) / xx, across);
    return isfinite(vec_square(gradient)) ? gradient : 0;
}

/* Sets R1 and R2, and returns the variance of q. R2 compares cos ψ, the paper's sin θᵤ, with q² / 2λ. */
SIMD_CLONES static double set_regression_residuals(paper_guess *guess, const target *g, means mean) {
    const double l1 = creal(guess->force), l2 = cimag(guess->force), x0 = creal(mean.point),
                 y0 = cimag(mean.point);
    const double pull = vec_dot(guess->force, mean.tangent);
    double variance = 0, missed = 0, total = 0, level = 0;
#pragma omp simd reduction(+ : variance, missed, total, level)
    for (size_t i = 0; i < g->count; i++) {
        const double w = g->weight[i], k = g->curvature[i], d = l2 * (g->x[i] - x0) - l1 * (g->y[i] - y0);
        const double miss = k - mean.curvature - d;
        const double off = l1 * g->tx[i] + l2 * g->ty[i] - pull - d * (mean.curvature + d / 2);
        variance += w * d * d, missed += w * miss * miss, total += w * k * k, level += w * off * off;
    }
    guess->r1 = g->smooth && total > UNIFORM * UNIFORM ? sqrt(missed / total) : NAN;
    guess->r2 = sqrt(greater(level - variance * variance / 4, 0) / vec_square(guess->force));
    return variance;
}

/* u in the half period number `half`, counted from a peak, where the curvature is `share` of the peak's. */
static double argument_at(const elliptic *e, double share, long half) {
    const modulus *m = &e->modulus;
    const double half_period = e->k < 1 ? 2 * m->quarter : m->quarter, drop = (1 - share) * (1 + share);
    double past_peak;
    if (e->k < 1) {
        past_peak = jacobi_argument(sqrt(drop), share, sqrt(m->complement + m->p * share * share));
        past_peak = share < 0 ? half_period - past_peak : past_peak;
    } else {
        const double sn2 = lesser(drop / m->p, 1);
        const double cn2 = m->p < 0.5 ? 1 - sn2 : greater(share * share - m->complement, 0) / m->p;
        past_peak = jacobi_argument(sqrt(sn2), sqrt(cn2), share);
    }
    return half % 2 ? (half + 1) * half_period - past_peak : half * half_period + past_peak;
}

/* Sets all parameters but the translation, and R3. `peak` is the paper's δ₋. */
static void set_stretch(paper_guess *guess, const target *g, double peak, double mean_curvature) {
    const double root = sqrt(vec_length(guess->force)), k = peak / (2 * root);
    elliptic e;
    elliptic_init(&e, k == 1 ? nextafter(1, 0) : k); /* k = 1 has no period to count */
    const double side = e.k > 1 && mean_curvature < 0 ? -1 : 1;
    const band range = {-side * vec_left(guess->force) / peak, side * guess->alpha / peak,
                        e.k < 1 ? -1 : sqrt(e.modulus.complement)};
    const oscillation found = oscillation_in(g, range);
    const double unit = e.k < 1 ? 1 : 1 / e.k;
    double s0 = unit * argument_at(&e, found.start, found.starts_rising);
    double ell = unit * argument_at(&e, found.end, found.starts_rising ? found.turns + 1 : found.turns) - s0;
    if (!(ell > 1e-6 * root)) /* both ends were clamped to one point: take the target's length around it */
        s0 -= root / 2, ell = root;
    guess->params = (elastica_params){e.k, side * s0, side * ell, 1 / root, carg(side * guess->force), 0, 0};
    guess->r3 = found.outside;
}

/* The translation is the mean difference from the target, and R4 the spread about that mean. */
SIMD_CLONES static void set_translation(paper_guess *guess, const target *g) {
    enum { CHUNK = 64 };
    const bare_piece r = piece_of_params(guess->params);
    const vec factor = r.length * vec_heading(r.angle);
    wave w;
    wave_init(&w, r.shape);
    vec first = 0;
    double mean_x = 0, mean_y = 0, squares = 0;
    for (size_t from = 0; from < g->count; from += CHUNK) {
        const size_t count = g->count - from < CHUNK ? g->count - from : CHUNK;
        const double *weight = g->weight + from, *gx = g->x + from, *gy = g->y + from;
        double x[CHUNK], y[CHUNK];
        wave_points(&w, g->t + from, count, x, y);
        if (from == 0) /* differences from the first keep a tiny R4 from cancelling */
            first = vec_of(gx[0], gy[0]) - factor * vec_of(x[0], y[0]);
#pragma omp simd reduction(+ : mean_x, mean_y, squares)
        for (size_t i = 0; i < count; i++) {
            const vec off = vec_of(gx[i], gy[i]) - factor * vec_of(x[i], y[i]) - first;
            mean_x += weight[i] * creal(off), mean_y += weight[i] * cimag(off);
            squares += weight[i] * vec_square(off);
        }
    }
    const vec mean = vec_of(mean_x, mean_y);
    guess->bare = (bare_piece){r.shape, first + mean, r.angle, r.length};
    guess->params.x0 = creal(guess->bare.middle - r.middle);
    guess->params.y0 = cimag(guess->bare.middle - r.middle);
    guess->r4 = sqrt(greater(0, squares - vec_square(mean)));
}

paper_guess paper_guess_for(const target *g) {
    const means mean = means_of(g);
    const vec gradient = curvature_gradient(g, mean);
    paper_guess guess = {.force = vec_left(gradient),
                         .alpha = mean.curvature - vec_dot(gradient, mean.point),
                         .params = NO_PARAMS,
                         .bare = {.length = NAN},
                         .r3 = NAN,
                         .r4 = NAN};
    const double variance = set_regression_residuals(&guess, g, mean);
    if (!(sqrt(variance) > UNIFORM * (1 + fabs(mean.curvature)))) {
        guess.force = 0;
        guess.alpha = mean.curvature;
        guess.r2 = NAN;
        return guess;
    }
    /* δ₋² = α² − 2λ(β − 1), with β's mean written out. */
    const double slack = greater(vec_length(guess.force) - vec_dot(guess.force, mean.tangent), 0);
    set_stretch(&guess, g, sqrt(mean.curvature * mean.curvature + variance + 2 * slack), mean.curvature);
    set_translation(&guess, g);
    return guess;
}
