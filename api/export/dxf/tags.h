/* Writes the tags of a text DXF, of release 12 or 2007. */
#ifndef API_EXPORT_DXF_TAGS_H
#define API_EXPORT_DXF_TAGS_H

#include "answer/writer.h"

typedef struct {
    byte_buffer *out;
    dxf_release release;
    unsigned handle; /* the last one used */
} dxf_file;

/* Release 12 has no UTF-8. Of its code page, Windows-1252, we use the letters U+00C0 to U+00FF. */
static inline bool is_r12_letter(const char *utf8) {
    return (unsigned char)*utf8 == 0xC3;
}

void dxf_write_text(dxf_file *file, int code, const char *text);
void dxf_write_number(dxf_file *file, int code, double number);

/* x, y and z, at `code`, code + 10 and code + 20. */
void dxf_write_point(dxf_file *file, int code, surface_point point);

/* Fixed tags, as "code value|code value". */
void dxf_write_groups(dxf_file *file, const char *groups);

/* The number in the palette and, where that is another colour and the release has them, the true colour. */
void dxf_write_colour(dxf_file *file, pen_colour colour);

/* The normal of an entity's plane, unless that is the default. */
void dxf_write_extrusion(dxf_file *file, const surface_plane *plane);

/* In as many lines as it needs. */
void dxf_write_comment(dxf_file *file, const char *text);

#endif
