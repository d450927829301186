/* A shape's extreme curvatures, inflections and bending energy, in closed form. */
#include "piece/properties.h"

/* ∫ κ² by Boole's rule, for a shape that is so far from its peaks that the closed form cancels. */
static double squares_by_quadrature(const wave *w) {
    static const double weights[] = {14, 32, 12, 32};
    const int steps = 4 * (int)lesser(1 + 4 * w->frequency, 2000);
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
        const jacobi ahead = jacobi_at(&w->modulus, w->frequency * i / (2 * steps));
        const jacobi a = wave_shifted(w, ahead), b = wave_shifted(w, jacobi_reversed(ahead));
        const double squares = w->inflectional ? a.cn * a.cn + b.cn * b.cn : a.dn * a.dn + b.dn * b.dn;
        sum += (i == 0 || i == steps ? 7 : weights[i % 4]) * squares;
    }
    return sum / (45 * steps);
}

/* How many of first + n·period lie in [from, to]. */
static int count_within(double first, double period, double from, double to) {
    return (int)clamp(floor((to - first) / period) - ceil((from - first) / period) + 1, 0, 1e9);
}

shape_bending wave_bending(const wave *w, const wave_ends *ends) {
    if (w->straight)
        return (shape_bending){0};
    shape_bending b = {.start = ends->start.curvature, .end = ends->end.curvature};
    const double phase = wave_phase(w), half = w->frequency / 2, from = phase - half, to = phase + half;
    const double quarter = w->modulus.quarter;

    /* Between the ends, cn is extreme at multiples of 2K, and dn at multiples of K. */
    double high = greater(w->side * b.start, w->side * b.end),
           low = lesser(w->side * b.start, w->side * b.end);
    if (fabs(phase) <= half)
        high = w->peak;
    if (fabs(phase) + half >= (w->inflectional ? 2 * quarter : quarter))
        low = w->inflectional ? -w->peak : w->peak * sqrt(w->modulus.complement);
    b.least = w->side > 0 ? low : -high;
    b.most = w->side > 0 ? high : -low;

    const double rounding = 1e-8 * half;
    if (w->inflectional && isfinite(quarter))
        b.inflections = count_within(quarter, 2 * quarter, from + rounding, to - rounding);

    const double share = 1 - (w->inflectional ? 1 : w->modulus.p) * ends->mean_sn2;
    b.bending_energy = w->peak * w->peak / 2 * (share > 1e-7 ? share : squares_by_quadrature(w));
    return b;
}

shape_bending shape_bending_of(shape s) {
    wave w;
    wave_init(&w, s);
    const wave_ends ends = wave_ends_at(&w, 0.5);
    return wave_bending(&w, &ends);
}
