#include "curve/cells/segment.h"

#include "core/lanes.h"
#include "curve/cells/series.h"

/* Weights further apart than this can hide a part of the segment between the nodes of a series. */
static const double MAX_WEIGHT_RATIO = 4;

void segment_init(bezier_segment *segment, const vec *points, const double *weights, int degree,
                  double scale) {
    segment->degree = degree;
    segment->rational = false;
    segment->start = points[0] * scale;
    for (int i = 0; i <= degree; i++) {
        segment->points[i] = (points[i] - points[0]) * scale;
        segment->rational |= weights && weights[i] != weights[0];
    }
    if (weights && segment->rational) {
        memcpy(segment->weights, weights, (degree + 1) * sizeof *weights);
        standardise_weights(segment->weights, degree);
    }
}

/* De Casteljau's algorithm. */
void segment_split(bezier_segment *segment, double u, bezier_segment *before) {
    vec *p = segment->points;
    double *w = segment->weights;
    before->degree = segment->degree;
    before->rational = segment->rational;
    before->start = segment->start;
    for (int level = 0; level <= segment->degree; level++) {
        before->points[level] = p[0];
        before->weights[level] = segment->rational ? w[0] : 1;
        for (int i = 0; i < segment->degree - level; i++) {
            double share = u;
            double rest = 1 - u;
            if (segment->rational) {
                rest *= w[i];
                share *= w[i + 1];
                w[i] = rest + share;
                rest /= w[i];
                share /= w[i];
            }
            p[i] = rest * p[i] + share * p[i + 1];
        }
    }
    segment->start += p[0];
    for (int i = segment->degree; i >= 0; i--)
        p[i] -= p[0];
}

void segment_stalls(bezier_segment *segment, double speck, int stalls[2]) {
    vec *p = segment->points;
    const int last = segment->degree;
    int first = 0;
    int second = 0;
    while (first < last - 1 && vec_square(p[first + 1]) <= speck * speck)
        p[++first] = 0;
    while (first + second < last - 1 && vec_square(p[last - second - 1] - p[last]) <= speck * speck)
        p[last - ++second] = p[last];
    stalls[0] = first;
    stalls[1] = second;
}

static bool has_even_weights(const bezier_segment *segment) {
    double least = INFINITY;
    double most = 0;
    for (int i = 0; i <= segment->degree; i++) {
        least = lesser(least, segment->weights[i]);
        most = greater(most, segment->weights[i]);
    }
    return most <= MAX_WEIGHT_RATIO * least;
}

SIMD_INLINE lanes bernstein(const double *c, int degree, lanes u) {
    lanes level[MAX_DEGREE + 1];
    level[0] = lanes_of(c[0]);
    for (int i = 1; i <= degree; i++)
        level[i] = lanes_of(c[i]);
    for (int n = degree; n > 0; n--)
        for (int i = 0; i < n; i++)
            level[i] += u * (level[i + 1] - level[i]);
    return level[0];
}

SIMD_CLONES static int interpolate(const bezier_segment *segment, vec *powers) {
    double controls[2][MAX_DEGREE + 1] = {{0}};
    double values[2][SERIES_TERMS];
    double size = 0;
    for (int i = 0; i <= segment->degree; i++) {
        const vec weighted = segment->points[i] * (segment->rational ? segment->weights[i] : 1);
        controls[0][i] = creal(weighted);
        controls[1][i] = cimag(weighted);
        size = greater(size, vec_square(segment->points[i]));
    }
    const double *nodes = series_nodes();
    for (int i = 0; i < SERIES_TERMS; i += LANES) {
        const lanes u = (1 + lanes_load(nodes + i)) / 2;
        const lanes weight =
            segment->rational ? bernstein(segment->weights, segment->degree, u) : lanes_of(1);
        for (int axis = 0; axis < 2; axis++)
            lanes_store(values[axis] + i, bernstein(controls[axis], segment->degree, u) / weight);
    }
    const double accuracy = 1e-14 * sqrt(size);
    double x[SERIES_TERMS], y[SERIES_TERMS];
    const int x_degree = series_fit(values[0], accuracy, x);
    const int y_degree = series_fit(values[1], accuracy, y);
    if (x_degree < 0 || y_degree < 0)
        return 0;
    for (int k = 0; k < SERIES_TERMS; k++)
        powers[k] = vec_of(x[k], y[k]);
    powers[0] += segment->start;
    return x_degree > y_degree ? x_degree : y_degree;
}

int segment_powers(const bezier_segment *segment, vec *powers) {
    const vec *p = segment->points;
    if (segment->rational || segment->degree > 3)
        return !segment->rational || has_even_weights(segment) ? interpolate(segment, powers) : 0;
    if (segment->degree == 2) {
        powers[0] = segment->start + (2 * p[1] + p[2]) / 4;
        powers[1] = p[2] / 2;
        powers[2] = (p[2] - 2 * p[1]) / 4;
        return 2;
    }
    powers[0] = segment->start + (3 * (p[1] + p[2]) + p[3]) / 8;
    powers[1] = 0.375 * (p[3] + p[2] - p[1]);
    powers[2] = 0.375 * (p[3] - p[2] - p[1]);
    powers[3] = (p[3] - 3 * (p[2] - p[1])) / 8;
    return 3;
}
