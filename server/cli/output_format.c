#include "cli/output_format.h"

#include "cli/say.h"

#include <string.h>

/* JSON under one of these names would only fail later, in the program or the machine that opens it. Any other
 * name, such as results.out, gets JSON. */
static const char *const formats[] = {
    /* Drawings and print */
    "ai", "cdr", "dgn", "dwf", "dwg", "dxf", "emf", "eps", "lbrn", "lbrn2", "pdf", "ps", "svg", "svgz", "wmf",
    /* Machine and robot programs */
    "apt", "cnc", "eia", "fgc", "g", "gbr", "gc", "gco", "gcode", "hpg", "hpgl", "iso", "ls", "mod", "mpf",
    "nc", "ncc", "ngc", "plt", "rd", "sbp", "src", "tap", "urp",
    /* Models */
    "3dm", "3ds", "3mf", "amf", "blend", "brep", "dae", "f3d", "fbx", "fcstd", "glb", "gltf", "ifc", "iges",
    "igs", "obj", "off", "ply", "sat", "scad", "skp", "sldprt", "step", "stl", "stp", "usdz", "vtk", "wrl",
    "x3d", "x_t", "xyz",
    /* Pictures */
    "bmp", "gif", "jpeg", "jpg", "png", "tif", "tiff", "webp",
    /* Tables, documents and archives */
    "csv", "doc", "docx", "gz", "htm", "html", "ods", "tsv", "xls", "xlsx", "xml", "zip"};

bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

const char *format_named_by(const char *path) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (has_extension(path, formats[i]))
            return formats[i];
    return NULL;
}

bool check_format_is_written(api_route route, const char *format) {
    api_option option = {0};
    for (size_t i = 0; api_option_at(route, i, &option) && strcmp(option.name, "format") != 0; i++)
        continue;
    byte_buffer offered = {0};
    bool is_written = false;
    char *rest = option.value; /* "json|svg|dxf|csv" */
    for (const char *choice; (choice = strsep(&rest, "|"));) {
        is_written = is_written || strcmp(choice, format) == 0;
        if (offered.size)
            buffer_text(&offered, rest ? ", " : " or ");
        buffer_printf(&offered, ".%s", choice);
    }
    if (!is_written)
        say("cannot write .%s files; name the output %s", format,
            buffer_string(&offered) ? offered.data : ".json");
    buffer_release(&offered);
    return is_written;
}
