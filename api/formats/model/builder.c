#include "formats/model/builder.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* A scan's neighbouring triangles are seldom further apart in its file than this many points. */
    MAX_RECENT_POINTS = 1 << 20,
    /* Keeps the time linear in the input, and lets a small file have a concave face of 10,000 corners. */
    CLIPPING_PER_BYTE = 16,
    FREE_CLIPPING = 200 * 1000 * 1000
};

void mesh_builder_start(mesh_builder *builder, size_t input_size, const model_options *options, model *into,
                        read_error *error) {
    *builder = (mesh_builder){.options = options, .mesh = into, .error = error};
    builder->clipping_left = FREE_CLIPPING + (double)input_size * CLIPPING_PER_BYTE;
    builder->recent_count = input_size < MAX_RECENT_POINTS ? input_size + 1 : MAX_RECENT_POINTS;
}

void mesh_builder_release(mesh_builder *builder) {
    free(builder->recent_points);
    free(builder->polygon);
}

void builder_warn(mesh_builder *builder, const char *format, ...) {
    model *mesh = builder->mesh;
    if (mesh->warning_count == MAX_MODEL_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(mesh->warnings[mesh->warning_count], MODEL_WARNING_SIZE, format, arguments);
    va_end(arguments);
    mesh->warning_count++;
}

bool builder_check_size(mesh_builder *builder, double points, double triangles) {
    const double most_triangles = (double)builder->options->max_triangles;
    const double most_points = fmin(3 * most_triangles, UINT32_MAX);
    if (triangles <= most_triangles && points <= most_points)
        return true;
    const bool by_triangles = triangles > most_triangles;
    return builder_fail(builder, "too_large",
                        "The model has more than %.0f %s (--max-triangles). Reduce the mesh to what the "
                        "tolerance needs, or send it in parts.",
                        by_triangles ? most_triangles : most_points, by_triangles ? "triangles" : "points");
}

/* The array with room for one more item; NULL without memory, and the array is then as it was. */
static void *with_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    const size_t wanted = count + count / 2 + 64;
    void *grown = reallocarray(items, wanted, item_size);
    if (grown)
        *capacity = wanted;
    return grown;
}

bool builder_add_point(mesh_builder *builder, surface_point point) {
    model *mesh = builder->mesh;
    if (!builder_check_size(builder, (double)mesh->point_count + 1, 0))
        return false;
    surface_point *points =
        with_room(mesh->points, mesh->point_count, &builder->point_capacity, sizeof point);
    if (!points)
        return builder_no_memory(builder);
    mesh->points = points;
    points[mesh->point_count++] = point;
    return true;
}

/* Fibonacci hashing. A float's bits are all in the high half of its double, so each step folds that down. */
static uint64_t hash_of(surface_point point) {
    uint64_t words[3];
    uint64_t hash = 0;
    memcpy(words, &point, sizeof words);
    for (int i = 0; i < 3; i++) {
        hash ^= words[i];
        hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15U;
    }
    return hash >> 32;
}

/* A slot keeps only the last point that fell into it, so no input can make this slow. */
bool builder_add_shared_point(mesh_builder *builder, surface_point point, uint32_t *index) {
    const model *mesh = builder->mesh;
    if (!builder->recent_points)
        builder->recent_points = calloc(builder->recent_count, sizeof *builder->recent_points);
    if (!builder->recent_points)
        return builder_no_memory(builder);
    uint32_t *slot = &builder->recent_points[(hash_of(point) * builder->recent_count) >> 32];
    const surface_point *known = *slot < mesh->point_count ? &mesh->points[*slot] : NULL;
    if (!known || known->x != point.x || known->y != point.y || known->z != point.z) {
        *slot = (uint32_t)mesh->point_count;
        if (!builder_add_point(builder, point))
            return false;
    }
    *index = *slot;
    return true;
}

static bool is_finite_point(surface_point point) {
    return isfinite(point.x) && isfinite(point.y) && isfinite(point.z);
}

bool builder_add_triangle(mesh_builder *builder, uint32_t first, uint32_t second, uint32_t third) {
    model *mesh = builder->mesh;
    const uint32_t triangle[] = {first, second, third};
    if (first == second || second == third || third == first)
        return true;
    for (int i = 0; i < 3; i++)
        if (!is_finite_point(mesh->points[triangle[i]]))
            return builder_malformed(builder,
                                     "A corner of triangle %zu is not a finite point. Repair the mesh.",
                                     mesh->triangle_count + 1);
    if (!builder_check_size(builder, 0, (double)mesh->triangle_count + 1))
        return false;
    uint32_t *corners =
        with_room(mesh->corners, mesh->triangle_count, &builder->triangle_capacity, sizeof triangle);
    if (!corners)
        return builder_no_memory(builder);
    mesh->corners = corners;
    memcpy(corners + 3 * mesh->triangle_count, triangle, sizeof triangle);
    mesh->triangle_count++;
    return true;
}

bool builder_add_corner(mesh_builder *builder, uint32_t index) {
    if (!builder_check_size(builder, 0, (double)builder->polygon_size - 1))
        return false;
    uint32_t *polygon =
        with_room(builder->polygon, builder->polygon_size, &builder->polygon_capacity, sizeof index);
    if (!polygon)
        return builder_no_memory(builder);
    builder->polygon = polygon;
    polygon[builder->polygon_size++] = index;
    return true;
}

api_bytes scan_token(api_bytes *text) {
    scan_spaces(text);
    size_t size = 0;
    while (size < text->size && !is_space(text->data[size]))
        size++;
    return scan_take(text, size);
}

bool token_number(api_bytes token, double *value) {
    if (text_number(token, value))
        return true;
    *value = NAN;
    if (text_is(token, "nan") || text_is(token, "-nan"))
        return true;
    char spelled[64];
    const char *comma = token.size < sizeof spelled ? memchr(token.data, ',', token.size) : NULL;
    if (!comma)
        return false;
    memcpy(spelled, token.data, token.size);
    spelled[comma - token.data] = '.';
    return text_number((api_bytes){spelled, token.size}, value);
}

bool builder_read_coordinate(mesh_builder *builder, api_bytes token, double *value) {
    if (token.size == 0)
        return builder_malformed(builder, "A vertex has fewer than three numbers.");
    return token_number(token, value) ||
           builder_malformed(builder, "A vertex has \"%.*s\" in place of a number.", EXCERPT(token));
}
