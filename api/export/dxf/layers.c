#include "export/dxf/layers.h"

#include "export/names.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

/* The first two are AutoCAD's limits on a name. */
enum { MAX_LAYER_SIZE = 255, MAX_R12_LAYER_SIZE = 31, DIGEST_SIZE = sizeof "-12345678" - 1 };

static const char *own_layer(const drawing_path *path) {
    return path->layer ? path->layer : path->name ? path->name : "";
}

static bool is_allowed(const char *name, size_t index, dxf_release release) {
    const char c = name[index];
    if ((unsigned char)c >= 0x80)
        return release != DXF_R12 || is_r12_letter(name + index) ||
               (index > 0 && is_r12_letter(name + index - 1));
    return release == DXF_R12 ? isalnum(c) || strchr("$-_", c) : c >= ' ' && !strchr("<>/\\\":;?*|,=`^", c);
}

/* FNV-1a. */
static uint32_t digest_of(const char *name) {
    uint32_t digest = 2166136261U;
    for (; *name; name++)
        digest = (digest ^ (unsigned char)*name) * 16777619U;
    return digest;
}

/* In memory to free(). Release 12 has short names and few letters. A name that loses some ends in a digest of
 * the whole, so that the layers to cut and to engrave stay two. */
static char *allowed_name(const char *name, dxf_release release) {
    name += strspn(name, " ");
    size_t size = strnlen(name, MAX_LAYER_SIZE);
    bool abridged = release == DXF_R12 && size > MAX_R12_LAYER_SIZE;
    for (size_t i = 0; release == DXF_R12 && i < size; i++)
        if ((unsigned char)name[i] >= 0xC0 && !is_r12_letter(name + i))
            abridged = true;
    if (abridged)
        size = strnlen(name, MAX_R12_LAYER_SIZE - DIGEST_SIZE);
    while (size && ((name[size] & 0xC0) == 0x80 || name[size - 1] == ' '))
        size--;
    char *allowed = size ? calloc(size + DIGEST_SIZE + 1, 1) : strdup("0");
    for (size_t i = 0; allowed && i < size; i++)
        allowed[i] = (char)(is_allowed(name, i, release) ? name[i] : '_');
    if (allowed && size && abridged)
        snprintf(allowed + size, DIGEST_SIZE + 1, "-%08X", (unsigned)digest_of(name));
    return allowed;
}

bool dxf_layers_find(dxf_layers *layers, const flat_drawing *source, dxf_release release) {
    *layers = (dxf_layers){.names = (char **)calloc(source->path_count + 1, sizeof(char *)),
                           .table = calloc(source->path_count + 1, sizeof *layers->table)};
    if (!layers->names || !layers->table)
        return false;
    for (size_t i = 0; i < source->path_count; i++) {
        layers->names[layers->path_count++] = allowed_name(own_layer(&source->paths[i]), release);
        if (!layers->names[i])
            return false;
    }
    bool *first = first_uses((const char *const *)layers->names, source->path_count, strcasecmp);
    if (!first)
        return false;
    layers->table[layers->table_count++].name = "0";
    for (size_t i = 0; i < source->path_count; i++)
        if (first[i])
            layers->table[strcmp(layers->names[i], "0") == 0 ? 0 : layers->table_count++] =
                (dxf_table_layer){layers->names[i], source->paths[i].layer_colour};
    free(first);
    return true;
}

void dxf_layers_release(dxf_layers *layers) {
    for (size_t i = 0; i < layers->path_count; i++)
        free(layers->names[i]);
    free((void *)layers->names);
    free(layers->table);
}

/* A layer that was renamed may have become one with another, whose colour it then has. */
dxf_pen dxf_pen_for(const dxf_layers *layers, const flat_drawing *source, size_t path) {
    const drawing_path *drawn = &source->paths[path];
    const bool by_layer =
        same_colour(drawn->colour, drawn->layer_colour) && strcmp(own_layer(drawn), layers->names[path]) == 0;
    return (dxf_pen){layers->names[path], by_layer ? (pen_colour){0} : drawn->colour, &drawn->plane};
}

void dxf_write_pen(dxf_file *file, const dxf_pen *pen) {
    dxf_write_text(file, 8, pen->layer);
    if (pen->colour.given)
        dxf_write_colour(file, pen->colour);
}
