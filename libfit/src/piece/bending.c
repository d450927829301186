/* A shape's extreme curvatures, inflections and bending energy, in closed form. */
#include "piece/properties.h"

/* ∫ κ² by Boole's rule, for a shape that is so far from its peaks that the closed form cancels. */
static double squares_by_quadrature(const elliptic_wave *wave) {
    static const double weights[] = {14, 32, 12, 32};
    const int steps = 4 * (int)lesser(1 + 4 * wave->frequency, 2000);
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
        const jacobi ahead = jacobi_at(&wave->modulus, wave->frequency * i / (2 * steps));
        const jacobi a = wave_shifted(wave, ahead);
        const jacobi b = wave_shifted(wave, jacobi_reversed(ahead));
        const double squares = wave->inflectional ? a.cn * a.cn + b.cn * b.cn : a.dn * a.dn + b.dn * b.dn;
        sum += (i == 0 || i == steps ? 7 : weights[i % 4]) * squares;
    }
    return sum / (45 * steps);
}

/* How many of first + n·period lie in [from, to]. */
static int count_within(double first, double period, double from, double to) {
    return (int)clamp(floor((to - first) / period) - ceil((from - first) / period) + 1, 0, 1e9);
}

shape_bending wave_bending(const elliptic_wave *wave, const wave_ends *ends) {
    if (wave->straight)
        return (shape_bending){0};
    shape_bending bending = {.start = ends->start.curvature, .end = ends->end.curvature};
    const double phase = wave_phase(wave);
    const double half = wave->frequency / 2;
    const double from = phase - half;
    const double to = phase + half;
    const double quarter = wave->modulus.quarter;

    /* Between the ends, cn is extreme at multiples of 2K, and dn at multiples of K. */
    double high = greater(wave->side * bending.start, wave->side * bending.end);
    double low = lesser(wave->side * bending.start, wave->side * bending.end);
    if (fabs(phase) <= half)
        high = wave->peak;
    if (fabs(phase) + half >= (wave->inflectional ? 2 * quarter : quarter))
        low = wave->inflectional ? -wave->peak : wave->peak * sqrt(wave->modulus.complement);
    bending.least = wave->side > 0 ? low : -high;
    bending.most = wave->side > 0 ? high : -low;

    const double rounding = 1e-8 * half;
    if (wave->inflectional && isfinite(quarter))
        bending.inflections = count_within(quarter, 2 * quarter, from + rounding, to - rounding);

    const double share = 1 - (wave->inflectional ? 1 : wave->modulus.p) * ends->mean_sn2;
    bending.bending_energy =
        wave->peak * wave->peak / 2 * (share > 1e-7 ? share : squares_by_quadrature(wave));
    return bending;
}

shape_bending shape_bending_of(piece_shape shape) {
    elliptic_wave wave;
    wave_init(&wave, shape);
    const wave_ends ends = wave_ends_at(&wave, 0.5);
    return wave_bending(&wave, &ends);
}
