/* High differences of a smooth curve's samples shrink with their order; those of noise do not. */
#include "curve/samples/stations.h"

#include <gsl/gsl_statistics_double.h>

/* Noise is judged in at most so many windows, each reaching as far as a sixth difference does. Fewer samples
 * than the third cannot tell it from shape, and a wider stride needs the fourth. */
enum { WINDOWS = 1000, REACH = 3, MIN_SAMPLES = 24, MANY_SAMPLES = 50 };

/* The median of |x| for a standard normal x. */
static const double MEDIAN_DEVIATIONS = 0.6745;

/* Sixth differences at least this large beside the fourth are noise. */
static const double WHITE = 0.4;

/* Shares of the spacing. Under the first, noise does not disturb the tangents. Under the second, it may be
 * the shape of a short table. Over the third, it disturbs the chords that it is measured on. */
static const double HARMLESS = 1e-3;
static const double PLAIN = 0.015;
static const double CROWDED = 0.17;

/* Shares of the tolerance, and of the curve's size where there is none. */
static const double NEGLIGIBLE = 0.03;
static const double MOST_NOISE_OF_SIZE = 0.02;

typedef struct {
    double fourth, sixth, spacing;
} sample_roughness;

double samples_difference(const vec *p, const double *t, int reach) {
    vec sum = 0;
    double squares = 0;
    for (int j = -reach; j <= reach; j++) {
        double product = 1;
        for (int k = -reach; k <= reach; k++)
            product *= k == j ? 1 : (t[j] - t[k]) / (t[1] - t[-1]);
        sum += (p[j] - p[0]) / product;
        squares += 1 / (product * product);
    }
    const double across = fabs(vec_cross(p[1] - p[-1], sum)) / sqrt(squares * vec_square(p[1] - p[-1]));
    return isfinite(across) ? across : 0;
}

static sample_roughness roughness_of(const sample_list *samples, size_t stride) {
    double fourth[WINDOWS], sixth[WINDOWS], spacing[WINDOWS];
    const size_t starts = samples->count - 2 * REACH * stride;
    const size_t count = starts < WINDOWS ? starts : WINDOWS;
    for (size_t i = 0; i < count; i++) {
        const vec *first = samples->points + i * starts / count;
        vec p[2 * REACH + 1] = {*first};
        double t[2 * REACH + 1] = {0};
        for (int j = 1; j <= 2 * REACH; j++) {
            p[j] = first[j * stride];
            t[j] = t[j - 1] + vec_length(p[j] - p[j - 1]);
        }
        fourth[i] = samples_difference(p + REACH, t + REACH, 2);
        sixth[i] = samples_difference(p + REACH, t + REACH, 3);
        spacing[i] = t[REACH + 1] - t[REACH];
    }
    return (sample_roughness){gsl_stats_median(fourth, 1, count) / MEDIAN_DEVIATIONS,
                              gsl_stats_median(sixth, 1, count) / MEDIAN_DEVIATIONS,
                              gsl_stats_median(spacing, 1, count)};
}

static double size_of(const sample_list *samples) {
    double reach = 0;
    for (size_t i = 1; i < samples->count; i++)
        reach = greater(reach, vec_square(samples->points[i] - samples->points[0]));
    return sqrt(reach);
}

static bool is_white(sample_roughness roughness) {
    return roughness.sixth > WHITE * roughness.fourth;
}

/* Rows of teeth are as rough as noise, but run straight between their corners. Noise of this size would leave
 * about one turn in ten so small. */
static bool has_straight_runs(const sample_list *samples, sample_roughness roughness) {
    const double small = lesser(roughness.sixth / roughness.spacing, 1) / 4;
    size_t straight = 0;
    for (long i = 1; i + 1 < (long)samples->count; i++)
        if (fabs(sample_turn(samples, i)) < small)
            straight++;
    return 10 * straight > 3 * samples->count;
}

/* Longer strides see past noise that is as large as the spacing, and show the whole of noise that neighbours
 * share, such as that of rounding to a grid. */
double samples_noise(const sample_list *samples, double tolerance, bool *crowded) {
    *crowded = false;
    if (samples->count < (tolerance > 0 ? MIN_SAMPLES : MANY_SAMPLES))
        return 0;
    const double most_of_size = MOST_NOISE_OF_SIZE * size_of(samples);
    sample_roughness roughness = roughness_of(samples, 1);
    double noise = roughness.sixth;
    const bool matters =
        samples->count < MANY_SAMPLES
            ? noise > PLAIN * roughness.spacing
            : noise > HARMLESS * roughness.spacing || (tolerance > 0 && noise > NEGLIGIBLE * tolerance);
    if (!matters || !is_white(roughness) ||
        (tolerance > 0 && noise > tolerance && has_straight_runs(samples, roughness)))
        return 0;
    for (size_t stride = 2; stride * MIN_SAMPLES <= samples->count; stride *= 2) {
        const bool hidden = roughness.sixth > CROWDED * roughness.spacing;
        *crowded |= hidden;
        roughness = roughness_of(samples, stride);
        const bool shared = roughness.spacing < 2 * STATION_WIDTH * noise &&
                            stride * 4 * MANY_SAMPLES <= samples->count && is_white(roughness);
        if (!hidden && !shared)
            break;
        noise = greater(noise, roughness.sixth);
    }
    if (noise > most_of_size || (tolerance > 0 && noise > tolerance && !*crowded))
        return 0;
    return tolerance > 0 && !*crowded ? lesser(noise, MOST_NOISE * tolerance) : noise;
}

bool samples_disturbed_by(const sample_list *samples, double noise) {
    return samples->count >= MIN_SAMPLES && noise > PLAIN * roughness_of(samples, 1).spacing;
}
