#include "export/dxf/tags.h"

#include "formats/common/plane.h"
#include "text/number.h"
#include "text/utf8.h"

#include <stdio.h>

/* Old readers stop at a longer line. */
enum { MAX_R12_LINE = 255 };

static void put_code(dxf_file *file, int code) {
    buffer_text(file->out, code < 10 ? "  " : code < 100 ? " " : "");
    write_count(file->out, (uint64_t)code);
    buffer_char(file->out, '\n');
}

/* Returns the bytes taken. */
static size_t put_character(dxf_file *file, const char *text) {
    if (file->release != DXF_R12 || (unsigned char)*text < 0x80) {
        buffer_char(file->out, (char)((unsigned char)*text < ' ' ? ' ' : *text));
        return 1;
    }
    const size_t size = utf8_size(text, strnlen(text, 4));
    buffer_char(file->out, (char)(size && is_r12_letter(text) ? 0xC0 | text[1] : '?'));
    return size ? size : 1;
}

void dxf_write_text(dxf_file *file, int code, const char *text) {
    put_code(file, code);
    while (*text)
        text += put_character(file, text);
    buffer_char(file->out, '\n');
}

void dxf_write_comment(dxf_file *file, const char *text) {
    while (*text) {
        put_code(file, 999);
        const size_t start = file->out->size;
        while (*text && (file->release != DXF_R12 || file->out->size - start < MAX_R12_LINE))
            text += put_character(file, text);
        buffer_char(file->out, '\n');
    }
}

/* Simple controllers read no exponents, which the shortest spelling has for small numbers. */
void dxf_write_number(dxf_file *file, int code, double number) {
    put_code(file, code);
    if (file->release == DXF_R12 && number != 0 && fabs(number) < 1e-3)
        buffer_printf(file->out, "%.18f", number);
    else
        write_number(file->out, number + 0.0);
    buffer_char(file->out, '\n');
}

void dxf_write_point(dxf_file *file, int code, surface_point point) {
    dxf_write_number(file, code, point.x);
    dxf_write_number(file, code + 10, point.y);
    dxf_write_number(file, code + 20, point.z);
}

void dxf_write_groups(dxf_file *file, const char *groups) {
    while (*groups) {
        const int code_size = (int)strcspn(groups, " ");
        const int size = (int)strcspn(groups, "|");
        buffer_printf(file->out, "%3.*s\n%.*s\n", code_size, groups, size - code_size - 1,
                      groups + code_size + 1);
        groups += groups[size] ? size + 1 : size;
    }
}

void dxf_write_colour(dxf_file *file, pen_colour colour) {
    const int number = colour_number(colour);
    dxf_write_number(file, 62, number);
    if (file->release != DXF_R12 && colour.given && colour_of_number(number).rgb != colour.rgb) {
        put_code(file, 420);
        buffer_printf(file->out, "%u\n", (unsigned)colour.rgb);
    }
}

void dxf_write_extrusion(dxf_file *file, const surface_plane *plane) {
    if (!plane_is_level(plane))
        dxf_write_point(file, 210, surface_normal(plane));
}
