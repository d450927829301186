/* What the readers of models share: the growing mesh, its limits, the error and the warnings. */
#ifndef API_FORMATS_MODEL_BUILDER_H
#define API_FORMATS_MODEL_BUILDER_H

#include "formats/common/reader.h"
#include "formats/common/scan.h"
#include "formats/model/mesh.h"

typedef struct {
    const model_options *options;
    model *mesh;
    read_error *error;
    size_t line; /* being read; 0 where there is none */
    size_t point_capacity, triangle_capacity;
    uint32_t *recent_points; /* see builder_add_shared_point() */
    size_t recent_count;

    uint32_t *polygon; /* the corners of the face that is being read */
    size_t polygon_size, polygon_capacity;
    double clipping_left; /* tests of a corner against an ear that concave faces may still take */
} mesh_builder;

void mesh_builder_start(mesh_builder *builder, size_t input_size, const model_options *options, model *into,
                        read_error *error);
void mesh_builder_release(mesh_builder *builder);

/* Each sets the error at the current line, and is false. */
#define builder_fail(builder, code, ...)                                                                     \
    (read_error_set((builder)->error, code, (builder)->line, __VA_ARGS__), false)
#define builder_malformed(builder, ...) builder_fail(builder, "malformed", __VA_ARGS__)
#define builder_no_memory(builder)                                                                           \
    builder_fail(builder, "too_large", "There is not enough memory to read the model.")

void builder_warn(mesh_builder *builder, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Refuses a mesh with that many points or triangles if it is over the limit. */
bool builder_check_size(mesh_builder *builder, double points, double triangles);

bool builder_add_point(mesh_builder *builder, surface_point point);

/* For a format that spells out each corner: gives the index of an equal point, where one came recently. */
bool builder_add_shared_point(mesh_builder *builder, surface_point point, uint32_t *index);

/* Of points that have been added. A triangle that names a point twice is left out. */
bool builder_add_triangle(mesh_builder *builder, uint32_t first, uint32_t second, uint32_t third);

/* Adds a corner to the face that is being read. builder_end_polygon() turns the face into triangles. */
bool builder_add_corner(mesh_builder *builder, uint32_t index);
bool builder_end_polygon(mesh_builder *builder);

/* Takes the next run of characters that are no white space. It is empty at the end. */
api_bytes scan_token(api_bytes *text);

/* Whether a token is a number. Some exporters write the decimal comma of their locale, and scanners "nan". */
bool token_number(api_bytes token, double *value);

/* The same for one of a vertex's three numbers, with an error where it is none. */
bool builder_read_coordinate(mesh_builder *builder, api_bytes token, double *value);

#endif
