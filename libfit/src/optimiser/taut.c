/* Under a tension T = −a = ω², a piece that is nearly straight in the middle has θ″ = b + T·θ, so
 *
 *     θ(t) = m·sinh(ωt)/ω + b·(cosh(ωt) − 1)/T.
 *
 * Its ends depend exponentially on T and on where they are, so a straight step in those throws them far off.
 * Here m and b make up for that. On filleted parts it saves a fifth of a solve's work. */
#include "optimiser/taut.h"

/* Below these tensions, before and after the step, the ends are all but linear in it. */
static const double LEAST_TENSION = 4;
static const double LEAST_TENSION_AFTER = 0.5;

/* The two terms of θ(t), for m = 1 and for b = 1, and their derivatives by T and by t. */
typedef struct {
    double value[2], by_tension[2], by_place[2];
} angle_terms;

static angle_terms terms_at(double tension, double t) {
    const double omega = sqrt(tension);
    const double growth = exp(omega * t);
    const double even = (growth + 1 / growth) / 2;
    const double of_m = (growth - 1 / growth) / (2 * omega);
    const double of_b = (even - 1) / tension;
    return (angle_terms){.value = {of_m, of_b},
                         .by_tension = {(t * even - of_m) / (2 * tension), (t * of_m / 2 - of_b) / tension},
                         .by_place = {even, of_m}};
}

static double weighed(const double terms[2], double m, double b) {
    return m * terms[0] + b * terms[1];
}

derivative_row taut_step(const moving_piece *piece, derivative_row step) {
    const piece_shape shape = piece->anchor.shape;
    const double tension = -shape.a;
    const double added = -ROW_AT(step, BY_A);
    const bool taut = tension > LEAST_TENSION && shape.m * shape.m < tension && fabs(shape.b) < tension;
    if (!taut || !(tension + added > LEAST_TENSION_AFTER))
        return step;
    const double ends[2] = {piece->from, piece->to};
    const double slides[2] = {ROW_AT(step, BY_FROM), ROW_AT(step, BY_TO)};
    double predicted[2];
    angle_terms after[2];
    for (int end = 0; end < 2; end++) {
        const angle_terms now = terms_at(tension, ends[end]);
        predicted[end] = weighed(now.value, shape.m + ROW_AT(step, BY_M), shape.b + ROW_AT(step, BY_B)) +
                         added * weighed(now.by_tension, shape.m, shape.b) +
                         slides[end] * weighed(now.by_place, shape.m, shape.b);
        after[end] = terms_at(tension + added, ends[end] + slides[end]);
    }
    const double *first = after[0].value;
    const double *last = after[1].value;
    const double determinant = first[0] * last[1] - last[0] * first[1];
    /* It is negative while the anchor lies between the ends, and the formula says nothing elsewhere. */
    if (!(determinant < 0))
        return step;
    ROW_AT(step, BY_M) = (predicted[0] * last[1] - predicted[1] * first[1]) / determinant - shape.m;
    ROW_AT(step, BY_B) = (first[0] * predicted[1] - last[0] * predicted[0]) / determinant - shape.b;
    return step;
}
