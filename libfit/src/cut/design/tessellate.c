#include "cut/design/tessellate.h"

#include "core/error.h"
#include "curve/flatten.h"

#include <stdlib.h>

/* Shares of the tolerance that triangles may be off: as a rule, and at most where there would be too many. A
 * block's width goes as about the sixth root of the tolerance, so the first costs 0.4% of it. */
static const double USUAL_SHARE = 0.025;
static const double LARGEST_SHARE = 0.25;

/* About 150 MB with their index. */
static const double MOST_POINTS = 1.5e6;

static elastica_status refuse_as_too_fine(elastica_error *error) {
    return fail(
        error, ELASTICA_TOO_LARGE, "tolerance",
        "the tolerance is too fine for a design of this size and shape; raise it, or send the design in "
        "parts");
}

/* Two triangles for each cell of a grid whose points are yet to be set. */
static bool allocate_grid(triangle_mesh *mesh, size_t rows, size_t columns) {
    mesh->point_count = rows * columns;
    mesh->triangle_count = 2 * (rows - 1) * (columns - 1);
    mesh->points = malloc(mesh->point_count * sizeof *mesh->points);
    mesh->corners = malloc((3 * mesh->triangle_count + 1) * sizeof *mesh->corners);
    if (!mesh->points || !mesh->corners)
        return false;
    uint32_t *next = mesh->corners;
    for (size_t row = 0; row + 1 < rows; row++)
        for (size_t column = 0; column + 1 < columns; column++) {
            const size_t first = row * columns + column;
            const size_t offsets[] = {0, columns, columns + 1, 0, columns + 1, 1};
            for (int k = 0; k < 6; k++)
                *next++ = (uint32_t)(first + offsets[k]);
        }
    return true;
}

/* ---- Patches ---- */

/* How far a cubic through four evenly spaced points could leave its chord, if it bent everywhere as it does
 * at its worse end. Its second difference is linear, and is known a third of the way in from each end. */
static double sag_of(vec3 a, vec3 b, vec3 c, vec3 d) {
    const vec3 first = a - 2 * b + c;
    const vec3 second = b - 2 * c + d;
    const double at_start = vec3_length(vec3_across(2 * first - second, vec3_unit(b - a)));
    const double at_end = vec3_length(vec3_across(2 * second - first, vec3_unit(d - c)));
    return 9.0 / 8 * greater(at_start, at_end);
}

/* Split n × m, a cell's triangles are off by sag_u/n² + sag_v/m² + twist/(n·m), and the last is at most
 * twist/2n² + twist/2m². Raises each axis's `bends` to the cell's part of that. */
static void measure_cell(const surface_patch *design, const size_t cell[2], double *const bends[2]) {
    const double *u = design->axis[U].marks + cell[U];
    const double *v = design->axis[V].marks + cell[V];
    vec3 at[4][4];
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            at[i][j] = patch_point(design, MIX(u[0], u[1], i / 3.0), MIX(v[0], v[1], j / 3.0));
    double twist = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const vec3 normal =
                vec3_unit(vec3_cross(at[i + 1][j + 1] - at[i][j], at[i][j + 1] - at[i + 1][j]));
            const vec3 mixed = at[i][j] - at[i + 1][j] - at[i][j + 1] + at[i + 1][j + 1];
            twist = greater(twist, 9.0 / 4 * fabs(vec3_dot(mixed, normal)));
        }
    for (int k = 0; k < 4; k++) {
        const double sags[2] = {sag_of(at[0][k], at[1][k], at[2][k], at[3][k]),
                                sag_of(at[k][0], at[k][1], at[k][2], at[k][3])};
        for (int axis = U; axis <= V; axis++)
            bends[axis][cell[axis]] = greater(bends[axis][cell[axis]], sags[axis] + twist / 2);
    }
}

static double parts_for(double bend, double accuracy) {
    return floor(sqrt(2 * bend / accuracy)) + 1;
}

static double count_lines(const patch_axis *axis, const double *bends, double accuracy) {
    double count = 1;
    for (size_t i = 0; i + 1 < axis->mark_count; i++)
        count += parts_for(bends[i], accuracy);
    return count;
}

static double *list_lines(const patch_axis *axis, const double *bends, double accuracy, size_t count) {
    double *lines = calloc(count, sizeof *lines);
    if (!lines)
        return NULL;
    double *next = lines;
    for (size_t i = 0; i + 1 < axis->mark_count; i++) {
        const size_t parts = (size_t)parts_for(bends[i], accuracy);
        for (size_t k = 0; k < parts; k++)
            *next++ = MIX(axis->marks[i], axis->marks[i + 1], (double)k / parts);
    }
    *next = 1;
    return lines;
}

static elastica_status sample_patch(const surface_patch *design, double *const bends[2], double tolerance,
                                    triangle_mesh *mesh, elastica_error *error) {
    double accuracy = USUAL_SHARE * tolerance;
    double counts[2];
    for (;;) {
        for (int axis = U; axis <= V; axis++)
            counts[axis] = count_lines(&design->axis[axis], bends[axis], accuracy);
        if (counts[U] * counts[V] <= MOST_POINTS)
            break;
        accuracy *= 1.25;
        if (accuracy > LARGEST_SHARE * tolerance)
            return refuse_as_too_fine(error);
    }
    const size_t rows = (size_t)counts[U];
    const size_t columns = (size_t)counts[V];
    double *u = list_lines(&design->axis[U], bends[U], accuracy, rows);
    double *v = list_lines(&design->axis[V], bends[V], accuracy, columns);
    const bool allocated = u && v && allocate_grid(mesh, rows, columns);
    for (size_t i = 0; allocated && i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            mesh->points[i * columns + j] = vec3_point(patch_outer(design, patch_point(design, u[i], v[j])));
    mesh->accuracy = accuracy * design->scale;
    free(u);
    free(v);
    return allocated ? ELASTICA_OK : fail_plainly(error, ELASTICA_NO_MEMORY);
}

static elastica_status tessellate_patch(const surface_patch *design, double tolerance, triangle_mesh *mesh,
                                        elastica_error *error) {
    const size_t marks[2] = {design->axis[U].mark_count, design->axis[V].mark_count};
    double *room = calloc(marks[U] + marks[V], sizeof *room);
    if (!room)
        return fail_plainly(error, ELASTICA_NO_MEMORY);
    double *const bends[2] = {room, room + marks[U]};
    for (size_t i = 0; i + 1 < marks[U]; i++)
        for (size_t j = 0; j + 1 < marks[V]; j++)
            measure_cell(design, (size_t[]){i, j}, bends);
    const elastica_status status = sample_patch(design, bends, tolerance / design->scale, mesh, error);
    free(room);
    return status;
}

/* ---- Profiles ---- */

static elastica_status extrude(const elastica_surface *surface, const elastica_options *options,
                               triangle_mesh *mesh, elastica_error *error) {
    source_path profile;
    elastica_status status =
        path_init(&profile, surface->profile, options->corner_angle_deg * M_PI / 180, 0, error);
    if (status)
        return status;
    mesh->accuracy = USUAL_SHARE * options->tolerance;
    polygon flat;
    status = path_flatten(&profile, mesh->accuracy, (size_t)MOST_POINTS / 2, &flat);
    if (!status && !allocate_grid(mesh, flat.count, 2))
        status = ELASTICA_NO_MEMORY;
    for (size_t i = 0; !status && i < flat.count; i++) {
        const vec point = flat.points[i];
        mesh->points[2 * i] = (elastica_point3){creal(point), cimag(point), 0};
        mesh->points[2 * i + 1] = (elastica_point3){creal(point), cimag(point), surface->depth};
    }
    free(flat.points);
    path_release(&profile);
    if (status == ELASTICA_TOO_LARGE)
        return refuse_as_too_fine(error);
    return status ? fail_plainly(error, status) : ELASTICA_OK;
}

elastica_status tessellate(const elastica_surface *surface, const elastica_options *options,
                           triangle_mesh *mesh, elastica_error *error) {
    *mesh = (triangle_mesh){0};
    return surface->kind == SURFACE_PATCH ? tessellate_patch(&surface->patch, options->tolerance, mesh, error)
                                          : extrude(surface, options, mesh, error);
}
