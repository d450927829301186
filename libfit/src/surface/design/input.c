/* From a design to a patch, with each fault named. */
#include "core/error.h"
#include "surface/design/patch.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const AXIS_NAMES[] = {"u", "v"};
static const double LARGEST = 1e100;
static const double WEIGHT_RANGE = 1e6;

/* A patch has marks at least this often. */
enum { LEAST_MARKS = 16 };

static elastica_status refuse_entry(elastica_error *error, const char *name, size_t i, size_t j,
                                    const char *reason) {
    char field[sizeof error->field];
    snprintf(field, sizeof field, "surface/%s/%zu/%zu", name, i, j);
    return fail(error, ELASTICA_INVALID, field, "surface.%s[%zu][%zu] %s", name, i, j, reason);
}

static elastica_status place_points(surface_patch *patch, const surface_design *design,
                                    elastica_error *error) {
    const size_t total = design->count[U] * design->count[V];
    vec3 low = vec3_from(design->points[0]);
    vec3 high = low;
    for (size_t i = 0; i < total; i++)
        for (int k = 0; k < 3; k++) {
            const double x = vec3_from(design->points[i])[k];
            if (!(fabs(x) <= LARGEST))
                return refuse_entry(error, "points", i / design->count[V], i % design->count[V],
                                    "must have coordinates of at most 1e100");
            low[k] = lesser(low[k], x);
            high[k] = greater(high[k], x);
        }
    patch->centre = (low + high) / 2;
    patch->scale = vec3_length(high - low);
    if (!(patch->scale > 1 / LARGEST))
        return fail(error, ELASTICA_INVALID, "surface/points",
                    "the surface has no size: its points coincide");
    if (!(patch->controls = malloc((total + 1) * sizeof *patch->controls)))
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    for (size_t i = 0; i < total; i++)
        patch->controls[i] =
            (vec3_from(design->points[i]) - patch->centre) / patch->scale + (vec3){0, 0, 0, 1};
    return ELASTICA_OK;
}

static elastica_status weigh(surface_patch *patch, const surface_design *design, elastica_error *error) {
    const size_t total = design->weights ? design->count[U] * design->count[V] : 0;
    double heaviest = 0;
    for (size_t i = 0; i < total; i++)
        heaviest = greater(design->weights[i], heaviest);
    for (size_t i = 0; i < total; i++) {
        if (!(design->weights[i] / heaviest >= 1 / WEIGHT_RANGE && design->weights[i] > 0))
            return refuse_entry(error, "weights", i / design->count[V], i % design->count[V],
                                design->weights[i] > 0 ? "must be at least a millionth of the largest weight"
                                                       : "must be above 0");
        patch->controls[i] *= design->weights[i] / heaviest;
    }
    return ELASTICA_OK;
}

/* Whether the lines of control points `i` and `i` + 1 along an axis are the same. */
static bool lines_coincide(const surface_patch *patch, int k, size_t i) {
    const patch_axis *axis = &patch->axis[k];
    const patch_axis *other = &patch->axis[1 - k];
    for (size_t j = 0; j < other->count; j++) {
        const vec3 *a = patch->controls + i * axis->stride + j * other->stride;
        const vec3 *b = a + axis->stride;
        if (vec3_length(*a - *b) + fabs((*a)[3] - (*b)[3]) > 1e-10)
            return false;
    }
    return true;
}

static elastica_status set_knots(surface_patch *patch, int k, const double *given, elastica_error *error) {
    patch_axis *axis = &patch->axis[k];
    const size_t degree = axis->degree;
    const size_t total = axis->count + degree + 1;
    double *knots = axis->knots = malloc(total * sizeof *knots);
    if (!knots)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    for (size_t i = 0; i < total; i++) {
        knots[i] = given ? given[i] : clamp((double)i - degree, 0, (double)axis->count - degree);
        if (!(fabs(knots[i]) <= LARGEST))
            return refuse_entry(error, "knots", k, i, "must be at most 1e100");
        if (i && knots[i] < knots[i - 1])
            return refuse_entry(error, "knots", k, i, "must not be less than the knot before");
    }
    const double from = knots[degree];
    const double width = knots[axis->count] - from;
    if (!(width > 1 / LARGEST))
        return refuse_entry(
            error, "knots", k, axis->count,
            "must be above the knot whose index is the degree: the surface lies between them");
    for (size_t i = 0; i < total; i++)
        knots[i] = (knots[i] - from) / width;
    for (size_t i = degree + 1; i + degree < total; i++)
        if (knots[i] == knots[i + degree] && knots[i] > 0 && knots[i] < 1 && !lines_coincide(patch, k, i - 1))
            return refuse_entry(error, "knots", k, i + degree,
                                "is repeated more than `degree` times, and the surface breaks apart there: "
                                "send each part as a surface of its own");
    return ELASTICA_OK;
}

static elastica_status read_nurbs(surface_patch *patch, const surface_design *design, elastica_error *error) {
    for (int k = U; k <= V; k++) {
        if (design->degree[k] < 1 || design->degree[k] > PATCH_MAX_DEGREE)
            return fail(error, ELASTICA_INVALID, "surface/degree",
                        "the degree in %s must be 1 to %d, not %zu", AXIS_NAMES[k], PATCH_MAX_DEGREE,
                        design->degree[k]);
        if (design->count[k] <= design->degree[k])
            return fail(error, ELASTICA_INVALID, "surface/points",
                        "degree %zu in %s needs at least %zu %s, and there are %zu", design->degree[k],
                        AXIS_NAMES[k], design->degree[k] + 1, k == U ? "rows" : "points a row",
                        design->count[k]);
        patch->axis[k] = (patch_axis){.degree = (int)design->degree[k],
                                      .count = design->count[k],
                                      .stride = k == U ? design->count[V] : 1};
    }
    elastica_status status = weigh(patch, design, error);
    for (int k = U; k <= V && !status; k++)
        status = set_knots(patch, k, design->knots[k], error);
    return status;
}

/* The knots, and between them as many more as a cubic would need. */
static bool set_marks(patch_axis *axis) {
    const size_t a_span = (axis->degree + 2) / 3;
    if (!(axis->marks = malloc((axis->count * (a_span + 1) + LEAST_MARKS + 1) * sizeof *axis->marks)))
        return false;
    for (size_t i = axis->degree; i < axis->count; i++) {
        const double from = greater(axis->knots[i], 0);
        const double width = lesser(axis->knots[i + 1], 1) - from;
        const size_t parts = width > 0 ? (size_t)greater(a_span, ceil(width * LEAST_MARKS - 1e-9)) : 0;
        for (size_t j = 0; j < parts; j++)
            axis->marks[axis->mark_count++] = from + width * j / parts;
    }
    axis->marks[axis->mark_count++] = 1;
    return true;
}

static bool has_area(const surface_patch *patch) {
    enum { PLACES = 13 };
    for (int i = 0; i < PLACES; i++)
        for (int j = 0; j < PLACES; j++) {
            const patch_state state = patch_at(patch, (i + 0.5) / PLACES, (j + 0.5) / PLACES);
            if (vec3_length(vec3_cross(state.by[U], state.by[V])) > 1e-10)
                return true;
        }
    return false;
}

elastica_status patch_init(surface_patch *patch, const surface_design *design, elastica_error *error) {
    *patch = (surface_patch){0};
    if (design->count[U] < 2 || design->count[V] < 2)
        return fail(error, ELASTICA_INVALID, "surface/points",
                    "a surface needs at least 2 rows of 2 points, and this has %zu of %zu", design->count[U],
                    design->count[V]);
    elastica_status status = place_points(patch, design, error);
    if (!status)
        status =
            design->grid ? patch_interpolate(patch, design->count, error) : read_nurbs(patch, design, error);
    if (status)
        return status;
    if (!set_marks(&patch->axis[U]) || !set_marks(&patch->axis[V]))
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    return has_area(patch) ? ELASTICA_OK
                           : fail(error, ELASTICA_INVALID, "surface/points",
                                  "the surface has no area: its points lie along one curve");
}

void patch_release(surface_patch *patch) {
    for (int k = U; k <= V; k++) {
        free(patch->axis[k].knots);
        free(patch->axis[k].marks);
    }
    free(patch->controls);
}
