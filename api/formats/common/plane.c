#include "formats/common/plane.h"

#include <gsl/gsl_eigen.h>

/* Distances across a plane and within it add as squares, so this leaves 87% of the tolerance in the plane. */
#define NOISE_OF_TOLERANCE 0.5

/* A component of a computed normal below this is rounding. */
#define NORMAL_ROUNDING 1e-12

/* The DXF reference's "arbitrary axis algorithm". */
surface_plane plane_across(point3 normal, double offset) {
    const bool near_z = fabs(normal.x) < 1.0 / 64 && fabs(normal.y) < 1.0 / 64;
    const point3 x_axis = point3_unit(point3_cross(near_z ? (point3){0, 1, 0} : (point3){0, 0, 1}, normal));
    return (surface_plane){point3_scaled(normal, offset), x_axis, point3_cross(normal, x_axis)};
}

bool plane_holds(const point3 *points, size_t count, plane_fit *fit) {
    const point3 normal = surface_normal(&fit->plane);
    const double offset = plane_offset(&fit->plane);
    fit->distance = 0;
    for (size_t i = 0; i < count && fit->distance <= fit->limit; i++)
        fit->distance = fmax(fit->distance, fabs(point3_dot(points[i], normal) - offset));
    return fit->distance <= fit->limit;
}

/* The plane across `normal` that is midway between the points, or goes through (0, 0, 0) if they lie round
 * that one: noise round z = 0 must not lift a part off the table. */
static plane_fit fit_across(const point3 *points, size_t count, point3 normal, double limit) {
    size_t lowest = 0;
    size_t highest = 0;
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        const double height = point3_dot(points[i], normal);
        lowest = height < point3_dot(points[lowest], normal) ? i : lowest;
        highest = height > point3_dot(points[highest], normal) ? i : highest;
        mean += height / (double)count;
    }
    const double low = point3_dot(points[lowest], normal);
    const double high = point3_dot(points[highest], normal);
    const double slack = fmax(high - low, NORMAL_ROUNDING * limit);
    const bool round_zero = low <= slack && high >= -slack && fmax(high, -low) <= limit;
    plane_fit fit = {.plane = plane_across(normal, round_zero ? 0 : low + (high - low) / 2), .limit = limit};
    fit.distance = round_zero ? fmax(high, -low) : (high - low) / 2;
    fit.farthest = high - mean > mean - low ? highest : lowest; /* of the two, the odd one out */
    return fit;
}

/* Of its two directions, the one that points up; for an upright plane, towards +x or else −y. */
static point3 oriented(point3 normal) {
    normal.x = fabs(normal.x) < NORMAL_ROUNDING ? 0 : normal.x;
    normal.y = fabs(normal.y) < NORMAL_ROUNDING ? 0 : normal.y;
    normal.z = fabs(normal.z) < NORMAL_ROUNDING ? 0 : normal.z;
    const double side = normal.z != 0 ? normal.z : normal.x != 0 ? normal.x : -normal.y;
    return point3_unit(point3_scaled(normal, copysign(1, side)));
}

/* The direction in which the points spread least: the eigenvector of their covariance with the least value.
 */
static point3 least_squares_normal(const point3 *points, size_t count, double extent) {
    point3 mean = {0, 0, 0};
    for (size_t i = 0; i < count; i++)
        mean = point3_sum(mean, point3_scaled(point3_difference(points[i], points[0]), 1 / (double)count));
    mean = point3_sum(mean, points[0]);
    double covariance[9] = {0};
    for (size_t i = 0; i < count; i++) {
        const point3 offset = point3_difference(points[i], mean);
        const double xyz[] = {offset.x / extent, offset.y / extent, offset.z / extent};
        for (int k = 0; k < 9; k++)
            covariance[k] += xyz[k / 3] * xyz[k % 3];
    }

    /* The workspace is on the stack, since GSL aborts where it cannot allocate. */
    double values[3];
    double vectors[9];
    double scratch[4][3];
    gsl_eigen_symmv_workspace workspace = {3, scratch[0], scratch[1], scratch[2], scratch[3]};
    gsl_matrix_view matrix = gsl_matrix_view_array(covariance, 3, 3);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, 3);
    gsl_matrix_view eigenvectors = gsl_matrix_view_array(vectors, 3, 3);
    gsl_eigen_symmv(&matrix.matrix, &eigenvalues.vector, &eigenvectors.matrix, &workspace);
    const size_t least = gsl_vector_min_index(&eigenvalues.vector);
    return oriented((point3){vectors[least], vectors[3 + least], vectors[6 + least]});
}

static void keep_nearer(plane_fit *best, plane_fit other) {
    if (other.distance < best->distance)
        *best = other;
}

bool plane_through(const point3 *points, size_t count, double tolerance, plane_fit *fit) {
    double extent = 0;
    for (size_t i = 1; i < count; i++)
        extent = fmax(extent, point3_distance(points[i], points[0]));
    const double limit = fmax(NOISE_OF_TOLERANCE * tolerance, PLANE_ROUNDING * extent);

    *fit = fit_across(points, count, (point3){0, 0, 1}, limit);
    if (fit->distance > limit) {
        keep_nearer(fit, fit_across(points, count, (point3){0, -1, 0}, limit));
        keep_nearer(fit, fit_across(points, count, (point3){1, 0, 0}, limit));
    }
    if (fit->distance > limit && isfinite(4 * extent))
        keep_nearer(fit, fit_across(points, count, least_squares_normal(points, count, extent), limit));
    const bool flat = fit->distance <= limit;
    if (fit->distance <= PLANE_ROUNDING * extent)
        fit->distance = 0;
    return flat;
}
