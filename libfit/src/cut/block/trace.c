#include "cut/block/trace.h"

/* The cosine of 89.4°. */
static const double LEAST_RUN = 0.01;

/* More radians of shape_rate() than this are too many for the states to follow. */
static const double MOST_RADIANS = 60;

bool trace_contour(const contour *line, trace *traced) {
    if (!(shape_rate(line->shape) < MOST_RADIANS))
        return false;
    double t[TRACE_STEPS + 1];
    for (int i = 0; i <= TRACE_STEPS; i++)
        t[i] = (double)i / TRACE_STEPS - 0.5;
    traced->bare = contour_piece(line);
    piece_sample(&traced->bare, t, TRACE_STEPS + 1, traced->states);
    for (int i = 0; i <= TRACE_STEPS; i++)
        if (!(creal(traced->states[i].tangent) > LEAST_RUN))
            return false;
    return true;
}

/* The share of the way along a chord at which a point lies. */
static double share_along(vec start, vec end, vec point) {
    return vec_dot(point - start, end - start) / vec_square(end - start);
}

/* Between two states the curve is taken as the cubic over their chord that has their tangents: its height is
 * chord · u(1 − u) · (α(1 − u) − βu) where it leaves at the slope α and arrives at β. */
foot foot_between(const trace *a, const trace *b, double share, vec point, int *near) {
    int i = *near;
    vec start = 0;
    vec end = 0;
    double u = 0;
    for (int heading = 0;;) {
        start = MIX(a->states[i].point, b->states[i].point, share);
        end = MIX(a->states[i + 1].point, b->states[i + 1].point, share);
        u = share_along(start, end, point);
        const int onward = u > 1 ? 1 : u < 0 ? -1 : 0;
        if (!onward || onward == -heading || i + onward < 0 || i + onward >= TRACE_STEPS)
            break;
        heading = onward;
        i += onward;
    }
    *near = i;
    const double length = vec_length(end - start);
    const vec along = (end - start) / length;
    const vec leaving = MIX(a->states[i].tangent, b->states[i].tangent, share) * conj(along);
    const vec arriving = MIX(a->states[i + 1].tangent, b->states[i + 1].tangent, share) * conj(along);
    const double alpha = cimag(leaving) / creal(leaving);
    const double beta = cimag(arriving) / creal(arriving);
    const double v = clamp(u, 0, 1);
    const double slope = alpha * (1 - v) * (1 - 3 * v) - beta * v * (2 - 3 * v);
    const double height = v * (1 - v) * (alpha * (1 - v) - beta * v) + slope * (u - v);
    const vec on = start + (end - start) * vec_of(u, height);
    const vec tangent = along * vec_of(1, slope) / sqrt(1 + slope * slope);
    return (foot){i + u, on, tangent, vec_cross(tangent, point - on)};
}
