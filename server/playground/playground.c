#include "playground.h"

#include "embedded.h"

#include <string.h>

extern const embedded_file playground_files[];

static const char FOLDER[] = "/playground/";
static const char PAGE[] = "index.html";

static const char *content_type(const char *name) {
    static const struct {
        const char *extension, *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcmp(extension, types[i].extension) == 0)
            return types[i].type;
    return "application/octet-stream";
}

/* The page's links are relative, so it works at "/" only. */
static const char *file_name(const char *path) {
    if (strcmp(path, "/") == 0)
        return PAGE;
    if (strncmp(path, FOLDER, strlen(FOLDER)) != 0)
        return NULL;
    const char *name = path + strlen(FOLDER);
    return strcmp(name, PAGE) == 0 ? NULL : name;
}

bool playground_find(const char *path, playground_asset *asset) {
    const char *name = file_name(path);
    for (const embedded_file *file = playground_files; name && file->name; file++) {
        if (strcmp(file->name, name) == 0) {
            *asset = (playground_asset){content_type(name), file->data, file->size};
            return true;
        }
    }
    return false;
}
