/* Which planes to cut a patch with. Parallel ones are the simplest motion, and ones that hold the patch's own
 * lines often need the fewest strips. */
#include "surface/design/family.h"

#include <gsl/gsl_eigen.h>

/* Points of a line of the patch, through which a plane is fitted. */
enum { LINE_POINTS = 33 };

/* A plane that the blade would cross at less than this sine runs along the surface more than it cuts it. */
static const double LEAST_CROSSING = 0.25;

/* A line of the patch at one u. */
typedef struct {
    vec3 points[LINE_POINTS], onward[LINE_POINTS], normals[LINE_POINTS]; /* `onward` is across the line */
    vec3 centre, travel, facing;                                         /* the means of those */
} patch_line;

static void line_init(patch_line *line, const surface_patch *patch, double u) {
    line->centre = line->travel = line->facing = (vec3){0};
    for (int i = 0; i < LINE_POINTS; i++) {
        const double v = (double)i / (LINE_POINTS - 1);
        const patch_state near = patch_at(patch, clamp(u, 1e-6, 1 - 1e-6), v); /* an edge may be a point */
        line->points[i] = patch_point(patch, u, v);
        line->onward[i] = vec3_unit(vec3_across(near.by[U], vec3_unit(near.by[V])));
        line->normals[i] = vec3_unit(vec3_cross(near.by[U], near.by[V]));
        line->centre += line->points[i] / (double)LINE_POINTS;
        line->travel += line->onward[i];
        line->facing += line->normals[i];
    }
    line->travel = vec3_unit(line->travel);
    line->facing = vec3_unit(line->facing);
}

static void add_scatter(const patch_line *line, double scatter[3][3]) {
    for (int i = 0; i < LINE_POINTS; i++) {
        const vec3 d = line->points[i] - line->centre;
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                scatter[a][b] += d[a] * d[b] / LINE_POINTS;
    }
}

/* The principal axes and the root-mean-square spread along each, widest first. GSL's workspace is on the
 * stack, since its allocator aborts where it fails. */
static void principal_axes(double scatter[3][3], vec3 axes[3], double spreads[3]) {
    double vectors[3][3], scratch[4][3];
    gsl_matrix_view matrix = gsl_matrix_view_array(*scatter, 3, 3);
    gsl_matrix_view basis = gsl_matrix_view_array(*vectors, 3, 3);
    gsl_vector_view values = gsl_vector_view_array(spreads, 3);
    gsl_eigen_symmv_workspace work = {3, scratch[0], scratch[1], scratch[2], scratch[3]};
    gsl_eigen_symmv(&matrix.matrix, &values.vector, &basis.matrix, &work);
    gsl_eigen_symmv_sort(&values.vector, &basis.matrix, GSL_EIGEN_SORT_VAL_DESC);
    for (int k = 0; k < 3; k++) {
        axes[k] = (vec3){vectors[0][k], vectors[1][k], vectors[2][k], 0};
        spreads[k] = sqrt(greater(spreads[k], 0));
    }
}

static double crossing(const patch_line *line, vec3 normal) {
    double sum = 0;
    for (int i = 0; i < LINE_POINTS; i++)
        sum += vec3_dot(normal, line->onward[i]);
    return sum / LINE_POINTS;
}

/* Rounding is cleared, so that a plane across an axis is exactly so. */
static vec3 tidy(vec3 direction) {
    for (int k = 0; k < 3; k++)
        direction[k] = fabs(direction[k]) < 1e-12 ? 0 : direction[k];
    return vec3_unit(direction);
}

/* The normal of the planes that hold the lines best. Where the lines are straight, or lie in planes along the
 * surface, it is the direction of travel. */
static vec3 common_normal(const patch_line *lines, int count, double tolerance) {
    double scatter[3][3] = {{0}};
    double spreads[3];
    double mean_crossing = 0;
    vec3 axes[3];
    vec3 travel = {0};
    for (int i = 0; i < count; i++) {
        add_scatter(&lines[i], scatter);
        travel += lines[i].travel;
    }
    principal_axes(scatter, axes, spreads);
    for (int i = 0; i < count; i++)
        mean_crossing += crossing(&lines[i], axes[2]) / count;
    if (spreads[1] > 0.25 * tolerance * sqrt(count) && fabs(mean_crossing) > LEAST_CROSSING)
        return tidy(mean_crossing > 0 ? axes[2] : -axes[2]);
    return tidy(spreads[0] > 0.1 * tolerance ? vec3_across(travel, axes[0]) : travel);
}

/* The normal turned within the surface. */
static vec3 skewed(const patch_line *line, vec3 normal, double angle) {
    const vec3 sideways = vec3_unit(vec3_cross(line->facing, normal));
    return angle == 0 ? normal : vec3_unit(cos(angle) * normal + sin(angle) * sideways);
}

/* The first x axis is the world's axis that is nearest to the sections, and is then carried along. */
static bool set_axes(plane_family *family, const patch_line *first) {
    const vec3 along = first->points[LINE_POINTS / 2 + 1] - first->points[LINE_POINTS / 2 - 1] +
                       first->points[LINE_POINTS - 1] - first->points[0];
    vec3 x = {0};
    double best = -1;
    for (int k = 0; k < 3; k++) {
        vec3 axis = {0};
        axis[k] = along[k] < -1e-9 ? -1 : 1;
        const double score =
            vec3_length(vec3_across(axis, family->keys[0].normal)) + fabs(vec3_unit(along)[k]) / 2;
        if (score > best + 1e-9) {
            best = score;
            x = axis;
        }
    }
    for (int k = 0; k < family->key_count; k++) {
        if (vec3_dot(family->keys[k].normal, family->keys[k > 0 ? k - 1 : k].normal) < 0.4)
            return false;
        x = family->keys[k].x = tidy(vec3_across(x, family->keys[k].normal));
    }
    return true;
}

typedef struct {
    plane_family blank;
    patch_line lines[MAX_KEYS];
    family_fault fault; /* the first that was met */
} family_chooser;

/* With a `normal` the planes are parallel. */
static bool build(family_chooser *chooser, int key_count, const vec3 *normal, const double skew[2],
                  plane_family *family) {
    *family = chooser->blank;
    family->key_count = key_count;
    for (int k = 0; k < key_count; k++) {
        const double u = (double)k / (key_count - 1);
        const patch_line *line = &chooser->lines[k * (MAX_KEYS - 1) / (key_count - 1)];
        const vec3 n =
            normal ? *normal
                   : skewed(line, common_normal(line, 1, family->tolerance), MIX(skew[0], skew[1], u));
        family->keys[k] = (key_plane){.normal = n, .offset = vec3_dot(n, line->centre), .u = u};
    }
    const family_fault fault = set_axes(family, chooser->lines)
                                   ? family_settle(family)
                                   : (family_fault){FAULT_FOLD, chooser->lines[MAX_KEYS / 2].points[0]};
    if (!chooser->fault.kind)
        chooser->fault = fault;
    return !fault.kind;
}

static const double NO_SKEW[2] = {0, 0};

static bool build_turning(family_chooser *chooser, const double skew[2], plane_family *family) {
    for (int key_count = 2; key_count <= MAX_KEYS; key_count = 2 * key_count - 1)
        if (build(chooser, key_count, NULL, skew, family))
            return true;
    return false;
}

static int flat_edges(const plane_family *family) {
    return (family->edges[0].flat ? 1 : 0) + (family->edges[1].flat ? 1 : 0);
}

static bool crosses_well(const family_chooser *chooser, vec3 normal) {
    for (int k = 0; k < MAX_KEYS; k++)
        if (crossing(&chooser->lines[k], normal) < LEAST_CROSSING)
            return false;
    return true;
}

/* Whether the patch's own lines lie in planes of the family. */
static bool follows(const family_chooser *chooser, const plane_family *family) {
    for (int k = 0; k < MAX_KEYS; k++) {
        const patch_line *line = &chooser->lines[k];
        double w = (double)k / (MAX_KEYS - 1);
        double low = 0;
        double high = 1;
        space_plane cut = family_plane(family, w);
        for (int round = 0; round < 30 && family->key_count < MAX_KEYS; round++) {
            *(vec3_dot(cut.normal, line->centre - cut.origin) > 0 ? &low : &high) = w;
            w = clamp((low + high) / 2, w - 0.1, w + 0.1);
            cut = family_plane(family, w);
        }
        for (int i = 0; i < LINE_POINTS; i++)
            if (fabs(vec3_dot(cut.normal, line->points[i] - cut.origin)) > family->tolerance)
                return false;
    }
    return true;
}

/* An edge that no plane holds is best met at a slant, from one of its corners. */
static int add_skewed(family_chooser *chooser, plane_family *found) {
    plane_family plain;
    build(chooser, MAX_KEYS, NULL, NO_SKEW, &plain);
    int count = 0;
    for (int step = 1; step <= 3 && !count; step++)
        for (int sign = -1; sign <= 1; sign += 2) {
            const double angle = sign * step * 0.35;
            if (build_turning(chooser,
                              (double[]){plain.edges[0].flat ? 0 : angle, plain.edges[1].flat ? 0 : angle},
                              found + count))
                count++;
        }
    return count;
}

static int choose(family_chooser *chooser, plane_family *found) {
    const vec3 common = common_normal(chooser->lines, MAX_KEYS, chooser->blank.tolerance);
    int count = build(chooser, 2, &common, NO_SKEW, found) && crosses_well(chooser, common);
    if ((!count || flat_edges(found) < 2) && build_turning(chooser, NO_SKEW, found + count)) {
        if (count && flat_edges(found + 1) > flat_edges(found))
            found[0] = found[1];
        count = 1;
    }
    if (!(count && follows(chooser, found)) && build(chooser, MAX_KEYS, NULL, NO_SKEW, found + count))
        if (follows(chooser, found + count) && flat_edges(found + count) == 2)
            count++;
    if (!count || flat_edges(found + count - 1) < 2)
        count += add_skewed(chooser, found + count);
    return count;
}

int families_for(const surface_patch *patch, const vec3 *normal, double tolerance,
                 plane_family found[MAX_FAMILIES], family_fault *fault) {
    family_chooser chooser = {.blank = {.patch = *patch, .tolerance = tolerance}};
    for (int k = 0; k < MAX_KEYS; k++)
        line_init(&chooser.lines[k], patch, (double)k / (MAX_KEYS - 1));
    int count;
    if (normal) {
        const vec3 onward =
            vec3_dot(*normal, chooser.lines[MAX_KEYS - 1].centre - chooser.lines[0].centre) < 0 ? -*normal
                                                                                                : *normal;
        count = build(&chooser, 2, &onward, NO_SKEW, found);
    } else {
        count = choose(&chooser, found);
    }
    *fault = chooser.fault;
    return count;
}
