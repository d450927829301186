#include "playground.h"

#include "embedded.h"

#include <string.h>

extern const embedded_file playground_files[];
extern const embedded_file generated_files[];

static const char FOLDER[] = "/playground/";

/* The pages' links are relative, so each works at its own path only. */
static const struct {
    const char *path;
    const embedded_file *table;
    const char *name;
} DOCUMENTS[] = {
    {"/", playground_files, "index.html"},
    {"/docs", playground_files, "docs.html"},
    {"/openapi.json", generated_files, "openapi.json"},
};

static const char *content_type(const char *name) {
    static const struct {
        const char *extension, *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
        {".json", "application/json"},
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcmp(extension, types[i].extension) == 0)
            return types[i].type;
    return "application/octet-stream";
}

static bool find_file(const embedded_file *table, const char *name, playground_asset *asset) {
    for (const embedded_file *file = table; file->name; file++) {
        if (strcmp(file->name, name) == 0) {
            *asset = (playground_asset){content_type(name), file->data, file->size};
            return true;
        }
    }
    return false;
}

bool playground_find(const char *path, playground_asset *asset) {
    for (size_t i = 0; i < sizeof DOCUMENTS / sizeof *DOCUMENTS; i++)
        if (strcmp(path, DOCUMENTS[i].path) == 0)
            return find_file(DOCUMENTS[i].table, DOCUMENTS[i].name, asset);
    if (strncmp(path, FOLDER, strlen(FOLDER)) != 0 || strstr(path, ".html"))
        return false;
    return find_file(playground_files, path + strlen(FOLDER), asset);
}
