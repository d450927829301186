#include "batten/bay.h"

#include "optimiser/jet.h"

static const double ENDS[2] = {-0.5, 0.5};

/* Derivatives only steer Newton's method, which gains this factor in its last step. */
static const double DERIVATIVE_PRECISION = 1e-8;

/* √|force| at which a shape spans a whole period of the rectangular elastica: 4·K at k² = ½. */
static const double WHOLE_PERIOD = 7.4162987092054875;

/* The derivatives of one quantity by m and by b. */
typedef struct {
    double by_m, by_b;
} gradient;

/* a = m²/2 moves with m. */
static gradient gradient_of(const jet *quantity, double m) {
    return (gradient){(*quantity)[1] + m * (*quantity)[2], (*quantity)[3]};
}

/* Sets the derivatives by the angles from those by m and b. The determinant is positive from the straight
 * shape on, and passes 0 where the angles can grow no further: there the bay slides out. */
static bool change_variables(bay *current, const gradient angle[2], const gradient moment[2]) {
    const double determinant = angle[0].by_b * angle[1].by_m - angle[0].by_m * angle[1].by_b;
    if (!(determinant > 0))
        return false;
    current->m_by[0] = -angle[1].by_b / determinant;
    current->m_by[1] = angle[0].by_b / determinant;
    current->b_by[0] = angle[1].by_m / determinant;
    current->b_by[1] = -angle[0].by_m / determinant;
    for (int end = 0; end < 2; end++)
        for (int turned = 0; turned < 2; turned++)
            current->stiffness[end][turned] =
                moment[end].by_m * current->m_by[turned] + moment[end].by_b * current->b_by[turned];
    current->stiffness[1][0] = current->stiffness[0][1]; /* as it is but for rounding */
    return true;
}

/* With the chord c of the shape at length 1: angle = θ − arg c, and moment = ∓κ·|c| for κ = m + b·x − a·y. */
static bool take_shape(bay *current, double m, double b) {
    const piece_shape shape = {m, m * m / 2, b};
    if (!(vec_length(vec_of(shape.a, shape.b)) < WHOLE_PERIOD * WHOLE_PERIOD))
        return false;
    piece_state states[2];
    jet_state jets[2];
    piece_sample(&(bare_piece){.shape = shape, .length = 1}, ENDS, 2, states);
    jet_trace(shape, ENDS, 2, DERIVATIVE_PRECISION, jets);

    const vec chord = states[1].point - states[0].point;
    const double length = vec_length(chord);
    const double direction = carg(chord);
    const jet chord_x = jets[1].x - jets[0].x;
    const jet chord_y = jets[1].y - jets[0].y;
    const jet direction_by = (creal(chord) * chord_y - cimag(chord) * chord_x) / (length * length);
    const jet length_by = (creal(chord) * chord_x + cimag(chord) * chord_y) / length;

    gradient angle[2];
    gradient moment[2];
    for (int end = 0; end < 2; end++) {
        const jet_state *at = &jets[end];
        const double sign = end ? 1 : -1;
        const jet angle_by = at->u[0] * at->v - at->v[0] * at->u - direction_by;
        const jet curvature_by = shape.b * at->x - shape.a * at->y + (jet){0, 1, -at->y[0], at->x[0]};
        const jet moment_by = sign * (length * curvature_by + states[end].curvature * length_by);
        current->angle[end] = states[end].angle - direction;
        current->moment[end] = sign * states[end].curvature * length;
        angle[end] = gradient_of(&angle_by, m);
        moment[end] = gradient_of(&moment_by, m);
    }
    current->shape = shape;
    current->stretch = 1 / length;
    return change_variables(current, angle, moment);
}

bay bay_straight(void) {
    bay straight;
    take_shape(&straight, 0, 0);
    return straight;
}

bool bay_step_towards(bay *current, const double angle[2]) {
    double m = current->shape.m;
    double b = current->shape.b;
    for (int end = 0; end < 2; end++) {
        m += current->m_by[end] * (angle[end] - current->angle[end]);
        b += current->b_by[end] * (angle[end] - current->angle[end]);
    }
    return take_shape(current, m, b);
}

bare_piece bay_piece(const bay *current, double chord, double direction) {
    const piece_state start = piece_at(&(bare_piece){.shape = current->shape, .length = 1}, ENDS[0]);
    const double angle = direction + current->angle[0] - start.angle;
    const double length = chord * current->stretch;
    return (bare_piece){current->shape, -length * vec_heading(angle) * start.point, angle, length};
}
