#include "formats/model/ply_header.h"

#include <math.h>

static bool read_encoding(mesh_builder *builder, api_bytes word, ply_header *header) {
    static const char *const names[] = {[PLY_TEXT] = "ascii",
                                        [PLY_LITTLE_ENDIAN] = "binary_little_endian",
                                        [PLY_BIG_ENDIAN] = "binary_big_endian"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (text_is(word, names[i])) {
            header->encoding = (ply_encoding)i;
            return true;
        }
    }
    return builder_malformed(builder, "\"%.*s\" is no format of PLY.", EXCERPT(word));
}

static bool read_type(mesh_builder *builder, api_bytes word, ply_type *type) {
    static const struct {
        const char *name, *sized_name;
        ply_type type;
    } types[] = {{"char", "int8", {PLY_SIGNED, 1}},    {"uchar", "uint8", {PLY_UNSIGNED, 1}},
                 {"short", "int16", {PLY_SIGNED, 2}},  {"ushort", "uint16", {PLY_UNSIGNED, 2}},
                 {"int", "int32", {PLY_SIGNED, 4}},    {"uint", "uint32", {PLY_UNSIGNED, 4}},
                 {"int64", "int64", {PLY_SIGNED, 8}},  {"uint64", "uint64", {PLY_UNSIGNED, 8}},
                 {"float", "float32", {PLY_FLOAT, 4}}, {"double", "float64", {PLY_FLOAT, 8}}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (text_is(word, types[i].name) || text_is(word, types[i].sized_name)) {
            *type = types[i].type;
            return true;
        }
    }
    return builder_malformed(builder, "\"%.*s\" is no type of PLY.", EXCERPT(word));
}

static bool add_element(mesh_builder *builder, api_bytes line, ply_header *header) {
    const api_bytes name = scan_token(&line);
    double count;
    if (!text_number(scan_token(&line), &count) || count < 0 || count > UINT32_MAX || count != floor(count))
        return builder_malformed(builder, "The element \"%.*s\" needs a count of rows.", EXCERPT(name));
    if (header->element_count == MAX_PLY_ELEMENTS)
        return builder_fail(builder, "too_large", "The PLY file has more than %d elements.",
                            MAX_PLY_ELEMENTS);
    header->elements[header->element_count++] = (ply_element){
        .name = name, .row_count = (size_t)count, .properties = header->properties + header->property_count};
    return true;
}

static bool add_property(mesh_builder *builder, api_bytes line, ply_header *header) {
    if (header->element_count == 0)
        return builder_malformed(builder, "A property comes before any element.");
    if (header->property_count == MAX_PLY_PROPERTIES)
        return builder_fail(builder, "too_large", "The PLY file has more than %d properties.",
                            MAX_PLY_PROPERTIES);
    api_bytes word = scan_token(&line);
    ply_property property = {.is_list = text_is(word, "list")};
    if (property.is_list) {
        if (!read_type(builder, scan_token(&line), &property.length_type))
            return false;
        word = scan_token(&line);
    }
    if (!read_type(builder, word, &property.type))
        return false;
    property.name = scan_token(&line);
    header->properties[header->property_count++] = property;
    header->elements[header->element_count - 1].property_count++;
    return true;
}

/* Binary rows may start with the byte of a line end, so the header's last line ends as its first did. */
static void take_last_line(api_bytes *file, size_t line_end_size) {
    scan_until(file, "\r\n");
    if (line_end_size < 2 || !scan_prefix(file, "\r\n"))
        scan_take(file, file->size ? 1 : 0);
}

bool read_ply_header(mesh_builder *builder, api_bytes *file, ply_header *header) {
    *header = (ply_header){0};
    size_t line_end_size = 0;
    while (file->size) {
        api_bytes rest = *file;
        api_bytes line = scan_line(&rest);
        if (builder->line++ == 0)
            line_end_size = file->size - rest.size - line.size;
        const api_bytes keyword = scan_token(&line);
        if (text_is(keyword, "end_header")) {
            take_last_line(file, line_end_size);
            return true;
        }
        *file = rest;
        if ((text_is(keyword, "format") && !read_encoding(builder, scan_token(&line), header)) ||
            (text_is(keyword, "element") && !add_element(builder, line, header)) ||
            (text_is(keyword, "property") && !add_property(builder, line, header)))
            return false;
    }
    return builder_malformed(builder, "The PLY file is cut short: it has no \"end_header\".");
}
