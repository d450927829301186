#include "sheet/repeats.h"

#include "curve/input/curve.h"

#include <stdlib.h>

/* Different shapes of one size are rare. This bounds the work on a sheet that has thousands. */
enum { MOST_COMPARISONS = 16 };

/* An arc's weights come from rounded coordinates too. A copy is measured, so a false match costs only time.
 */
static const double WEIGHT_SLACK = 1e-3;

/* A turn below this is the rounding of a sum. Dropping it keeps a level line level. */
static const double NO_TURN = 1e-13;

static vec centre_of(const elastica_curve *curve) {
    vec sum = 0;
    for (size_t i = 0; i < curve->point_count; i++)
        sum += curve->points[i];
    return sum / (double)curve->point_count;
}

/* The least-squares rotation is the direction of Σ (b − b̄) · conj(a − ā). */
static double fit_motion(const elastica_curve *from, const elastica_curve *to, rigid_motion *motion) {
    const vec from_centre = centre_of(from);
    const vec to_centre = centre_of(to);
    vec sum = 0;
    for (size_t i = 0; i < from->point_count; i++) {
        const vec arm = from->points[i] - from_centre;
        sum += (to->points[i] - to_centre) * (motion->mirrored ? arm : conj(arm));
    }
    const double size = cabs(sum);
    if (!(size > 0))
        return INFINITY;
    motion->rotation = sum / size;
    if (fabs(cimag(motion->rotation)) < NO_TURN)
        motion->rotation = copysign(1, creal(motion->rotation));
    motion->shift = to_centre - motion->rotation * (motion->mirrored ? conj(from_centre) : from_centre);

    double worst = 0;
    for (size_t i = 0; i < from->point_count; i++) {
        const vec point = motion->mirrored ? conj(from->points[i]) : from->points[i];
        worst = greater(worst, vec_square(motion->shift + motion->rotation * point - to->points[i]));
    }
    return sqrt(worst);
}

double motion_between(const elastica_curve *from, const elastica_curve *to, rigid_motion *motion) {
    *motion = (rigid_motion){.rotation = 1};
    rigid_motion mirror = {.rotation = 1, .mirrored = true};
    const double direct_distance = fit_motion(from, to, motion);
    const double mirror_distance = fit_motion(from, to, &mirror);
    if (direct_distance <= mirror_distance)
        return direct_distance;
    *motion = mirror;
    return mirror_distance;
}

static bool have_one_structure(const elastica_curve *first, const elastica_curve *second) {
    if (first->closed != second->closed || first->sampled != second->sampled ||
        first->segment_count != second->segment_count || !first->weights != !second->weights)
        return false;
    for (size_t i = 0; i < first->segment_count; i++)
        if (curve_degree(first, i) != curve_degree(second, i))
            return false;
    for (size_t i = 0; first->weights && i < first->point_count; i++)
        if (fabs(first->weights[i] - second->weights[i]) > WEIGHT_SLACK * first->weights[i])
            return false;
    return true;
}

/* What no motion changes. */
typedef struct {
    size_t point_count;
    double
        radius; /* root mean square, about the centre; copies differ in it by no more than their points do */
    size_t index;
} signature;

static signature signature_of(const elastica_curve *curve, size_t index) {
    const vec centre = centre_of(curve);
    double sum = 0;
    for (size_t i = 0; i < curve->point_count; i++)
        sum += vec_square(curve->points[i] - centre);
    return (signature){curve->point_count, sqrt(sum / (double)curve->point_count), index};
}

static int by_signature(const void *left, const void *right) {
    const signature *first = left;
    const signature *second = right;
    if (first->point_count != second->point_count)
        return first->point_count < second->point_count ? -1 : 1;
    if (first->radius != second->radius)
        return first->radius < second->radius ? -1 : 1;
    return first->index < second->index ? -1 : 1;
}

/* The path among `shapes`, which ascend, that `wanted` is a copy of; else its own index. */
static size_t find_shape(const sheet_path *paths, const signature *shapes, size_t count, signature wanted,
                         double slack) {
    const elastica_curve *curve = paths[wanted.index].curve;
    for (size_t back = 1; back <= count && back <= MOST_COMPARISONS; back++) {
        const signature *known = &shapes[count - back];
        if (known->point_count != wanted.point_count || wanted.radius - known->radius > slack)
            break;
        const elastica_curve *candidate = paths[known->index].curve;
        rigid_motion motion;
        if (have_one_structure(candidate, curve) && motion_between(candidate, curve, &motion) <= slack)
            return known->index;
    }
    return wanted.index;
}

bool find_originals(const sheet_path *paths, size_t count, double slack, size_t *originals) {
    signature *sorted = malloc(count * sizeof *sorted);
    size_t *firsts = malloc(count * sizeof *firsts); /* by a shape's stand-in: its first path on the sheet */
    const bool has_memory = sorted && firsts;
    if (has_memory) {
        for (size_t i = 0; i < count; i++) {
            sorted[i] = signature_of(paths[i].curve, i);
            firsts[i] = count;
        }
        qsort(sorted, count, sizeof *sorted, by_signature);

        /* The distinct shapes gather at the front. */
        size_t shape_count = 0;
        for (size_t i = 0; i < count; i++) {
            const signature next = sorted[i];
            originals[next.index] = find_shape(paths, sorted, shape_count, next, slack);
            if (originals[next.index] == next.index)
                sorted[shape_count++] = next;
        }
        for (size_t i = 0; i < count; i++) {
            size_t *first = &firsts[originals[i]];
            if (*first == count)
                *first = i;
            originals[i] = *first;
        }
    }
    free(sorted);
    free(firsts);
    return has_memory;
}
