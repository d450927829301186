#include "search/coarse_curve.h"

coarse_curve coarse_curve_of(const source_path *path, double from, double to, local_frame frame) {
    double s[2 * SIDE_STOPS];
    path_state states[2 * SIDE_STOPS];
    for (int j = 0; j < SIDE_STOPS; j++) {
        s[SIDE_NODES - j] = from + (0.5 - LANE_STOPS[j]) * (to - from);
        s[SIDE_STOPS + j] = from + (0.5 + LANE_STOPS[j]) * (to - from);
    }
    path_sample(path, s + 1, (size_t)2 * SIDE_NODES, states + 1);
    states[0] = path_beside(path, from, 1);
    states[2 * SIDE_STOPS - 1] = path_beside(path, to, -1);
    coarse_curve coarse = {.tangent = {states[0].tangent, states[2 * SIDE_STOPS - 1].tangent}};
    const double over = 1 / frame.scale;
    for (int j = 0; j < SIDE_STOPS; j++) {
        coarse.stop[0][j] = (states[SIDE_NODES - j].point - frame.origin) * over;
        coarse.stop[1][j] = (states[SIDE_STOPS + j].point - frame.origin) * over;
    }
    return coarse;
}

vec coarse_curve_centre(const coarse_curve *coarse, elastica_ends ends) {
    if (ends != ELASTICA_ENDS_FREE)
        return (coarse->stop[0][SIDE_NODES] + coarse->stop[1][SIDE_NODES]) / 2;
    vec centroid = 0;
    for (int j = 0; j < SIDE_NODES; j++)
        centroid += LANE_WEIGHTS[j] * (coarse->stop[0][j] + coarse->stop[1][j]);
    return centroid;
}

/* The unknowns of the regression. */
enum { TERMS = 4 };

/* Gaussian elimination on normal equations, whose last column is the right-hand side. */
static void solve_normal(double rows[TERMS][TERMS + 1], double solution[TERMS]) {
    for (int k = 0; k < TERMS; k++)
        for (int i = k + 1; i < TERMS; i++) {
            const double factor = rows[i][k] / rows[k][k];
            for (int j = k; j <= TERMS; j++)
                rows[i][j] -= factor * rows[k][j];
        }
    for (int k = TERMS - 1; k >= 0; k--) {
        for (int j = k + 1; j < TERMS; j++)
            rows[k][TERMS] -= rows[k][j] * solution[j];
        solution[k] = rows[k][TERMS] / rows[k][k];
    }
}

/* θ(t) = θ₀ + m·t + b·∫x − a·∫y, for the direction θ of each chord, in the frame of the middle one. */
piece_shape coarse_curve_regression(const coarse_curve *coarse) {
    const vec middle = (coarse->stop[0][0] + coarse->stop[1][0]) / 2;
    const vec first = coarse->stop[1][0] - coarse->stop[0][0];
    const vec into = conj(first) / (vec_length(first) + 1e-300);
    double rows[TERMS][TERMS + 1] = {{2 * LANE_STOPS[0]}, {0}, {0, 0, 1e-17}, {0, 0, 0, 1e-17}};
    for (int side = 0; side < 2; side++) {
        const double sign = side ? 1 : -1;
        vec before = into * (coarse->stop[side][0] - middle);
        vec chord = 1;
        vec area = sign * LANE_STOPS[0] * before / 2;
        double angle = 0;
        for (int j = 1; j < SIDE_STOPS; j++) {
            const vec point = into * (coarse->stop[side][j] - middle);
            const vec next = sign * (point - before);
            const double h = LANE_STOPS[j] - LANE_STOPS[j - 1];
            const vec mean_area = area + sign * h * (2 * before + point) / 6;
            angle += atan2f((float)vec_cross(chord, next), (float)vec_dot(chord, next));
            const double terms[TERMS + 1] = {1, sign * (LANE_STOPS[j] - h / 2), creal(mean_area),
                                             -cimag(mean_area), angle};
            for (int i = 0; i < TERMS; i++)
                for (int k = 0; k <= TERMS; k++)
                    rows[i][k] += h * terms[i] * terms[k];
            area += sign * h * (before + point) / 2;
            before = point;
            chord = next;
        }
    }
    double solution[TERMS];
    solve_normal(rows, solution);
    const vec force = vec_of(solution[3], solution[2]) * vec_of(1, -solution[0]);
    return vec_square(force) < INFINITY ? (piece_shape){solution[1], creal(force), cimag(force)}
                                        : (piece_shape){0};
}
