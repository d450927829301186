/* A face of any number of corners as triangles. A fan would cover the notches of a concave face, so such a
 * face has its ears clipped: corners that turn the face's own way, and whose triangle holds no other corner.
 */
#include "formats/model/builder.h"

typedef struct {
    const surface_point *points;
    surface_point normal; /* twice the face's vector area */
} face_view;

static surface_point doubled_area(surface_point a, surface_point b, surface_point c) {
    const surface_point u = {b.x - a.x, b.y - a.y, b.z - a.z};
    const surface_point v = {c.x - a.x, c.y - a.y, c.z - a.z};
    return (surface_point){u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

/* Positive where the three points turn the way that the face does. */
static double turn(const face_view *face, uint32_t a, uint32_t b, uint32_t c) {
    const surface_point area = doubled_area(face->points[a], face->points[b], face->points[c]);
    return area.x * face->normal.x + area.y * face->normal.y + area.z * face->normal.z;
}

static face_view view_of(const surface_point *points, const uint32_t *corners, size_t count) {
    face_view face = {.points = points};
    for (size_t i = 2; i < count; i++) {
        const surface_point area =
            doubled_area(points[corners[0]], points[corners[i - 1]], points[corners[i]]);
        face.normal.x += area.x;
        face.normal.y += area.y;
        face.normal.z += area.z;
    }
    return face;
}

static bool fan_covers(const face_view *face, const uint32_t *corners, size_t count) {
    for (size_t i = 2; i < count; i++)
        if (turn(face, corners[0], corners[i - 1], corners[i]) < 0)
            return false;
    return true;
}

static bool coincide(const face_view *face, uint32_t first, uint32_t second) {
    const surface_point a = face->points[first];
    const surface_point b = face->points[second];
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

/* A face with a hole runs out to it and back along a bridge, so it may pass a corner of the ear twice. */
static bool is_ear(const face_view *face, const uint32_t *corners, size_t count, const uint32_t ear[3]) {
    const double ear_turn = turn(face, ear[0], ear[1], ear[2]);
    if (ear_turn <= 0)
        return ear_turn == 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t other = corners[i];
        const bool inside = turn(face, ear[2], ear[0], other) >= 0 &&
                            turn(face, ear[0], ear[1], other) >= 0 && turn(face, ear[1], ear[2], other) >= 0;
        if (inside && !coincide(face, other, ear[0]) && !coincide(face, other, ear[1]) &&
            !coincide(face, other, ear[2]))
            return false;
    }
    return true;
}

/* Clips until three corners are left, or until no ear is, as in a face that crosses itself. */
static bool clip_ears(mesh_builder *builder, const face_view *face, uint32_t *corners, size_t *count) {
    size_t tip = 0;
    size_t misses = 0;
    while (*count > 3 && misses < *count) {
        tip %= *count;
        const uint32_t ear[] = {corners[(tip + *count - 1) % *count], corners[tip],
                                corners[(tip + 1) % *count]};
        builder->clipping_left -= turn(face, ear[0], ear[1], ear[2]) < 0 ? 1 : (double)*count;
        if (builder->clipping_left < 0)
            return builder_fail(builder, "too_large",
                                "The model's concave faces have too many corners. Export it as triangles.");
        misses++;
        if (is_ear(face, corners, *count, ear)) {
            if (!builder_add_triangle(builder, ear[0], ear[1], ear[2]))
                return false;
            (*count)--;
            memmove(corners + tip, corners + tip + 1, (*count - tip) * sizeof *corners);
            misses = 0;
        }
        tip++;
    }
    return true;
}

bool builder_end_polygon(mesh_builder *builder) {
    uint32_t *corners = builder->polygon;
    size_t count = builder->polygon_size;
    builder->polygon_size = 0;
    if (count > 3) {
        const face_view face = view_of(builder->mesh->points, corners, count);
        if (!fan_covers(&face, corners, count) && !clip_ears(builder, &face, corners, &count))
            return false;
    }
    for (size_t i = 2; i < count; i++)
        if (!builder_add_triangle(builder, corners[0], corners[i - 1], corners[i]))
            return false;
    return true;
}
