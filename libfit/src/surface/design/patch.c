#include "surface/design/patch.h"

#include "core/simd.h"

/* Cox–de Boor. The last round's quotients N_{i,p−1} / (t_{i+p} − t_i) also give the slopes. */
SIMD_INLINE size_t basis(const patch_axis *axis, double t, double *values, double *slopes) {
    const int p = axis->degree;
    const double *knots = axis->knots;
    const double inside = t == 1 ? 1 - 2e-16 : t; /* the end belongs to the span before it */
    const size_t span = p + interval_of(knots + p, sizeof *knots, axis->count - p + 1, inside);
    values[0] = 1;
    for (int j = 1; j <= p; j++) {
        double carried = 0;
        double before = 0;
        for (int r = 0; r < j; r++) {
            const double high = knots[span + r + 1];
            const double low = knots[span + r + 1 - j];
            const double quotient = values[r] / (high - low);
            values[r] = carried + (high - t) * quotient;
            carried = (t - low) * quotient;
            slopes[r] = p * (before - quotient);
            before = quotient;
        }
        values[j] = carried;
        slopes[j] = p * before;
    }
    return span;
}

size_t patch_basis(const patch_axis *axis, double t, double *values, double *slopes) {
    return basis(axis, t, values, slopes);
}

SIMD_CLONES static void evaluate(const surface_patch *patch, double u, double v, patch_state *state) {
    double values[2][PATCH_MAX_DEGREE + 1], slopes[2][PATCH_MAX_DEGREE + 1];
    const patch_axis *along = &patch->axis[U];
    const patch_axis *across = &patch->axis[V];
    const vec3 *first = patch->controls +
                        (basis(along, u, values[U], slopes[U]) - along->degree) * along->stride +
                        (basis(across, v, values[V], slopes[V]) - across->degree) * across->stride;
    vec3 sum = {0};
    vec3 by_u = {0};
    vec3 by_v = {0};
    for (int i = 0; i <= along->degree; i++) {
        vec3 line = {0};
        vec3 line_by_v = {0};
        for (int j = 0; j <= across->degree; j++) {
            const vec3 control = first[i * along->stride + j * across->stride];
            line += values[V][j] * control;
            line_by_v += slopes[V][j] * control;
        }
        sum += values[U][i] * line;
        by_u += slopes[U][i] * line;
        by_v += values[U][i] * line_by_v;
    }
    const vec3 over = (vec3){1, 1, 1, 0} * (1 / sum[3]);
    const vec3 point = sum * over;
    *state = (patch_state){point, {(by_u - by_u[3] * point) * over, (by_v - by_v[3] * point) * over}};
}

patch_state patch_at(const surface_patch *patch, double u, double v) {
    patch_state state;
    evaluate(patch, u, v, &state);
    return state;
}

double patch_distance(const surface_patch *patch, vec3 point, patch_place guess) {
    double at[2] = {guess.u, guess.v};
    double step[2];
    double share = 1;
    patch_state state = patch_at(patch, at[U], at[V]);
    double distance = vec3_length(point - state.point);
    for (int round = 0; round < 24 && share > 0.01; round++) {
        step_within_square(at, state.by, point - state.point, step);
        if (vec3_length(step[U] * state.by[U] + step[V] * state.by[V]) < 0.05 * distance + 1e-13)
            break;
        const double u = clamp(at[U] + share * step[U], 0, 1);
        const double v = clamp(at[V] + share * step[V], 0, 1);
        const patch_state tried = patch_at(patch, u, v);
        const double reached = vec3_length(point - tried.point);
        if (reached < distance) {
            at[U] = u;
            at[V] = v;
            state = tried;
            distance = reached;
            share = 1;
        } else
            share /= 3;
    }
    return distance;
}
