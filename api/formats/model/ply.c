/* Stanford PLY, as text and in both byte orders: its vertices, and its faces or strips of triangles. */
#include "formats/model/ply_header.h"
#include "formats/model/readers.h"

#include <math.h>

bool is_ply(api_bytes text) {
    if (!text_is(scan_token(&text), "ply"))
        return false;
    const api_bytes keyword = scan_token(&text);
    return text_is(keyword, "format") || text_is(keyword, "comment") || text_is(keyword, "obj_info");
}

typedef struct {
    mesh_builder *builder;
    ply_encoding encoding;
    api_bytes rest, line; /* what is left of the file, and of a text file's row */
    const ply_element *element;
    size_t row;
} ply_cursor;

static bool fail_as_cut_short(const ply_cursor *cursor) {
    return builder_malformed(cursor->builder,
                             "The PLY file is cut short: it has %zu of its %zu rows of \"%.*s\".",
                             cursor->row, cursor->element->row_count, EXCERPT(cursor->element->name));
}

static double binary_value(api_bytes bytes, ply_type type, ply_encoding encoding) {
    uint64_t bits = 0;
    for (size_t i = 0; i < bytes.size; i++)
        bits = bits << 8 | (unsigned char)bytes.data[encoding == PLY_BIG_ENDIAN ? i : bytes.size - 1 - i];
    if (type.kind != PLY_FLOAT) {
        const double span = type.size == 8 ? 0x1p64 : (double)(UINT64_C(1) << 8 * type.size);
        return type.kind == PLY_SIGNED && (double)bits >= span / 2 ? (double)bits - span : (double)bits;
    }
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return type.size == sizeof narrow ? narrow.value : wide.value;
}

static bool read_value(ply_cursor *cursor, ply_type type, double *value) {
    if (cursor->encoding != PLY_TEXT) {
        if (cursor->rest.size < type.size)
            return fail_as_cut_short(cursor);
        *value = binary_value(scan_take(&cursor->rest, type.size), type, cursor->encoding);
        return true;
    }
    const api_bytes token = scan_token(&cursor->line);
    if (token.size == 0 && cursor->rest.size == 0)
        return fail_as_cut_short(cursor);
    if (token.size == 0)
        return builder_malformed(cursor->builder, "A row of \"%.*s\" has fewer numbers than the header says.",
                                 EXCERPT(cursor->element->name));
    return token_number(token, value) ||
           builder_malformed(cursor->builder, "A row has \"%.*s\" in place of a number.", EXCERPT(token));
}

static bool read_length(ply_cursor *cursor, const ply_property *property, size_t *length) {
    double value = 1;
    if (property->is_list && !read_value(cursor, property->length_type, &value))
        return false;
    if (!(value >= 0 && value <= UINT32_MAX) || value != floor(value))
        return builder_malformed(cursor->builder, "A list in row %zu of \"%.*s\" has the length %g.",
                                 cursor->row + 1, EXCERPT(cursor->element->name), value);
    *length = (size_t)value;
    return true;
}

static bool skip_property(ply_cursor *cursor, const ply_property *property) {
    size_t length;
    if (!read_length(cursor, property, &length))
        return false;
    for (size_t i = 0; i < length; i++)
        if (!read_value(cursor, property->type, &(double){0}))
            return false;
    return true;
}

/* How many of an element's properties a row must be read to: a text row's line end skips the others. */
static size_t properties_to_read(const ply_cursor *cursor, size_t wanted) {
    return cursor->encoding == PLY_TEXT ? wanted : cursor->element->property_count;
}

static bool begin_row(ply_cursor *cursor) {
    if (cursor->encoding != PLY_TEXT)
        return true;
    do {
        if (cursor->rest.size == 0)
            return fail_as_cut_short(cursor);
        cursor->line = text_trim(scan_line(&cursor->rest));
        cursor->builder->line++;
    } while (cursor->line.size == 0);
    return true;
}

/* The index of a property, or the count of them where there is none of that name. */
static size_t find_property(const ply_element *element, const char *name, bool is_list) {
    size_t i = 0;
    while (i < element->property_count &&
           !(text_is(element->properties[i].name, name) && element->properties[i].is_list == is_list))
        i++;
    return i;
}

static bool read_vertices(ply_cursor *cursor) {
    static const char *const names[] = {"x", "y", "z"};
    const ply_element *element = cursor->element;
    size_t columns[3];
    size_t wanted = 0;
    for (int k = 0; k < 3; k++) {
        columns[k] = find_property(element, names[k], false);
        if (columns[k] == element->property_count)
            return builder_malformed(cursor->builder, "The PLY file's vertices have no property %s.",
                                     names[k]);
        wanted = columns[k] < wanted ? wanted : columns[k] + 1;
    }
    double values[MAX_PLY_PROPERTIES] = {0};
    for (; cursor->row < element->row_count; cursor->row++) {
        if (!begin_row(cursor))
            return false;
        for (size_t i = 0; i < properties_to_read(cursor, wanted); i++) {
            const ply_property *property = &element->properties[i];
            if (!(property->is_list ? skip_property(cursor, property)
                                    : read_value(cursor, property->type, &values[i])))
                return false;
        }
        if (!builder_add_point(cursor->builder,
                               (surface_point){values[columns[0]], values[columns[1]], values[columns[2]]}))
            return false;
    }
    return true;
}

/* In a strip, each corner makes a triangle with the two before it, and −1 starts a new strip. */
static bool read_corners(ply_cursor *cursor, const ply_property *property, bool is_strip) {
    mesh_builder *builder = cursor->builder;
    size_t length;
    size_t strip_length = 0;
    uint32_t before[2] = {0, 0};
    if (!read_length(cursor, property, &length))
        return false;
    for (size_t i = 0; i < length; i++) {
        double index;
        if (!read_value(cursor, property->type, &index))
            return false;
        if (is_strip && index == -1) {
            strip_length = 0;
            continue;
        }
        if (!(index >= 0 && index < (double)builder->mesh->point_count) || index != floor(index))
            return builder_malformed(builder,
                                     "Face %zu names vertex %.15g, and the file has %zu, counted from 0.",
                                     cursor->row + 1, index, builder->mesh->point_count);
        if (!is_strip && !builder_add_corner(builder, (uint32_t)index))
            return false;
        if (is_strip && strip_length >= 2 &&
            !builder_add_triangle(builder, before[0], before[1], (uint32_t)index))
            return false;
        before[strip_length++ % 2] = (uint32_t)index;
    }
    return builder_end_polygon(builder);
}

static bool holds_faces(const ply_element *element) {
    return text_is(element->name, "face") || text_is(element->name, "tristrips");
}

/* Reads the rows' corners if `wanted`, and else skips the rows. */
static bool read_rows(ply_cursor *cursor, bool wanted) {
    const ply_element *element = cursor->element;
    size_t column = find_property(element, "vertex_indices", true);
    if (column == element->property_count)
        column = find_property(element, "vertex_index", true);
    if (wanted && element->row_count && column == element->property_count)
        return builder_malformed(cursor->builder, "The PLY file's faces have no list vertex_indices.");
    const bool is_strip = text_is(element->name, "tristrips");
    for (; cursor->row < element->row_count && element->property_count; cursor->row++) {
        if (!begin_row(cursor))
            return false;
        for (size_t i = 0; i < properties_to_read(cursor, wanted ? column + 1 : 0); i++) {
            const ply_property *property = &element->properties[i];
            if (!(wanted && i == column ? read_corners(cursor, property, is_strip)
                                        : skip_property(cursor, property)))
                return false;
        }
    }
    return true;
}

static bool check_counts(mesh_builder *builder, const ply_header *header) {
    double points = 0;
    double faces = 0;
    for (const ply_element *element = header->elements; element < header->elements + header->element_count;
         element++) {
        if (text_is(element->name, "vertex"))
            points += (double)element->row_count;
        if (holds_faces(element))
            faces += (double)element->row_count;
    }
    builder->line = 0;
    if (faces == 0)
        return builder_fail(builder, "invalid",
                            "The PLY file has %.0f points and no faces. Make a mesh of them first.", points);
    return builder_check_size(builder, points, faces);
}

/* Faces may come before their vertices, so the vertices are found first. */
bool read_ply(mesh_builder *builder, api_bytes text) {
    ply_header header;
    if (!read_ply_header(builder, &text, &header))
        return false;
    const size_t header_lines = builder->line;
    if (!check_counts(builder, &header))
        return false;
    for (int pass = 0; pass < 2; pass++) {
        ply_cursor cursor = {.builder = builder, .encoding = header.encoding, .rest = text};
        builder->line = header.encoding == PLY_TEXT ? header_lines : 0;
        for (size_t i = 0; i < header.element_count; i++) {
            cursor.element = &header.elements[i];
            cursor.row = 0;
            const bool reads_vertices = pass == 0 && text_is(cursor.element->name, "vertex");
            if (!(reads_vertices ? read_vertices(&cursor)
                                 : read_rows(&cursor, pass == 1 && holds_faces(cursor.element))))
                return false;
            if (reads_vertices)
                break;
        }
    }
    return true;
}
