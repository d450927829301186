/* Which format a body is in, and the reader for it. */
#include "formats/common/gzip.h"
#include "formats/common/reader.h"
#include "formats/common/scan.h"
#include "formats/dxf/binary.h"
#include "formats/dxf/dxf.h"
#include "formats/model/model.h"
#include "formats/svg/svg.h"
#include "formats/table/table.h"

/* A body's format is told from this many of its first characters. */
enum { OPENING_SIZE = 512 };

#define READABLE "Send JSON, SVG, DXF or a table of points."

static const struct {
    const char *type;
    drawing_source source;
} media_types[] = {
    {"application/json", SOURCE_JSON}, {"text/json", SOURCE_JSON},
    {"image/svg+xml", SOURCE_SVG},     {"image/vnd.dxf", SOURCE_DXF},
    {"image/x-dxf", SOURCE_DXF},       {"application/dxf", SOURCE_DXF},
    {"application/x-dxf", SOURCE_DXF}, {"text/csv", SOURCE_TABLE},
    {"application/csv", SOURCE_TABLE}, {"text/tab-separated-values", SOURCE_TABLE},
};

/* What clients send when they do not know. Windows calls a CSV file an Excel file, and DXF and DWG share
 * AutoCAD's types. */
static const char *const vague_types[] = {"",
                                          "text/plain",
                                          "application/x-www-form-urlencoded",
                                          "application/octet-stream",
                                          "text/xml",
                                          "application/xml",
                                          "application/vnd.ms-excel",
                                          "application/acad",
                                          "application/gzip",
                                          "application/x-gzip",
                                          "image/svg+xml-compressed",
                                          "*/*"};

static const struct {
    const char *magic, *refusal;
} foreign_formats[] = {
    {"\x1F\x8B", "This file is packed with gzip twice. Unpack it."},
    {"PK\x03\x04", "This is a ZIP archive or a workbook. Unpack it, or save the sheet as CSV."},
    {"\xD0\xCF\x11\xE0", "This is a binary Office file. Save the sheet as CSV."},
    {"%PDF-", "This is a PDF or Illustrator file. Export it as SVG or DXF."},
    {"%!PS", "This is a PostScript file. Export it as SVG or DXF."},
    {"3D Geometry File Format", "This is a Rhino 3DM file. Export it as DXF."},
    {"\x89PNG", "This is a PNG image. " READABLE},
    {"\xFF\xD8\xFF", "This is a JPEG image. " READABLE},
};

/* A DWG file starts with its version, as AC1032, and zeros. */
static bool is_dwg(api_bytes body) {
    return body.size > 7 && memcmp(body.data, "AC10", 4) == 0 && is_digit(body.data[4]) &&
           is_digit(body.data[5]) && body.data[6] == '\0';
}

static bool check_not_foreign(api_bytes body, read_error *error) {
    const char *refusal = is_dwg(body) ? "This is a DWG file. Save it as DXF." : NULL;
    for (size_t i = 0; i < COUNT_OF(foreign_formats); i++) {
        size_t size = strlen(foreign_formats[i].magic);
        if (body.size >= size && memcmp(body.data, foreign_formats[i].magic, size) == 0)
            refusal = foreign_formats[i].refusal;
    }
    if (refusal)
        read_error_set(error, "unsupported_media_type", 0, "%s", refusal);
    return !refusal;
}

/* The first characters after any white space, in any encoding that we read: marks and zero bytes go. */
static api_bytes opening(api_bytes body, char *start, size_t capacity) {
    size_t size = 0;
    for (size_t i = 0; i < body.size && size < capacity; i++) {
        char c = body.data[i];
        if (c && (size || !(is_space(c) || strchr("\xEF\xBB\xBF\xFE\xFF", c))))
            start[size++] = c;
    }
    return (api_bytes){start, size};
}

/* 999 starts a comment, but a table may also start by counting 999 points. */
static bool opens_as_dxf(api_bytes text) {
    api_bytes code = text_trim(scan_line(&text));
    api_bytes value = text_trim(scan_line(&text));
    if (!text_is(code, "999"))
        return text_is(code, "0") && text_is(value, "SECTION");
    api_bytes next_code = text_trim(scan_line(&text));
    while (is_digit(scan_peek(next_code)))
        scan_take(&next_code, 1);
    return next_code.size == 0;
}

/* Grasshopper lists points as {1, 2, 0}, and a JSON object cannot start with a number. Nor does anything
 * follow a whole JSON array, as it does a row [1, 2] or a title in brackets. */
static bool opens_as_json(api_bytes text) {
    if (scan_char(&text, '{'))
        return !scan_number(&text, &(double){0});
    if (!scan_char(&text, '['))
        return false;
    scan_until(&text, "[{\"]");
    return !scan_char(&text, ']') || text_trim(text).size == 0;
}

/* Only a table may start with comments or a Markdown fence. JSON or SVG that does must get its own reader's
 * error, and not have its numbers taken for rows. */
static api_bytes after_comments(api_bytes text) {
    for (api_bytes line = text; scan_prefix(&line, "#") || scan_prefix(&line, "//") ||
                                scan_prefix(&line, "/*") || scan_prefix(&line, "```");
         line = text) {
        scan_line(&text);
        scan_spaces(&text);
    }
    return text;
}

static drawing_source source_by_content(api_bytes body) {
    if (dxf_is_binary(body))
        return SOURCE_DXF;
    char start[OPENING_SIZE];
    api_bytes text = opening(body, start, sizeof start), content = after_comments(text);
    if (text.size == 0 || opens_as_json(content))
        return SOURCE_JSON;
    if (scan_peek(content) == '<')
        return SOURCE_SVG;
    return opens_as_dxf(text) ? SOURCE_DXF : SOURCE_TABLE;
}

static bool sniff_unpacked(api_bytes body, api_bytes content_type, drawing_source *source,
                           read_error *error) {
    if (!check_not_model(body, content_type, error) || !check_not_foreign(body, error))
        return false;
    api_bytes type = content_type.data ? text_trim(scan_until(&content_type, ";")) : text_of("");
    for (size_t i = 0; i < COUNT_OF(media_types); i++) {
        if (text_is(type, media_types[i].type)) {
            *source = media_types[i].source;
            return true;
        }
    }
    api_bytes suffix = type;
    scan_until(&suffix, "+");
    bool vague = text_is(suffix, "+json");
    for (size_t i = 0; i < COUNT_OF(vague_types); i++)
        vague = vague || text_is(type, vague_types[i]);
    if (vague)
        *source = source_by_content(body);
    else
        read_error_set(error, "unsupported_media_type", 0,
                       "The media type \"%.*s\" is not read. " READABLE " The file itself is the body, as "
                       "with curl --data-binary.",
                       EXCERPT(type));
    return vague;
}

bool sniff_source(api_bytes body, api_bytes content_type, drawing_source *source, read_error *error) {
    if (!is_gzip(body))
        return sniff_unpacked(body, content_type, source, error);
    byte_buffer start = {0};
    bool ok = unpack_gzip(body, OPENING_SIZE, &start, error) &&
              sniff_unpacked((api_bytes){start.data, start.size}, content_type, source, error);
    buffer_release(&start);
    if (ok && *source == SOURCE_JSON) {
        read_error_set(
            error, "unsupported_media_type", 0,
            "This is a gzip file that holds no drawing. Unpack it, or send it with Content-Encoding: gzip.");
        ok = false;
    }
    return ok;
}

static bool read_unpacked(drawing_source source, api_bytes body, const read_options *options,
                          flat_drawing *into, read_error *error) {
    static bool (*const readers[])(file_reader *, api_bytes) = {
        [SOURCE_SVG] = svg_read, [SOURCE_DXF] = dxf_read, [SOURCE_TABLE] = table_read};
    file_reader reader;
    reader_start(&reader, body.size, options, into, error);
    into->source = source;
    if (!readers[source])
        return reader_fail(&reader, "unsupported_media_type", "JSON is a request, not a drawing.");
    return check_not_foreign(body, error) && readers[source](&reader, body) && reader_finish(&reader);
}

bool read_file(drawing_source source, api_bytes body, const read_options *options, flat_drawing *into,
               read_error *error) {
    if (!is_gzip(body))
        return read_unpacked(source, body, options, into, error);
    byte_buffer unpacked = {0};
    bool ok = unpack_gzip(body, options->max_unpacked_bytes, &unpacked, error);
    if (ok && unpacked.size > options->max_unpacked_bytes) {
        read_error_set(error, "too_large", 0, "The file unpacks to more than %zu bytes, the limit of a body.",
                       options->max_unpacked_bytes);
        ok = false;
    }
    ok = ok && read_unpacked(source, (api_bytes){unpacked.data, unpacked.size}, options, into, error);
    buffer_release(&unpacked);
    return ok;
}
