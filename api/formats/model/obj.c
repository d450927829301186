/* Wavefront OBJ: its vertices and faces. Materials, textures and normals are skipped, and no file that it
 * names is opened. */
#include "formats/model/readers.h"

#include <math.h>

static bool is_keyword(api_bytes token) {
    static const char *const keywords[] = {"v",      "vt",     "vn",     "vp",     "f",  "l",
                                           "p",      "o",      "g",      "s",      "mg", "mtllib",
                                           "usemtl", "maplib", "usemap", "cstype", "deg"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (text_is(token, keywords[i]))
            return true;
    return false;
}

static bool is_face(api_bytes keyword) {
    return text_is(keyword, "f") || text_is(keyword, "fo");
}

/* Rows of a table may have labels, so it takes an opening in OBJ's own words, and vertices, and a face. */
bool is_obj(api_bytes text) {
    enum { OPENING_STATEMENTS = 3 };
    size_t statements = 0;
    size_t vertices = 0;
    bool has_face = false;
    while (text.size && !(has_face && vertices >= 3)) {
        api_bytes line = scan_line(&text);
        const api_bytes keyword = scan_token(&line);
        for (line = text_trim(line);
             line.size && line.data[line.size - 1] == '\\' && scan_peek(keyword) != '#';)
            line = text_trim(scan_line(&text));
        if (keyword.size == 0 || scan_peek(keyword) == '#')
            continue;
        if (statements++ < OPENING_STATEMENTS && !is_keyword(keyword))
            return false;
        if (text_is(keyword, "v"))
            vertices++;
        has_face = has_face || is_face(keyword) || text_is(keyword, "surf");
    }
    return has_face && vertices >= 3;
}

typedef struct {
    mesh_builder *builder;
    api_bytes text, line; /* what is left of each */
} obj_cursor;

static bool next_line(obj_cursor *cursor) {
    if (cursor->text.size == 0)
        return false;
    cursor->line = scan_line(&cursor->text);
    cursor->builder->line++;
    return true;
}

/* The statement's next word, or none. A backslash at a line's end carries the statement on. */
static api_bytes next_word(obj_cursor *cursor) {
    for (;;) {
        api_bytes word = scan_token(&cursor->line);
        if (word.size == 0 || scan_peek(word) == '#')
            return scan_take(&word, 0);
        if (word.data[word.size - 1] != '\\' || text_trim(cursor->line).size || !next_line(cursor))
            return word;
        word.size--;
        if (word.size)
            return word;
    }
}

static bool read_vertex(obj_cursor *cursor) {
    double values[3];
    for (int i = 0; i < 3; i++)
        if (!builder_read_coordinate(cursor->builder, next_word(cursor), &values[i]))
            return false;
    return builder_add_point(cursor->builder, (surface_point){values[0], values[1], values[2]});
}

/* A corner is vertex/texture/normal. Vertices count from 1, or back from the last one so far. */
static bool read_face(obj_cursor *cursor, size_t vertices_so_far) {
    mesh_builder *builder = cursor->builder;
    const size_t vertex_count = builder->mesh->point_count;
    for (api_bytes word = next_word(cursor); word.size; word = next_word(cursor)) {
        api_bytes rest = word;
        double number;
        if (!text_number(scan_until(&rest, "/#"), &number) || number != floor(number))
            return builder_malformed(builder, "A face has \"%.*s\" in place of a vertex's number.",
                                     EXCERPT(word));
        const double index = number < 0 ? (double)vertices_so_far + number : number - 1;
        if (index < 0 || index >= (double)vertex_count)
            return builder_malformed(builder,
                                     "A face names vertex %.15g, and the file has vertices 1 to %zu.", number,
                                     vertex_count);
        if (!builder_add_corner(builder, (uint32_t)index))
            return false;
        if (memchr(rest.data, '#', rest.size))
            break;
    }
    if (builder->polygon_size < 3 && cursor->text.size == 0)
        return builder_malformed(builder, "The OBJ file is cut short: it ends inside a face.");
    return builder_end_polygon(builder);
}

static bool read_vertices(obj_cursor cursor) {
    while (next_line(&cursor)) {
        const api_bytes keyword = scan_token(&cursor.line);
        if (text_is(keyword, "v") && !read_vertex(&cursor))
            return false;
        if (text_is(keyword, "surf"))
            return builder_fail(cursor.builder, "invalid",
                                "The OBJ file has NURBS surfaces. Export it as polygons, or as STEP.");
    }
    return true;
}

static bool read_faces(obj_cursor cursor) {
    size_t vertices_so_far = 0;
    while (next_line(&cursor)) {
        const api_bytes keyword = scan_token(&cursor.line);
        if (text_is(keyword, "v"))
            vertices_so_far++;
        else if (is_face(keyword) && !read_face(&cursor, vertices_so_far))
            return false;
    }
    return true;
}

/* In two passes, since a face may come before its vertices. */
bool read_obj(mesh_builder *builder, api_bytes text) {
    const obj_cursor start = {.builder = builder, .text = text_unpadded(text)};
    if (!read_vertices(start))
        return false;
    builder->line = 0;
    return read_faces(start);
}
