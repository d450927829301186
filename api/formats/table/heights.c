#include "formats/table/heights.h"

#include <stdlib.h>

/* Fewer rows at one height could be steps of a curve in space. Any three points lie in a plane. */
enum { LEAST_LEVEL_ROWS = 3, LEAST_TELLING_ROWS = 4 };

static double coordinate(point3 point, int axis) {
    return axis == 0 ? point.x : axis == 1 ? point.y : point.z;
}

/* How many points from the first on share its coordinate. */
static size_t level_size(const point3 *points, size_t count, int axis) {
    size_t size = 1;
    while (size < count && coordinate(points[size], axis) == coordinate(points[0], axis))
        size++;
    return size;
}

static bool lies_in_levels(const point3 *points, size_t count, int axis) {
    for (size_t first = 0, size; first < count; first += size) {
        size = level_size(points + first, count - first, axis);
        if (size < LEAST_LEVEL_ROWS)
            return false;
    }
    return true;
}

/* Waterlines have one z each, and a hull's sections one x or one y. */
static bool part_levels(path_rows *path, const point3 *points) {
    for (int axis = 2; axis >= 0; axis--) {
        if (!lies_in_levels(points, path->count, axis))
            continue;
        for (size_t i = 1; i < path->count; i++)
            path->rows[i].starts_path = coordinate(points[i], axis) != coordinate(points[i - 1], axis);
        path->count = level_size(points, path->count, axis);
        return true;
    }
    return false;
}

static bool is_tilted(const surface_plane *plane) {
    const point3 normal = surface_normal(plane);
    return fmax(fabs(normal.x), fmax(fabs(normal.y), fabs(normal.z))) < 1;
}

static bool numbers_the_rows(const point3 *points, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (points[i].x != points[i - 1].x + 1)
            return false;
    return true;
}

/* Three columns that are no coordinates can lie in a tilted plane too, as where two are in proportion. */
static bool check_unnamed_columns(file_reader *reader, const point3 *points, size_t count) {
    if (count < LEAST_TELLING_ROWS || numbers_the_rows(points, count))
        return reader_invalid(reader,
                              "The rows have three numbers, which may not be x, y and z. To say which are "
                              "coordinates, add a header that names the columns.");
    reader_warn(reader, "Read # {curve|curves} of three unnamed columns as x, y and z in a tilted plane.",
                NULL);
    return true;
}

static bool find_plane(file_reader *reader, const table_layout *layout, path_rows *path, const point3 *points,
                       double tolerance, plane_fit *flat) {
    bool is_flat = plane_through(points, path->count, tolerance, flat);
    if (!is_flat && part_levels(path, points)) {
        reader_warn(reader, "Parted # {curve|curves} into several, wherever a constant coordinate changes.",
                    NULL);
        is_flat = plane_through(points, path->count, tolerance, flat);
    }
    const bool doubtful = !layout->header_line && (!is_flat || is_tilted(&flat->plane));
    if (doubtful && layout->names_line)
        return table_refuse_names(reader, layout);
    reader->line = path->rows[is_flat ? 0 : flat->farthest].line;
    if (!is_flat)
        return reader_invalid(
            reader,
            "The points are not flat: this one is %.3g off the plane that fits them best, and "
            "half the tolerance is allowed.%s",
            flat->distance,
            doubtful ? " If the third column is no z, add a header that names the x and y columns." : "");
    return !doubtful || check_unnamed_columns(reader, points, path->count);
}

bool table_lay_flat(file_reader *reader, const table_layout *layout, path_rows *path, double tolerance,
                    plane_fit *flat) {
    point3 *points = calloc(path->count, sizeof *points);
    if (!points)
        return reader_no_memory(reader);
    for (size_t i = 0; i < path->count; i++)
        points[i] = (point3){path->points[i].x, path->points[i].y, path->rows[i].z};
    const bool found = find_plane(reader, layout, path, points, tolerance, flat);
    for (size_t i = 0; found && !plane_is_level(&flat->plane) && i < path->count; i++)
        path->points[i] = plane_coordinates(&flat->plane, points[i]);
    free(points);
    return found;
}
