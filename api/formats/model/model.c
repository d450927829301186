/* Which format a model is in, the reader for it, and what is done to every mesh once it is read. */
#include "formats/model/model.h"

#include "formats/common/encoding.h"
#include "formats/common/gzip.h"
#include "formats/model/readers.h"

#include <math.h>
#include <stdlib.h>

#define READABLE "Export it as STEP, or as a mesh in STL, OBJ or PLY."

static const struct {
    const char *name;
    bool (*recognises)(api_bytes text);
    bool (*read)(mesh_builder *builder, api_bytes text);
} formats[] = {
    [MODEL_BINARY_STL] = {"an STL", NULL, read_binary_stl},
    [MODEL_TEXT_STL] = {"an STL", is_text_stl, read_text_stl},
    [MODEL_OBJ] = {"an OBJ", is_obj, read_obj},
    [MODEL_PLY] = {"a PLY", is_ply, read_ply},
    [MODEL_STEP] = {"a STEP", is_step, read_step},
    [MODEL_IGES] = {"an IGES", is_iges, read_iges},
};

/* For a body whose content says nothing, so that it gets its own reader's error. */
static const struct {
    const char *type;
    model_format format;
} media_types[] = {{"model/stl", MODEL_BINARY_STL},
                   {"model/obj", MODEL_OBJ},
                   {"model/ply", MODEL_PLY},
                   {"model/step", MODEL_STEP},
                   {"model/iges", MODEL_IGES}};

static const struct {
    const char *magic, *member; /* a ZIP archive is known by the name of a member */
    const char *refusal;
} foreign_formats[] = {
    {"3D Geometry File Format", "", "This is a Rhino 3DM file. Export it as STEP."},
    {"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "", "This is a Parasolid file. Export it as STEP."},
    {"Kaydara FBX Binary", "", "This is an FBX file. " READABLE},
    {"glTF\x02", "", "This is a glTF file. " READABLE},
    {"BLENDER-v", "", "This is a Blender file. " READABLE},
    {"PK\x03\x04", "3dmodel.model", "This is a 3MF file. " READABLE},
};

static model_format text_format(api_bytes body) {
    api_bytes text;
    char *transcoded;
    model_format found = MODEL_NONE;
    if (decode_marked(body, &text, &transcoded, &(bool){false}, &(read_error){0}))
        for (model_format format = MODEL_TEXT_STL; format <= MODEL_IGES && !found; format++)
            if (formats[format].recognises(text))
                found = format;
    free(transcoded);
    return found;
}

static bool is_packed_model(api_bytes body) {
    enum { OPENING_SIZE = 4096 };
    byte_buffer opening = {0};
    const bool unpacked = is_gzip(body) && unpack_gzip(body, OPENING_SIZE, &opening, &(read_error){0});
    const api_bytes start = {opening.data, opening.size};
    const bool is_model = unpacked && (text_format(start) || resembles_binary_stl(start));
    buffer_release(&opening);
    return is_model;
}

static const char *foreign_refusal(api_bytes body) {
    if (is_packed_model(body))
        return "This model is packed with gzip. Unpack it, or send it with Content-Encoding: gzip.";
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++) {
        api_bytes rest = body;
        const char *member = foreign_formats[i].member;
        if (scan_prefix(&rest, foreign_formats[i].magic) &&
            memmem(rest.data, rest.size, member, strlen(member)))
            return foreign_formats[i].refusal;
    }
    return NULL;
}

model_format model_sniff(api_bytes body, api_bytes content_type) {
    if (is_whole_binary_stl(body))
        return MODEL_BINARY_STL;
    if (scan_peek(body) == '{')
        return MODEL_NONE; /* most requests are JSON, and need not pay for the rest */
    if (foreign_refusal(body))
        return MODEL_FOREIGN;
    const model_format format = text_format(body);
    if (format)
        return format;
    if (resembles_binary_stl(body))
        return MODEL_BINARY_STL;
    const api_bytes type = content_type.data ? text_trim(scan_until(&content_type, ";")) : text_of("");
    for (size_t i = 0; i < COUNT_OF(media_types); i++)
        if (text_is(type, media_types[i].type))
            return media_types[i].format;
    return MODEL_NONE;
}

bool check_not_model(api_bytes body, api_bytes content_type, read_error *error) {
    const model_format format = model_sniff(body, content_type);
    if (format == MODEL_NONE || format == MODEL_FOREIGN)
        return true;
    read_error_set(error, "unsupported_media_type", 0,
                   "This is %s model. Send it to /v1/cut, or use elasticad cut.", formats[format].name);
    return false;
}

/* A stray vertex would count towards the model's size. */
static bool drop_unused_points(mesh_builder *builder) {
    model *mesh = builder->mesh;
    uint32_t *new_index = calloc(mesh->point_count, sizeof *new_index);
    if (!new_index)
        return builder_no_memory(builder);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        new_index[mesh->corners[i]] = 1;
    uint32_t kept = 0;
    for (size_t i = 0; i < mesh->point_count; i++) {
        if (new_index[i]) {
            mesh->points[kept] = mesh->points[i];
            new_index[i] = kept++;
        }
    }
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        mesh->corners[i] = new_index[mesh->corners[i]];
    mesh->point_count = kept;
    free(new_index);
    return true;
}

static void convert_to_millimetres(model *mesh, double unit) {
    for (surface_point *point = mesh->points; point < mesh->points + mesh->point_count; point++)
        *point = (surface_point){unit * point->x, unit * point->y, unit * point->z};
    mesh->millimetres = true;
}

/* The longest side of the bounding box. */
static double size_of(const model *mesh) {
    surface_point least = mesh->points[0];
    surface_point most = least;
    for (const surface_point *point = mesh->points; point < mesh->points + mesh->point_count; point++) {
        least = (surface_point){fmin(least.x, point->x), fmin(least.y, point->y), fmin(least.z, point->z)};
        most = (surface_point){fmax(most.x, point->x), fmax(most.y, point->y), fmax(most.z, point->z)};
    }
    return fmax(most.x - least.x, fmax(most.y - least.y, most.z - least.z));
}

/* A model of two blocks that was saved in inches comes to a twelfth of one. One of 50 blocks is 60 m long. */
static bool check_size(mesh_builder *builder) {
    static const double least_share = 0.1;
    static const double most_share = 50;
    const double size = size_of(builder->mesh);
    const double stock_size = builder->options->stock_size;
    const char *unit = builder->mesh->millimetres ? " mm" : "";
    if (!isfinite(size))
        return builder_fail(builder, "invalid", "The model's coordinates are too large to work with.");
    builder->mesh->doubtful_size =
        stock_size > 0 && (size < least_share * stock_size || size > most_share * stock_size);
    if (builder->mesh->doubtful_size)
        builder_warn(
            builder,
            "The model is %.6g%s across, and the raw block %.6g%s. If that is wrong, give the file's unit "
            "in the option units, as in units=%s.",
            size, unit, stock_size, unit,
            size > stock_size         ? "mm"
            : size < stock_size / 100 ? "m"
                                      : "in");
    return true;
}

static bool finish(mesh_builder *builder) {
    model *mesh = builder->mesh;
    builder->line = 0;
    if (mesh->triangle_count == 0)
        return builder_fail(builder, "invalid",
                            "The model has no faces. Export its surfaces, and not only points or curves.");
    if (!drop_unused_points(builder))
        return false;
    if (!mesh->millimetres && builder->options->unit > 0)
        convert_to_millimetres(mesh, builder->options->unit);
    return check_size(builder);
}

bool model_read(model_format format, api_bytes body, const model_options *options, model *into,
                read_error *error) {
    if (format == MODEL_NONE || format == MODEL_FOREIGN) {
        const char *refusal = foreign_refusal(body);
        read_error_set(error, "unsupported_media_type", 0, "%s",
                       refusal ? refusal : "This is no model. " READABLE);
        return false;
    }
    mesh_builder builder;
    mesh_builder_start(&builder, body.size, options, into, error);
    char *transcoded = NULL;
    const bool decoded =
        format == MODEL_BINARY_STL || decode_marked(body, &body, &transcoded, &(bool){false}, error);
    const bool ok = decoded && formats[format].read(&builder, body) && finish(&builder);
    free(transcoded);
    mesh_builder_release(&builder);
    return ok;
}

void model_release(model *mesh) {
    free(mesh->points);
    free(mesh->corners);
    *mesh = (model){0};
}
