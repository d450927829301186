/* STL, as text and in binary. The facets' normals are not used: they are often zero or wrong. */
#include "formats/model/readers.h"

#include <endian.h>
#include <math.h>

/* A binary file is 80 bytes of any text, even "solid", and a count. Each facet is then a normal and three
 * corners, as little-endian floats, and two spare bytes. */
enum { COUNT_OFFSET = 80, HEADER_SIZE = 84, POINT_SIZE = 12, FACET_SIZE = 50 };

static uint32_t word_at(const char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

static surface_point point_at_bytes(const char *bytes) {
    const uint32_t words[] = {word_at(bytes), word_at(bytes + 4), word_at(bytes + 8)};
    float values[3];
    memcpy(values, words, sizeof values);
    return (surface_point){values[0], values[1], values[2]};
}

bool is_whole_binary_stl(api_bytes body) {
    return body.size >= HEADER_SIZE &&
           body.size == HEADER_SIZE + (uint64_t)FACET_SIZE * word_at(body.data + COUNT_OFFSET);
}

/* Text in any encoding has no four zero bytes in a row, and its bytes do not make unit vectors. */
bool resembles_binary_stl(api_bytes body) {
    enum { FACETS_TRIED = 8 };
    if (body.size < HEADER_SIZE + FACET_SIZE || body.data[HEADER_SIZE - 1] != 0)
        return false;
    for (size_t i = 0; i < FACETS_TRIED && HEADER_SIZE + (i + 1) * FACET_SIZE <= body.size; i++) {
        const surface_point normal = point_at_bytes(body.data + HEADER_SIZE + i * FACET_SIZE);
        const double length = sqrt(normal.x * normal.x + normal.y * normal.y + normal.z * normal.z);
        if (length != 0 && !(fabs(length - 1) < 0.01))
            return false;
    }
    return text_unpadded(body).size > HEADER_SIZE + POINT_SIZE; /* or it is short text, padded with zeros */
}

/* A program that streams its facets may leave the count at zero, and others pad the file. */
static bool count_facets(mesh_builder *builder, api_bytes body, size_t *count) {
    if (body.size < HEADER_SIZE)
        return builder_malformed(builder,
                                 "This is no STL file: it has neither facets as text nor a binary header.");
    const size_t stated = word_at(body.data + COUNT_OFFSET);
    const size_t present = (body.size - HEADER_SIZE) / FACET_SIZE;
    *count = stated;
    if (stated > present)
        return builder_malformed(builder, "The STL file is cut short: it has %zu of its %zu triangles.",
                                 present, stated);
    if (stated == present || text_unpadded(body).size <= HEADER_SIZE + stated * FACET_SIZE)
        return true;
    if (stated == 0)
        *count = present;
    else
        builder_warn(builder,
                     "The STL file goes on for %zu bytes after triangle %zu. Those bytes were not read.",
                     body.size - HEADER_SIZE - stated * FACET_SIZE, stated);
    return true;
}

bool read_binary_stl(mesh_builder *builder, api_bytes body) {
    size_t count;
    if (!count_facets(builder, body, &count) || !builder_check_size(builder, 0, (double)count))
        return false;
    for (size_t i = 0; i < count; i++) {
        const char *facet = body.data + HEADER_SIZE + i * FACET_SIZE;
        uint32_t corners[3];
        for (size_t k = 0; k < 3; k++)
            if (!builder_add_shared_point(builder, point_at_bytes(facet + (k + 1) * POINT_SIZE), &corners[k]))
                return false;
        if (!builder_add_triangle(builder, corners[0], corners[1], corners[2]))
            return false;
    }
    return true;
}

/* A table may have the title "solid wing", so a facet or the end must follow. */
bool is_text_stl(api_bytes text) {
    enum { LONGEST_NAME = 64 }; /* in words */
    scan_spaces(&text);
    if (!scan_prefix(&text, "solid"))
        return false;
    for (int i = 0; i < LONGEST_NAME; i++) {
        const api_bytes token = scan_token(&text);
        if (text_is(token, "endsolid") || (text_is(token, "outer") && text_is(scan_token(&text), "loop")))
            return true;
    }
    return false;
}

/* Skips a solid's name, which runs to the line's end, or to the first facet of a file that is all one line.
 */
static void skip_name(api_bytes *line) {
    for (api_bytes rest = *line; rest.size; *line = rest) {
        const api_bytes token = scan_token(&rest);
        api_bytes ahead = rest;
        if (text_is(token, "facet") && text_is(scan_token(&ahead), "normal"))
            return;
    }
}

typedef enum { OUTSIDE_SOLID, IN_SOLID, IN_FACET, IN_LOOP } stl_place;

static bool read_vertex(mesh_builder *builder, api_bytes *line) {
    double values[3];
    for (int i = 0; i < 3; i++)
        if (!builder_read_coordinate(builder, scan_token(line), &values[i]))
            return false;
    uint32_t index;
    return builder_add_shared_point(builder, (surface_point){values[0], values[1], values[2]}, &index) &&
           builder_add_corner(builder, index);
}

static bool read_in_loop(mesh_builder *builder, api_bytes token, api_bytes *line, stl_place *place) {
    if (text_is(token, "vertex"))
        return read_vertex(builder, line);
    if (!text_is(token, "endloop") && !text_is(token, "endfacet"))
        return builder_malformed(builder, "A facet has \"%.*s\" in place of \"vertex\" or \"endloop\".",
                                 EXCERPT(token));
    if (builder->polygon_size < 3)
        return builder_malformed(builder, "A facet needs three vertices, and this has %zu.",
                                 builder->polygon_size);
    *place = IN_SOLID;
    return builder_end_polygon(builder);
}

/* Between "facet" and "loop" stands the normal, which may be spelled in any way, as in -1.#IND00. */
static bool read_word(mesh_builder *builder, api_bytes token, api_bytes *line, stl_place *place) {
    if (*place == IN_LOOP)
        return read_in_loop(builder, token, line, place);
    if (text_is(token, "vertex"))
        return builder_malformed(builder, "A vertex stands outside \"facet\" and \"outer loop\".");
    if (*place == IN_FACET) {
        if (text_is(token, "loop"))
            *place = IN_LOOP;
    } else if (text_is(token, "facet")) {
        *place = IN_FACET;
    } else if (scan_prefix(&token, "solid")) {
        *place = IN_SOLID;
        skip_name(line);
    } else if (scan_prefix(&token, "endsolid") ||
               (text_is(token, "end") && text_is(scan_token(line), "solid"))) {
        *place = OUTSIDE_SOLID;
        skip_name(line);
    }
    return true;
}

bool read_text_stl(mesh_builder *builder, api_bytes text) {
    stl_place place = OUTSIDE_SOLID;
    while (text.size) {
        api_bytes line = scan_line(&text);
        builder->line++;
        for (api_bytes token = scan_token(&line); token.size; token = scan_token(&line))
            if (!read_word(builder, token, &line, &place))
                return false;
    }
    if (place == IN_FACET || place == IN_LOOP)
        return builder_malformed(builder, "The STL file is cut short: it ends inside a facet.");
    if (place == IN_SOLID)
        builder_warn(builder, "The STL file has no \"endsolid\", so it may be cut short.");
    return true;
}
