/* With x along the stretch's chord and y across it, lines and circles are y = a + b·x + c·(x² + y²), which is
 * linear in a, b and c. */
#include "curve/samples/stretch.h"

/* In χ²: how much better an arc must fit than a line. Chance gives that once in forty times. */
static const double ARC_PRICE = 5;

/* In standard deviations: a shorter chord could point anywhere. */
static const double SHORTEST = 6;

/* An arc's residuals are its distances times √(1 + c²). The form fails towards a half circle, so past about
 * 130° the allowance grows no further, and such a stretch is parted. */
static const double STEEPEST_GRADIENT = 5;

/* Sums over the points, with q for x² + y². */
typedef struct {
    double x, y, q, xx, xy, xq, yy, yq, qq;
    double
        bow; /* Σ chord⁴ / 32: an arc bows out from a chord by c·chord² / 4, which counts as half a point */
    double reach; /* the largest |x|, which passes ½ where the points fold back */
} stretch_moments;

/* The moments about the means, for a chord from (−½, 0) to (½, 0). */
static stretch_moments moments_of(const sample_list *samples, long first, long last, vec middle, vec chord) {
    const vec into_frame = conj(chord) / vec_square(chord);
    stretch_moments moments = {0};
    vec before = -0.5;
    for (long i = first; i <= last; i++) {
        const vec point = (sample_at(samples, i) - middle) * into_frame;
        const double x = creal(point);
        const double y = cimag(point);
        const double q = vec_square(point);
        const double step = vec_square(point - before);
        moments = (stretch_moments){moments.x + x,
                                    moments.y + y,
                                    moments.q + q,
                                    moments.xx + x * x,
                                    moments.xy + x * y,
                                    moments.xq + x * q,
                                    moments.yy + y * y,
                                    moments.yq + y * q,
                                    moments.qq + q * q,
                                    moments.bow + step * step / 32,
                                    greater(moments.reach, fabs(x))};
        before = point;
    }
    const double count = (double)(last - first + 1);
    moments.xx -= moments.x * moments.x / count;
    moments.xy -= moments.x * moments.y / count;
    moments.xq -= moments.x * moments.q / count;
    moments.yy -= moments.y * moments.y / count;
    moments.yq -= moments.y * moments.q / count;
    moments.qq -= moments.q * moments.q / count;
    return moments;
}

/* The length is walked in strides well past the jitter, which would add to it otherwise. */
scatter scatter_of(const sample_list *samples, double jitter) {
    double length = 0;
    vec last = samples->points[0];
    for (size_t i = 1; i < samples->count; i++) {
        const double stride = vec_length(samples->points[i] - last);
        if (stride > STATION_WIDTH * jitter || i + 1 == samples->count) {
            length += stride;
            last = samples->points[i];
        }
    }
    return (scatter){jitter, greater((double)samples->count * jitter / (length + jitter), 1)};
}

stretch_fit stretch_fit_to(const sample_list *samples, long first, long last, scatter errors) {
    const vec chord = sample_at(samples, last) - sample_at(samples, first);
    const double variance = errors.crowding * errors.jitter * errors.jitter / vec_square(chord);
    if (!(vec_length(chord) > SHORTEST * errors.jitter))
        return (stretch_fit){INFINITY, {{1, 1}, INFINITY}, {{1, 1}, INFINITY}, {0, 0}};
    const stretch_moments moments =
        moments_of(samples, first, last, sample_at(samples, first) + chord / 2, chord);

    /* What is left of y and of q once the line has explained its part. */
    const double slope = moments.xy / moments.xx;
    const double line_squares = moments.yy - slope * moments.xy;
    const double left_yq = moments.yq - slope * moments.xq;
    const double left_qq = moments.qq - moments.xq * moments.xq / moments.xx + moments.bow;
    const double c = left_yq / left_qq;
    const double line_cost = line_squares / (variance * (1 + slope * slope));
    const double arc_cost =
        (line_squares - c * left_yq) / (variance * lesser(1 + c * c, STEEPEST_GRADIENT)) + ARC_PRICE;
    const double b = slope - c * moments.xq / moments.xx;
    const end_directions of_line = {{chord * vec_of(1, slope), chord * vec_of(1, slope)},
                                    variance / moments.xx};
    const end_directions of_arc = {{chord * vec_of(1, b - c), chord * vec_of(1, b + c)},
                                   of_line.variance + variance / left_qq};
    const bool bent = arc_cost < line_cost;
    stretch_fit fit = {bent ? arc_cost : line_cost, bent ? of_arc : of_line, of_arc, {0, 0}};
    fit.cost += pow(moments.reach - 0.5, 2) / variance;
    const double count = (double)(last - first + 1);
    for (int end = 0; end < 2; end++) {
        const double x = end - 0.5;
        const double from_mean = x - moments.x / count;
        const double y =
            moments.y / count + (bent ? b * from_mean + c * (x * x - moments.q / count) : slope * from_mean);
        fit.ends[end] = sample_at(samples, first) + chord * vec_of(end, y);
    }
    return fit;
}
