/* How much jitter there is. Three things show it: a grid that all the points lie on, chords that swerve and
 * swerve back, and differences that do not shrink with their order. An exact drawing shows none of them, and
 * keeps every corner however small. */
#include "curve/samples/jitter.h"

/* A smaller turn, in radians, is the rounding of a double. */
static const double COLLINEAR = 1e-9;

/* Shares of the tolerance. A point moves by up to 1/√2 of a grid's step, so a coarser grid is the design's
 * own. Under the finest, chords that are longer than the tolerance turn by about 1° at most. */
static const double COARSEST_GRID = 1.42;
static const double FINEST_GRID = 0.009;
static const double GRID_SLACK = 1e-5;
static const double FINEST_TURNED_GRID = 0.15;
static const double SHORT_CHORD = 40;

/* Shares of the tolerance. A line down the middle of a zigzag is within half its width of it. */
static const double WIDEST_STEP = 0.95;
static const double WIDEST_ZIGZAG = 1.9;

/* The standard deviation of points that are spread evenly over a disc of radius 1. */
static const double MOST_JITTER = 0.5;

/* A fainter swerve makes no corner. Facets that turn further than the steepest, and step aside no more than a
 * swerve, bow by under an eighth of the tolerance. */
static const double FAINTEST_SWERVE = 1.5 * M_PI / 180;
static const double STEEPEST_FACET = 10 * M_PI / 180;

/* A fourth difference over this many standard deviations is a corner's. */
static const double OUTLYING = 3;

/* Fewer points lie on a grid by design as likely as by rounding. */
enum { LEAST_GRID_POINTS = 8 };

bool bends_of(const sample_list *samples, bend_list *bends) {
    *bends = (bend_list){{.points = malloc(samples->count * sizeof(vec)), .closed = samples->closed},
                         malloc(samples->count * sizeof *bends->index)};
    if (!bends->list.points || !bends->index)
        return false;
    for (size_t i = 0; i < samples->count; i++) {
        if (sample_is_inner(samples, (long)i) && fabs(sample_turn(samples, (long)i)) < COLLINEAR)
            continue;
        bends->index[bends->list.count] = i;
        bends->list.points[bends->list.count++] = samples->points[i];
    }
    return true;
}

void bends_release(bend_list *bends) {
    free(bends->list.points);
    free(bends->index);
}

/* Euclid's algorithm, in which a remainder under `slack` is none. */
static double common_step(double larger, double smaller, double slack) {
    while (smaller > slack) {
        const double rest = fabs(remainder(larger, smaller));
        larger = smaller;
        smaller = rest;
    }
    return larger;
}

static double upright_grid_step(const sample_list *samples, double tolerance) {
    const double slack = GRID_SLACK * tolerance;
    double step = 0;
    for (size_t i = 1; i < samples->count; i++) {
        const vec chord = samples->points[i] - samples->points[i - 1];
        step = common_step(fabs(creal(chord)), step, slack);
        step = common_step(fabs(cimag(chord)), step, slack);
        if (step > slack && step < FINEST_GRID * tolerance)
            return 0;
    }
    return step;
}

/* On a grid that was turned, the dot and cross products of chords are still multiples of the step's square.
 * They have fewer digits to spare, so only short chords count, and only a coarse grid is found. */
static double turned_grid_step(const sample_list *samples, double tolerance) {
    const double slack = GRID_SLACK * tolerance * tolerance;
    double square = 0;
    size_t count = 0;
    for (size_t i = 2; i < samples->count; i++) {
        const vec product = (samples->points[i] - samples->points[i - 1]) *
                            conj(samples->points[i - 1] - samples->points[i - 2]);
        if (vec_length(product) > pow(SHORT_CHORD * tolerance, 2))
            continue;
        square = common_step(fabs(creal(product)), square, slack);
        square = common_step(fabs(cimag(product)), square, slack);
        if (square < pow(FINEST_TURNED_GRID * tolerance, 2))
            return 0;
        count++;
    }
    return count < LEAST_GRID_POINTS ? 0 : sqrt(square);
}

/* Rounding to a step spreads the errors evenly over it, with a variance of step²/12. */
static double jitter_of_grid(const sample_list *samples, double tolerance) {
    if (samples->count < LEAST_GRID_POINTS)
        return 0;
    double step = upright_grid_step(samples, tolerance);
    if (step == 0)
        step = turned_grid_step(samples, tolerance);
    return step <= COARSEST_GRID * tolerance ? step / sqrt(12) : 0;
}

static double turn_or_none(const sample_list *bends, long i) {
    return sample_is_inner(bends, i) ? sample_turn(bends, i) : 0;
}

/* How far the chord after point i steps aside, if that is no more than jitter can do; else 0. At a smooth
 * curve's inflection the turns go on beyond the chord. In a zigzag they swing back, and so count twice. */
static double swerve_at(const sample_list *bends, long i, double tolerance) {
    const double first = turn_or_none(bends, i);
    const double second = turn_or_none(bends, i + 1);
    if (first * second >= 0)
        return 0;
    const double beyond = greater(turn_or_none(bends, i - 1) / first, turn_or_none(bends, i + 2) / second);
    const bool zigzag = beyond < -0.5;
    const double turn = lesser(fabs(first), fabs(second)) / (zigzag ? 2 : 1);
    if (turn < (beyond < 0.5 ? FAINTEST_SWERVE : STEEPEST_FACET))
        return 0;
    const double width =
        vec_length(sample_at(bends, i + 1) - sample_at(bends, i)) * sin(lesser(turn, M_PI / 2));
    return width <= (zigzag ? WIDEST_ZIGZAG : WIDEST_STEP) * tolerance ? width : 0;
}

static double fourth_difference(const sample_list *bends, long centre) {
    vec points[5];
    double t[5] = {0};
    for (int k = 0; k < 5; k++) {
        points[k] = sample_at(bends, centre + k - 2);
        if (k > 0)
            t[k] = t[k - 1] + vec_length(points[k] - points[k - 1]);
    }
    return samples_difference(points + 2, t + 2, 2);
}

/* The root mean square of the fourth differences round the swerves. Those hold some of the shape too, so the
 * widest swerve sets a limit. */
static double jitter_of_swerves(const sample_list *bends, double tolerance) {
    double squares = 0;
    size_t count = 0;
    long next = 0;
    double widest = 0;
    for (long i = 0; i < (long)bends->count; i++) {
        const double width = swerve_at(bends, i, tolerance);
        if (width == 0)
            continue;
        widest = greater(widest, width);
        for (long k = i - 1 > next ? i - 1 : next; k <= i + 2; k++) {
            if (!sample_is_inner(bends, k - 1) || !sample_is_inner(bends, k + 1))
                continue;
            const double difference = fourth_difference(bends, k);
            if (difference < OUTLYING * MOST_JITTER * tolerance) {
                squares += difference * difference;
                count++;
            }
        }
        next = i + 3;
    }
    return lesser(count ? sqrt(squares / count) : INFINITY, widest / 2);
}

/* The facets of an exact arc turn alike, and its joints with lines would pass for noise. */
static bool has_exact_facets(const sample_list *bends) {
    size_t alike = 0;
    for (long i = 0; i < (long)bends->count; i++) {
        const double turn = turn_or_none(bends, i);
        if (fabs(turn - turn_or_none(bends, i + 1)) < 1e-3 * fabs(turn))
            alike++;
    }
    return 10 * alike > bends->count;
}

double jitter_of(const sample_list *samples, const bend_list *bends, double tolerance) {
    const sample_list *list = &bends->list;
    if (list->count < 4)
        return 0;
    const double of_grid = jitter_of_grid(samples, tolerance);
    double found = jitter_of_swerves(list, tolerance);
    bool crowded;
    const double noise = samples_noise(list, tolerance, &crowded);
    if (found > 0 ? crowded : of_grid == 0 && noise > 0 && !has_exact_facets(list))
        found = greater(found, noise);
    /* A grid's figure is the surer one, unless the points were rough before they were rounded. */
    return lesser(found > 2 * of_grid ? found : of_grid, MOST_JITTER * tolerance);
}
